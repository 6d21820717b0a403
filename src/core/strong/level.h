/* The highest level at which a flow leaves no agent short: strong resilience + 1. */
#ifndef CORE_LEVEL_H
#define CORE_LEVEL_H

#include "core/flow/flow.h"
#include "core/strong/group.h"

struct level {
    uint32_t value;
    struct flow flow;   /* at that level; if it is 0, a maximum flow at level 1 */
    struct group group; /* short at the next level, and a single agent if one is enough */
};

/* Release `level` even on failure. */
bool level_find(struct level *level, const struct sparsity *sparsity,
                const struct srl_progress *progress, struct srl_error *error);

void level_release(struct level *level);

#endif
