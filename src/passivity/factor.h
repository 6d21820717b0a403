/*
 * The numerical rank of M, from a Cholesky factorisation of M M' with pivoting.
 *
 * It gives coordinates y, with x = T y, in which the squared length of M' x is that of the first
 * `rank` entries of y. The other entries span the motions of the agents that no controller sees.
 * Vectors x are indexed by agent.
 */
#ifndef PASSIVITY_FACTOR_H
#define PASSIVITY_FACTOR_H

#include "passivity/coupling.h"
#include "passivity/lanczos.h"

/* A row of M adds to the rank if it lies this many times the longest row from those before it. */
#define RANK_TOLERANCE 1e-7

/* The factor is kept by columns and without its zeros, since chains of agents leave it sparse. */
struct factor {
    uint32_t size;
    uint32_t rank;
    uint32_t *pivot; /* the agents, in the order of elimination */
    double *diagonal;
    size_t *start;   /* column j has the entries start[j] to start[j + 1] - 1 below its diagonal */
    uint32_t *agent; /* the row of each entry */
    double *value;
};

/* The rank is known to be at most `most_rank`. Release the factor even on failure. */
bool factor_init(struct factor *factor, const struct coupling *coupling, uint32_t most_rank,
                 const struct srl_progress *progress, struct srl_error *error);

/* x = T y. */
void factor_expand(const struct factor *factor, const double *y, double *x);

/* y = T' x, which spoils x. */
void factor_reduce(const struct factor *factor, double *x, double *y);

/* Writes the last size - rank rows and columns of T' A T, with columns `stride` apart. */
bool factor_restrict(const struct factor *factor, symmetric_map *map, const void *context,
                     double *matrix, size_t stride, const struct srl_progress *progress,
                     struct srl_error *error);

void factor_release(struct factor *factor);

#endif
