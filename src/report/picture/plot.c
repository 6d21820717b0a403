#include "report/picture/plot.h"

#include "base/memory.h"
#include "core/pattern.h"
#include "report/lists.h"

#define SWATCH(colour) "<path d=\"M2-5h10V5H2z\" fill=\"" colour "\"/>"
#define DOT(colour) "<circle cx=\"7\" r=\"4\" fill=\"" colour "\"/>"
#define COLOUR_THIN "#d5dae2"
#define COLOUR_THICK "#7c8798"

enum {
    FEW_DOTS = 150, /* up to this many are drawn large enough to be found */
    LARGEST_CELL = 20,
    CAPTION_SIZE = 12,
};

/* What a cell shows, in the order of drawing. */
enum layer {
    LAYER_BOTTLENECK_ROW,
    LAYER_THIN,
    LAYER_MEDIUM,
    LAYER_THICK,
    LAYER_BOTTLENECK,
    LAYER_CRITICAL,
    LAYER_REPAIR,
    LAYERS
};

struct plot {
    uint32_t rows;
    uint32_t columns;
    uint32_t agents_per_row;
    uint32_t controllers_per_column;
    uint8_t layers[PLOT_MOST_CELLS][PLOT_MOST_CELLS]; /* a bit for each */
    uint32_t cell_count[LAYERS];
};

static uint32_t divide_up(uint32_t count, uint32_t size)
{
    return count == 0 ? 1 : (count - 1) / size + 1;
}

static bool has_layer(const struct plot *plot, uint32_t row, uint32_t column, enum layer layer)
{
    return column < plot->columns && plot->layers[row][column] >> layer & 1;
}

static void mark_cell(struct plot *plot, uint32_t row, uint32_t column, enum layer layer)
{
    plot->cell_count[layer] += !has_layer(plot, row, column, layer);
    plot->layers[row][column] |= (uint8_t)(1U << layer);
}

static void mark_link(struct plot *plot, struct srl_link link, enum layer layer)
{
    mark_cell(plot, link.agent / plot->agents_per_row,
              link.controller / plot->controllers_per_column, layer);
}

/* Dark is for cells near the fullest and well above the mean, so an even spread stays light. */
static enum layer shade_of(uint32_t links, uint32_t most, double mean)
{
    if (links > most / 4 && links > 2 * mean)
        return LAYER_THICK;
    return links > most / 16 && links > 1.1 * mean ? LAYER_MEDIUM : LAYER_THIN;
}

static void shade(struct plot *plot, const struct sparsity *sparsity)
{
    uint32_t links[PLOT_MOST_CELLS][PLOT_MOST_CELLS] = {0};
    uint32_t most = 0;
    double mean = (double)sparsity_links(sparsity) / (plot->rows * plot->columns);

    for (uint32_t agent = 0; agent < sparsity->agents; agent++) {
        uint32_t *row = links[agent / plot->agents_per_row];

        for (uint32_t link = sparsity->start[agent]; link < sparsity->start[agent + 1]; link++)
            if (++row[sparsity->controller[link] / plot->controllers_per_column] > most)
                most++;
    }
    for (uint32_t row = 0; row < plot->rows; row++)
        for (uint32_t column = 0; column < plot->columns; column++)
            if (links[row][column] > 0)
                mark_cell(plot, row, column, shade_of(links[row][column], most, mean));
}

static void mark_findings(struct plot *plot, const struct assessment *assessment)
{
    const struct sparsity *sparsity = &assessment->topology->pattern->sparsity;
    const struct srl_bottleneck *bottleneck = &assessment->analysis->bottleneck;

    for (size_t i = 0; i < bottleneck->agent_count; i++) {
        uint32_t agent = bottleneck->agents[i];
        uint32_t row = agent / plot->agents_per_row;

        if (!has_layer(plot, row, 0, LAYER_BOTTLENECK_ROW))
            for (uint32_t column = 0; column < plot->columns; column++)
                mark_cell(plot, row, column, LAYER_BOTTLENECK_ROW);
        for (uint32_t link = sparsity->start[agent]; link < sparsity->start[agent + 1]; link++)
            mark_link(plot, (struct srl_link){agent, sparsity->controller[link]}, LAYER_BOTTLENECK);
    }
    for (size_t i = 0; assessment->critical && i < assessment->critical->link_count; i++)
        mark_link(plot, assessment->critical->links[i], LAYER_CRITICAL);
    for (size_t i = 0; assessment->repair && i < assessment->repair->link_count; i++)
        mark_link(plot, assessment->repair->links[i], LAYER_REPAIR);
}

/* A bottleneck that reaches everywhere would hide the pattern, and is left to the margin. */
static bool is_shown(const struct plot *plot, enum layer layer)
{
    if (layer == LAYER_BOTTLENECK_ROW || layer == LAYER_BOTTLENECK)
        return plot->cell_count[LAYER_BOTTLENECK] <= plot->rows * plot->columns / 4;
    return plot->cell_count[layer] > 0;
}

/* Each run of cells in a row is one stroke; a dash pattern turns it into dots. */
static void draw_layer(FILE *out, const struct plot *plot, enum layer layer)
{
    static const char *const colours[LAYERS] = {
        COLOUR_BOTTLENECK_PALE, COLOUR_THIN,     COLOUR_LINK,   COLOUR_THICK,
        COLOUR_BOTTLENECK,      COLOUR_CRITICAL, COLOUR_REPAIR,
    };
    bool dotted = layer >= LAYER_CRITICAL;

    fprintf(out, "<path stroke=\"%s\" ", colours[layer]);
    if (dotted)
        fprintf(out,
                "stroke-width=\"%s\" stroke-linecap=\"round\" stroke-dasharray=\".01 .99\" "
                "transform=\"translate(.5)\" ",
                plot->cell_count[layer] <= FEW_DOTS ? "1.2" : ".6");
    else
        fputs("shape-rendering=\"crispEdges\" ", out);
    fputs("d=\"", out);
    for (uint32_t row = 0; row < plot->rows; row++) {
        for (uint32_t column = 0; column < plot->columns; column++) {
            uint32_t first = column;

            while (has_layer(plot, row, column, layer))
                column++;
            if (column > first)
                fprintf(out, dotted ? "M%u %uh%u.1" : "M%u %uh%u", first, row,
                        column - first - dotted);
        }
    }
    fputs("\"/>\n", out);
}

/* A bar beside the rows of the bottleneck, since a full plot hides the band behind them. */
static void draw_margin(struct canvas *canvas, const struct plot *plot, int x, int cell)
{
    fputs("<path stroke=\"" COLOUR_BOTTLENECK "\" stroke-width=\"7\" d=\"", canvas->out);
    for (uint32_t row = 0; row < plot->rows; row++)
        if (has_layer(plot, row, 0, LAYER_BOTTLENECK_ROW))
            fprintf(canvas->out, "M%d %dv%d", x - 7, canvas->y + cell * (int)row, cell);
    fputs("\"/>\n", canvas->out);
}

static void draw_cells(struct canvas *canvas, const struct plot *plot)
{
    uint32_t longer = plot->rows > plot->columns ? plot->rows : plot->columns;
    int cell = longer > CANVAS_INNER_WIDTH / LARGEST_CELL ? CANVAS_INNER_WIDTH / (int)longer
                                                          : LARGEST_CELL;
    int width = cell * (int)plot->columns;
    int height = cell * (int)plot->rows;
    int x = (CANVAS_WIDTH - width) / 2;

    fprintf(canvas->out,
            "<g fill=\"none\" transform=\"translate(%d %d) scale(%d) translate(0 .5)\">\n", x,
            canvas->y, cell);
    for (enum layer layer = 0; layer < LAYERS; layer++)
        if (is_shown(plot, layer))
            draw_layer(canvas->out, plot, layer);
    fprintf(canvas->out,
            "</g>\n<path d=\"M%d %dh%dv%dh-%dz\" fill=\"none\" stroke=\"" COLOUR_LINK "\"/>\n", x,
            canvas->y, width, height, width);
    draw_margin(canvas, plot, x, cell);
    canvas->y += height + CAPTION_SIZE;
}

static void draw_key(struct canvas *canvas, const struct plot *plot)
{
    const struct legend_entry entries[] = {
        {SWATCH(COLOUR_LINK), "links", true},
        {SWATCH(COLOUR_BOTTLENECK), "bottleneck", true},
        {DOT(COLOUR_REPAIR), "links to add", plot->cell_count[LAYER_REPAIR] > 0},
        {DOT(COLOUR_CRITICAL), "critical links", plot->cell_count[LAYER_CRITICAL] > 0},
    };

    canvas_legend(canvas, entries, COUNT_OF(entries));
    buffer_puts(&canvas->text, "Agents down, controllers across. A cell is ");
    list_count(&canvas->text, plot->agents_per_row, "agent");
    buffer_puts(&canvas->text, " by ");
    list_count(&canvas->text, plot->controllers_per_column, "controller");
    buffer_puts(&canvas->text, ", and darker for more links. The bar marks the bottleneck's rows.");
    canvas_paragraph(canvas, (struct font){CAPTION_SIZE, COLOUR_QUIET, false});
}

void plot_draw(struct canvas *canvas, const struct assessment *assessment, uint32_t cells)
{
    const struct sparsity *sparsity = &assessment->topology->pattern->sparsity;
    struct plot plot = {
        .agents_per_row = divide_up(sparsity->agents, cells),
        .controllers_per_column = divide_up(sparsity->controllers, cells),
    };

    plot.rows = divide_up(sparsity->agents, plot.agents_per_row);
    plot.columns = divide_up(sparsity->controllers, plot.controllers_per_column);
    shade(&plot, sparsity);
    mark_findings(&plot, assessment);
    draw_cells(canvas, &plot);
    draw_key(canvas, &plot);
}
