/*
 * The routines of LAPACK that passivation needs. Matrices are stored by columns, and only their
 * lower triangles are used.
 *
 * LAPACK is loaded on demand. Where it is OpenBLAS, merely loading it starts threads and claims
 * over 100 MB for each, which no other command should pay for.
 */
#ifndef PASSIVITY_ROUTINES_H
#define PASSIVITY_ROUTINES_H

#include <stddef.h>

#include "base/error.h"

/* Must succeed before any of the others is called. */
bool lapack_load(struct srl_error *error);

/* Replaces a matrix by its Cholesky factor, if it is positive definite. */
bool lapack_cholesky(double *matrix, uint32_t size, bool *definite, struct srl_error *error);

/* Divides a vector by the matrix that has this Cholesky factor. */
void lapack_solve(const double *factor, uint32_t size, double *vector);

/*
 * Factors a semidefinite matrix, with columns `stride` apart, while there are pivots above `least`.
 * `labels` has an entry for each row, and is reordered with them.
 */
bool lapack_pivoted_cholesky(double *matrix, uint32_t size, uint32_t stride, double least,
                             uint32_t *labels, uint32_t *rank, struct srl_error *error);

/* The largest eigenvalue of a symmetric tridiagonal matrix, and its vector. */
bool lapack_top_eigenpair(const double *diagonal, const double *beside, size_t size, double *value,
                          double *vector, struct srl_error *error);

#endif
