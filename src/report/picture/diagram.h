/* A sketch drawn as two columns of named nodes, with a legend. */
#ifndef REPORT_PICTURE_DIAGRAM_H
#define REPORT_PICTURE_DIAGRAM_H

#include "report/picture/canvas.h"
#include "report/picture/sketch.h"

void diagram_draw(struct canvas *canvas, const struct srl_pattern *pattern,
                  const struct sketch *sketch);

#endif
