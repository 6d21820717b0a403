/* A matrix's numbers, as C, Fortran, MATLAB and R spell them. */
#ifndef FORMATS_MTX_VALUE_H
#define FORMATS_MTX_VALUE_H

#include "base/error.h"
#include "formats/text/span.h"

/* In rising order of interest. */
enum value_kind {
    VALUE_ZERO,
    VALUE_ONE,
    VALUE_OTHER,
    VALUE_INVALID,
};

/* Judges by the digits alone, which is quick, and takes no tiny number for zero. */
enum value_kind value_classify(struct span word);

/* Parses a value as the cost of a candidate link. */
bool value_parse_cost(struct span word, uint64_t line, double *cost, struct srl_error *error);

#endif
