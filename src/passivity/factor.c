/*
 * A pivot is the squared distance of a row of M from those before it. Rounding in the
 * factorisation hides small ones, so it stops well above its noise. What is left is then worked
 * out afresh from M itself, where the same error appears only squared, and factored in turn.
 */
#include "passivity/factor.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "passivity/routines.h"

#define TRUSTED_PIVOT 1e-6 /* times the largest */
#define NEGLIGIBLE_ENTRY 1e-25

void factor_expand(const struct factor *factor, const double *y, double *x)
{
    for (uint32_t j = factor->rank; j < factor->size; j++)
        x[factor->pivot[j]] = y[j];
    for (uint32_t j = factor->rank; j-- > 0;) {
        double rest = y[j];

        for (size_t entry = factor->start[j]; entry < factor->start[j + 1]; entry++)
            rest -= factor->value[entry] * x[factor->agent[entry]];
        x[factor->pivot[j]] = rest / factor->diagonal[j];
    }
}

void factor_reduce(const struct factor *factor, double *x, double *y)
{
    for (uint32_t j = 0; j < factor->rank; j++) {
        const double part = x[factor->pivot[j]] / factor->diagonal[j];

        for (size_t entry = factor->start[j]; entry < factor->start[j + 1]; entry++)
            x[factor->agent[entry]] -= factor->value[entry] * part;
        y[j] = part;
    }
    for (uint32_t j = factor->rank; j < factor->size; j++)
        y[j] = x[factor->pivot[j]];
}

bool factor_restrict(const struct factor *factor, symmetric_map *map, const void *context,
                     double *matrix, size_t stride, const struct srl_progress *progress,
                     struct srl_error *error)
{
    const size_t size = factor->size;
    const size_t unseen = size - factor->rank;
    double *y = array_new(3 * size, sizeof *y, error);
    bool ok = y != NULL;

    for (size_t j = 0; ok && j < unseen; j++) {
        double *x = y + size;
        double *product = x + size;

        memset(y, 0, size * sizeof *y);
        y[factor->rank + j] = 1;
        factor_expand(factor, y, x);
        map(context, x, product);
        factor_reduce(factor, product, y);
        memcpy(matrix + j * stride, y + factor->rank, unseen * sizeof *y);
        ok = progress_report(progress, "examining dependent agents", j, unseen, error);
    }
    free(y);
    return ok;
}

/* Appends the columns of `matrix` from the factor's rank up to `rank`. */
static bool append_columns(struct factor *factor, const double *matrix, uint32_t rank,
                           struct srl_error *error)
{
    const size_t size = factor->size;
    size_t count = factor->start[factor->rank];
    size_t needed = count + 1;

    for (size_t j = factor->rank; j < rank; j++)
        for (size_t i = j + 1; i < size; i++)
            needed += fabs(matrix[j * size + i]) > NEGLIGIBLE_ENTRY;

    uint32_t *agent = array_reserve(factor->agent, &(size_t){count}, needed, sizeof *agent, error);
    if (!agent)
        return false;
    factor->agent = agent;
    double *value = array_reserve(factor->value, &(size_t){count}, needed, sizeof *value, error);
    if (!value)
        return false;
    factor->value = value;

    for (size_t j = factor->rank; j < rank; j++) {
        for (size_t i = j + 1; i < size; i++) {
            if (fabs(matrix[j * size + i]) > NEGLIGIBLE_ENTRY) {
                agent[count] = factor->pivot[i];
                value[count++] = matrix[j * size + i];
            }
        }
        factor->diagonal[j] = matrix[j * size + j];
        factor->start[j + 1] = count;
    }
    factor->rank = rank;
    return true;
}

/* Factors the corner of `matrix` past the rank so far, while there are pivots above `least`. */
static bool extend(struct factor *factor, double *matrix, double least, uint32_t most_rank,
                   struct srl_error *error)
{
    const uint32_t done = factor->rank;
    const uint32_t left = factor->size - done;
    const size_t diagonal_step = (size_t)factor->size + 1;
    double *corner = matrix + done * diagonal_step;
    double largest = 0;
    uint32_t found;

    /* LAPACK takes a first pivot however small. */
    for (uint32_t j = 0; j < left; j++)
        largest = fmax(largest, corner[j * diagonal_step]);
    if (largest <= least)
        return true;
    if (!lapack_pivoted_cholesky(corner, left, factor->size, least, factor->pivot + done, &found,
                                 error))
        return false;

    const uint32_t rank = done + found;
    return append_columns(factor, matrix, rank < most_rank ? rank : most_rank, error);
}

static void apply_coupling(const void *coupling, const double *x, double *product)
{
    coupling_apply(coupling, x, product);
}

static bool factor_matrix(struct factor *factor, const struct coupling *coupling, double *matrix,
                          uint32_t most_rank, const struct srl_progress *progress,
                          struct srl_error *error)
{
    const size_t size = factor->size;
    double largest = 0;

    for (uint32_t agent = 0; agent < size; agent++) {
        factor->pivot[agent] = agent;
        largest = fmax(largest, sparsity_degree(coupling->sparsity, agent));
    }
    if (!coupling_add_gram(coupling, matrix, progress, error) ||
        !progress_report(progress, "factoring", 0, 0, error) ||
        !extend(factor, matrix, TRUSTED_PIVOT * largest, most_rank, error))
        return false;
    if (factor->rank == most_rank)
        return true;
    return factor_restrict(factor, apply_coupling, coupling, matrix + factor->rank * (size + 1),
                           size, progress, error) &&
           extend(factor, matrix, RANK_TOLERANCE * RANK_TOLERANCE * largest, most_rank, error);
}

bool factor_init(struct factor *factor, const struct coupling *coupling, uint32_t most_rank,
                 const struct srl_progress *progress, struct srl_error *error)
{
    const uint32_t size = coupling->sparsity->agents;
    double *matrix = array_zeroed(size, size * sizeof *matrix, error);

    *factor = (struct factor){
        .size = size,
        .pivot = array_new(size, sizeof *factor->pivot, error),
        .diagonal = array_new(size, sizeof *factor->diagonal, error),
        .start = array_zeroed((size_t)size + 1, sizeof *factor->start, error),
    };
    bool ok = matrix && factor->pivot && factor->diagonal && factor->start &&
              factor_matrix(factor, coupling, matrix, most_rank, progress, error);
    free(matrix);
    return ok;
}

void factor_release(struct factor *factor)
{
    free(factor->pivot);
    free(factor->diagonal);
    free(factor->start);
    free(factor->agent);
    free(factor->value);
    *factor = (struct factor){0};
}
