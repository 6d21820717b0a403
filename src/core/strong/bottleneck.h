/* From a group that is short at some level to a bottleneck that a person can act on. */
#ifndef CORE_BOTTLENECK_H
#define CORE_BOTTLENECK_H

#include <srl/analysis.h>

#include "core/strong/group.h"

/*
 * Drops agents from a connected group while it stays short and connected. The work is bounded:
 * a small group ends up with no agent that could go, and a huge one stays as it is.
 */
bool bottleneck_shrink(struct group *group, uint32_t level, struct srl_error *error);

/* Fills in a zeroed bottleneck. The caller frees its lists, even on failure. */
bool bottleneck_describe(struct srl_bottleneck *bottleneck, const struct group *group,
                         uint32_t level, struct srl_error *error);

#endif
