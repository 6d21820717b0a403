/* The routines of LAPACK, and their failures as errors. */
#ifndef PASSIVITY_ROUTINES_H
#define PASSIVITY_ROUTINES_H

#include <lapacke.h>

#include "base/error.h"

/* Whether a routine ran. A positive `info` is a finding about the matrix, for the caller. */
static inline bool lapack_ran(lapack_int info, const char *routine, struct srl_error *error)
{
    if (info == LAPACK_WORK_MEMORY_ERROR)
        return fail_memory(error);
    return info >= 0 || fail(error, SRL_ERROR_INTERNAL,
                             "LAPACK's %s refused argument %d; this is a bug in srl, please "
                             "report it with the topology",
                             routine, (int)-info);
}

#endif
