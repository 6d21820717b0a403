/* A sparsity plot: agents down, controllers across, pooled into cells so that it stays small. */
#ifndef REPORT_PICTURE_PLOT_H
#define REPORT_PICTURE_PLOT_H

#include "report/picture/canvas.h"
#include "result/assessment.h"

enum {
    PLOT_MOST_CELLS = 96 /* on a side */
};

/* Draws the plot with up to `cells` on a side, and its legend. */
void plot_draw(struct canvas *canvas, const struct assessment *assessment, uint32_t cells);

#endif
