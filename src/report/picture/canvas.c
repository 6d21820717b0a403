#include "report/picture/canvas.h"

#include <string.h>

#include "report/escape.h"
#include "report/wrap.h"

enum {
    PROSE_PERCENT = 50, /* of the font size, for an average column of a sentence */
    LINE_PERCENT = 145,
    PARAGRAPH_GAP = 8,
    SYMBOL_WIDTH = 24,
    SYMBOL_GAP = 6,
    ENTRY_GAP = 10,
    LEGEND_ROW = 22,
    LEGEND_SIZE = 12,
};

/* In percent of the font size. */
static int glyph_width(char glyph)
{
    if (strchr("MWmw@%", glyph))
        return 97;
    if (strchr(" .,:;'!|()-/fijlrtIJ", glyph))
        return 36;
    return (glyph >= 'A' && glyph <= 'Z') || strchr("#&+<=>^~", glyph) ? 76 : 63;
}

int canvas_text_width(const char *text)
{
    int percent = 0;

    while (*text) {
        size_t foreign = 0;

        while ((unsigned char)text[foreign] > '~')
            foreign++;
        percent += foreign > 0 ? (int)escape_columns(text, foreign) * glyph_width('n')
                               : glyph_width(*text);
        text += foreign > 0 ? foreign : 1;
    }
    return percent * CANVAS_FONT_SIZE / 100;
}

void canvas_paragraph(struct canvas *canvas, int font_size, const char *attributes)
{
    size_t columns = (size_t)(CANVAS_INNER_WIDTH * 100 / (font_size * PROSE_PERCENT));
    const char *text = buffer_text(&canvas->text);

    if (!*text)
        return;
    fprintf(canvas->out, "<g font-size=\"%d\" %s>\n", font_size, attributes);
    while (*text) {
        const char *line = text;
        size_t length = wrap_take_line(&text, columns);

        fprintf(canvas->out, "<text x=\"%d\" y=\"%d\"", CANVAS_MARGIN, canvas->y + font_size);
        /* A long name cannot be broken, so its line is squeezed. */
        if (escape_columns(line, length) > columns)
            fprintf(canvas->out, " textLength=\"%d\" lengthAdjust=\"spacingAndGlyphs\"",
                    CANVAS_INNER_WIDTH);
        fputc('>', canvas->out);
        escape_xml_part(canvas->out, line, length);
        fputs("</text>\n", canvas->out);
        canvas->y += font_size * LINE_PERCENT / 100;
    }
    fputs("</g>\n", canvas->out);
    canvas->y += PARAGRAPH_GAP;
    buffer_clear(&canvas->text);
}

void canvas_legend(struct canvas *canvas, const struct legend_entry *entries, size_t count)
{
    int x = CANVAS_MARGIN;

    fprintf(canvas->out, "<g font-size=\"%d\" fill=\"" COLOUR_QUIET "\">\n", LEGEND_SIZE);
    for (const struct legend_entry *entry = entries; entry < entries + count; entry++) {
        int width = SYMBOL_WIDTH + SYMBOL_GAP +
                    canvas_text_width(entry->label) * LEGEND_SIZE / CANVAS_FONT_SIZE;

        if (!entry->applies)
            continue;
        if (x + width > CANVAS_WIDTH - CANVAS_MARGIN) {
            x = CANVAS_MARGIN;
            canvas->y += LEGEND_ROW;
        }
        fprintf(canvas->out,
                "<g transform=\"translate(%d %d)\">%s<text x=\"%d\" y=\"4\">%s</text></g>\n",
                x + SYMBOL_WIDTH / 2, canvas->y + LEGEND_ROW / 2, entry->symbol,
                SYMBOL_WIDTH / 2 + SYMBOL_GAP, entry->label);
        x += width + ENTRY_GAP;
    }
    fputs("</g>\n", canvas->out);
    canvas->y += LEGEND_ROW + PARAGRAPH_GAP;
}
