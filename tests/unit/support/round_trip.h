/* Writing a pattern and reading it again. */
#ifndef TESTS_ROUND_TRIP_H
#define TESTS_ROUND_TRIP_H

#include <srl/topology.h>

/* Whether the names, limits and links come back the same, in order and without a warning. */
bool round_trip(const struct srl_pattern *pattern, const char *format, struct srl_error *error);

#endif
