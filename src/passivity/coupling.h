/* The matrix M of a pattern, with a row for each agent and a column for each controller. */
#ifndef PASSIVITY_COUPLING_H
#define PASSIVITY_COUPLING_H

#include "core/sparsity.h"

/* The entries are 1 at the links. With `diffusive`, the second of a column's two is -1. */
struct coupling {
    const struct sparsity *sparsity;
    bool diffusive;
    uint32_t *start; /* column c has the entries start[c] to start[c + 1] - 1 */
    uint32_t *agent; /* of each entry, ascending within a column */
};

/* Refuses a diffusive controller with more than two agents. Release it even on failure. */
bool coupling_init(struct coupling *coupling, const struct srl_pattern *pattern, bool diffusive,
                   struct srl_error *error);

/* Adds the lower triangle of M M', which is exact, to a square matrix stored by columns. */
bool coupling_add_gram(const struct coupling *coupling, double *matrix,
                       const struct srl_progress *progress, struct srl_error *error);

/* Sets `product` to M M' x, and returns the squared length of M' x. */
double coupling_apply(const struct coupling *coupling, const double *x, double *product);

void coupling_release(struct coupling *coupling);

#endif
