/* Finding the connected part of a group where the shortage lies. */
#ifndef CORE_ISOLATE_H
#define CORE_ISOLATE_H

#include "core/strong/group.h"

/*
 * Narrows a group that is short at `level` to its smallest connected part that is short too.
 * Every agent in it must have at least `level` links.
 */
bool isolate_short_part(struct group *group, uint32_t level, struct srl_error *error);

#endif
