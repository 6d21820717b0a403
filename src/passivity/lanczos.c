/*
 * Lanczos's method builds an orthonormal basis in which the matrix is tridiagonal, and whose first
 * few vectors already hold the extreme eigenvectors. Rounding slowly spoils the basis. That shows
 * in a new vector's overlap with the sum of the old ones, and only then is it cleaned.
 */
#include "passivity/lanczos.h"

#include <float.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "passivity/routines.h"

#define RESIDUAL_TOLERANCE 1e-9 /* times the eigenvalue */
#define OVERLAP_TOLERANCE 1e-12

enum {
    CHECK_SPACING = 16 /* steps between checks for convergence are those so far over this */
};

struct lanczos {
    size_t size;
    size_t steps;
    double *basis; /* a vector for each step */
    size_t basis_capacity;
    double *sum;      /* of the basis */
    double *next;     /* what the last product has outside the basis */
    double *diagonal; /* of the tridiagonal matrix */
    double *beside;   /* its other entries, and then the length of `next` */
    double scale;     /* its largest entry */
    double *weights;  /* its top eigenvector */
};

void fill_at_random(double *vector, uint32_t size)
{
    uint64_t state = 1;

    for (uint32_t i = 0; i < size; i++) {
        state = state * UINT64_C(6364136223846793005) + UINT64_C(1442695040888963407);
        vector[i] = (double)state / (double)UINT64_MAX - 0.5;
    }
}

static double dot(const double *a, const double *b, size_t size)
{
    double sum = 0;

    for (size_t i = 0; i < size; i++)
        sum += a[i] * b[i];
    return sum;
}

static void add_multiple(double *sum, double factor, const double *vector, size_t size)
{
    for (size_t i = 0; i < size; i++)
        sum[i] += factor * vector[i];
}

/* Takes out of `next` its parts along the basis vectors from `first` on. */
static void orthogonalise(struct lanczos *lanczos, size_t first)
{
    for (size_t step = first; step < lanczos->steps; step++) {
        const double *vector = lanczos->basis + step * lanczos->size;

        add_multiple(lanczos->next, -dot(lanczos->next, vector, lanczos->size), vector,
                     lanczos->size);
    }
}

static double next_length(const struct lanczos *lanczos)
{
    return sqrt(dot(lanczos->next, lanczos->next, lanczos->size));
}

static bool has_drifted(const struct lanczos *lanczos)
{
    return fabs(dot(lanczos->next, lanczos->sum, lanczos->size)) >
           OVERLAP_TOLERANCE * next_length(lanczos);
}

static bool take_step(struct lanczos *lanczos, symmetric_map *map, const void *context,
                      struct srl_error *error)
{
    const size_t size = lanczos->size;
    const size_t step = lanczos->steps++;
    const double length = next_length(lanczos);
    double *basis = array_reserve(lanczos->basis, &lanczos->basis_capacity, lanczos->steps * size,
                                  sizeof *basis, error);

    if (!basis)
        return false;
    lanczos->basis = basis;

    double *vector = basis + step * size;
    for (size_t i = 0; i < size; i++)
        vector[i] = lanczos->next[i] / length;
    add_multiple(lanczos->sum, 1, vector, size);
    map(context, vector, lanczos->next);
    lanczos->diagonal[step] = dot(lanczos->next, vector, size);
    orthogonalise(lanczos, step > 0 ? step - 1 : 0);
    for (int pass = 0; pass < 2 && has_drifted(lanczos); pass++)
        orthogonalise(lanczos, 0);
    lanczos->beside[step] = next_length(lanczos);
    lanczos->scale =
        fmax(lanczos->scale, fmax(fabs(lanczos->diagonal[step]), lanczos->beside[step]));
    return true;
}

static bool iterate(struct lanczos *lanczos, symmetric_map *map, const void *context, double *value,
                    const struct srl_progress *progress, struct srl_error *error)
{
    for (size_t last = 0, check_at = 0;; last++) {
        if (!progress_report(progress, "finding the gain", last, 0, error) ||
            !take_step(lanczos, map, context, error))
            return false;

        bool exhausted = lanczos->steps == lanczos->size ||
                         lanczos->beside[last] <= DBL_EPSILON * lanczos->scale;
        if (!exhausted && last < check_at)
            continue;
        check_at = last + last / CHECK_SPACING;
        if (!lapack_top_eigenpair(lanczos->diagonal, lanczos->beside, lanczos->steps, value,
                                  lanczos->weights, error))
            return false;
        if (exhausted ||
            fabs(lanczos->beside[last] * lanczos->weights[last]) <= RESIDUAL_TOLERANCE * *value)
            return true;
    }
}

bool lanczos_largest(symmetric_map *map, const void *context, uint32_t size, double *value,
                     double *vector, const struct srl_progress *progress, struct srl_error *error)
{
    struct lanczos lanczos = {
        .size = size,
        .sum = array_zeroed(size, sizeof(double), error),
        .next = array_new(size, sizeof(double), error),
        .diagonal = array_new(size, sizeof(double), error),
        .beside = array_new(size, sizeof(double), error),
        .weights = array_new(size, sizeof(double), error),
    };
    bool ok = lanczos.sum && lanczos.next && lanczos.diagonal && lanczos.beside && lanczos.weights;

    if (ok)
        fill_at_random(lanczos.next, size);
    ok = ok && iterate(&lanczos, map, context, value, progress, error);
    memset(vector, 0, size * sizeof *vector);
    for (size_t step = 0; ok && step < lanczos.steps; step++)
        add_multiple(vector, lanczos.weights[step], lanczos.basis + step * size, size);
    free(lanczos.basis);
    free(lanczos.sum);
    free(lanczos.next);
    free(lanczos.diagonal);
    free(lanczos.beside);
    free(lanczos.weights);
    return ok;
}
