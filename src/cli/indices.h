/* The agents' passivity indices, from a YAML mapping of names to numbers. */
#ifndef CLI_INDICES_H
#define CLI_INDICES_H

#include <srl/pattern.h>

/*
 * Returns an index for each agent: the one in the file at `path`, else `fallback`. `path` may be
 * NULL for no file, and `fallback` NAN for none. No message repeats the path.
 */
double *indices_gather(const char *path, double fallback, const struct srl_pattern *pattern,
                       struct srl_error *error);

#endif
