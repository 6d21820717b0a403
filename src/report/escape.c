#include "report/escape.h"

#include <locale.h>
#include <string.h>
#include <threads.h>
#include <wchar.h>

#include "base/utf8.h"

#define ELLIPSIS "..."

/* One character of the text, or one stray byte, and what stands for it. */
struct piece {
    size_t size; /* in the text */
    uint32_t character;
    char spelt[sizeof "\\U0010ffff"]; /* empty when the character stands for itself */
};

bool escape_is_needed(uint32_t character)
{
    bool control = character < 0x20 || (character >= 0x7F && character <= 0x9F);
    bool breaks_or_reorders = character == 0x061C || character == 0x200E || character == 0x200F ||
                              (character >= 0x2028 && character <= 0x202E) ||
                              (character >= 0x2066 && character <= 0x2069);
    bool not_in_xml = character == 0xFFFE || character == 0xFFFF;

    return control || breaks_or_reorders || not_in_xml;
}

static struct piece first_piece(const char *text, size_t length)
{
    struct piece piece = {0};

    piece.size = utf8_decode(text, length, &piece.character);
    if (piece.size > 0 && !escape_is_needed(piece.character))
        return piece;
    if (piece.size > 1) {
        snprintf(piece.spelt, sizeof piece.spelt, "\\u%04x", piece.character);
        return piece;
    }

    piece.size = 1;
    if (*text == '\n' || *text == '\t')
        snprintf(piece.spelt, sizeof piece.spelt, "\\%c", *text == '\n' ? 'n' : 't');
    else
        snprintf(piece.spelt, sizeof piece.spelt, "\\x%02x", (unsigned char)*text);
    return piece;
}

/* Only a UTF-8 locale knows the widths, and the user's may be none. It is loaded at first need. */
static locale_t unicode_locale;

static void load_unicode_locale(void)
{
    unicode_locale = newlocale(LC_CTYPE_MASK, "C.UTF-8", (locale_t)0);
}

static size_t piece_columns(const struct piece *piece)
{
    static once_flag once = ONCE_FLAG_INIT;

    if (piece->spelt[0])
        return strlen(piece->spelt);
    if (piece->size == 1)
        return 1;

    call_once(&once, load_unicode_locale);
    locale_t before = uselocale(unicode_locale);
    int columns = wcwidth((wchar_t)piece->character);
    uselocale(before);
    return columns < 0 ? 1 : (size_t)columns;
}

static void append_piece(struct buffer *buffer, const char *text, const struct piece *piece)
{
    if (piece->spelt[0])
        buffer_puts(buffer, piece->spelt);
    else
        buffer_append(buffer, text, piece->size);
}

static void write_piece(FILE *out, const char *text, const struct piece *piece)
{
    if (piece->spelt[0])
        fputs(piece->spelt, out);
    else
        fwrite(text, 1, piece->size, out);
}

void escape_terminal(FILE *out, const char *text)
{
    escape_terminal_part(out, text, strlen(text));
}

void escape_terminal_part(FILE *out, const char *text, size_t length)
{
    for (const char *end = text + length; text < end;) {
        struct piece piece = first_piece(text, (size_t)(end - text));

        write_piece(out, text, &piece);
        text += piece.size;
    }
}

void escape_terminal_append(struct buffer *buffer, const char *text)
{
    for (const char *end = text + strlen(text); text < end;) {
        struct piece piece = first_piece(text, (size_t)(end - text));

        append_piece(buffer, text, &piece);
        text += piece.size;
    }
}

void escape_terminal_cut(struct buffer *buffer, const char *text, size_t columns)
{
    const char *end = text + strlen(text);
    bool too_long = escape_columns(text, (size_t)(end - text)) > columns;
    size_t room = too_long ? columns - strlen(ELLIPSIS) : columns;

    while (text < end) {
        struct piece piece = first_piece(text, (size_t)(end - text));

        if (piece_columns(&piece) > room)
            break;
        room -= piece_columns(&piece);
        append_piece(buffer, text, &piece);
        text += piece.size;
    }
    if (too_long)
        buffer_puts(buffer, ELLIPSIS);
}

size_t escape_columns(const char *text, size_t length)
{
    size_t columns = 0;

    for (const char *end = text + length; text < end;) {
        struct piece piece = first_piece(text, (size_t)(end - text));

        columns += piece_columns(&piece);
        text += piece.size;
    }
    return columns;
}

static const char *xml_reference(char byte)
{
    switch (byte) {
    case '<':
        return "&lt;";
    case '>':
        return "&gt;";
    case '&':
        return "&amp;";
    case '"':
        return "&quot;";
    case '\'':
        return "&#39;";
    default:
        return NULL;
    }
}

void escape_xml(FILE *out, const char *text)
{
    escape_xml_part(out, text, strlen(text));
}

void escape_xml_part(FILE *out, const char *text, size_t length)
{
    for (const char *end = text + length; text < end;) {
        struct piece piece = first_piece(text, (size_t)(end - text));
        const char *reference = xml_reference(*text);

        if (reference)
            fputs(reference, out);
        else
            write_piece(out, text, &piece);
        text += piece.size;
    }
}
