/* The largest eigenvalue of a symmetric matrix that is known only by its products. */
#ifndef PASSIVITY_LANCZOS_H
#define PASSIVITY_LANCZOS_H

#include "base/error.h"

/* Sets `product` to a symmetric matrix times x. */
typedef void symmetric_map(const void *context, const double *x, double *product);

/* Fills a vector with numbers that are always the same, and follow no pattern. */
void fill_at_random(double *vector, uint32_t size);

/* Finds the eigenvalue and its vector, with `size` products at most and commonly a few dozen. */
bool lanczos_largest(symmetric_map *map, const void *context, uint32_t size, double *value,
                     double *vector, const struct srl_progress *progress, struct srl_error *error);

#endif
