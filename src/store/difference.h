/* What changed between two patterns, whose agents and controllers are matched by name. */
#ifndef STORE_DIFFERENCE_H
#define STORE_DIFFERENCE_H

#include "core/pattern.h"

/* Appends the links that `pattern` has and `other` lacks, in `pattern`'s numbers and order. */
bool links_only_in(const struct srl_pattern *pattern, const struct srl_pattern *other,
                   struct link_list *links, struct srl_error *error);

#endif
