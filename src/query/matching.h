/* Which topology a typed name means. */
#ifndef QUERY_MATCHING_H
#define QUERY_MATCHING_H

#include <stddef.h>

#include <srl/error.h>

/*
 * The name that equals `typed`, else the only one that does without its extension. Otherwise
 * NULL, and the error lists the choices or makes a suggestion.
 */
const char *match_name(const char *const *names, size_t count, const char *typed,
                       struct srl_error *error);

#endif
