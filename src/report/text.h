/* An assessment as text for people: the verdict first. Its warnings are left to the caller. */
#ifndef REPORT_TEXT_H
#define REPORT_TEXT_H

#include <stdio.h>

#include "result/assessment.h"

struct text_style {
    bool colour;
    size_t columns; /* where to wrap lines; 0 for nowhere */
};

/* Writes all that the assessment holds. Only memory can fail; the caller checks the stream. */
bool text_write_assessment(FILE *out, struct text_style style, const char *name,
                           const struct assessment *assessment, struct srl_error *error);

#endif
