/*
 * A group of agents, and what its links can supply. At level L the group demands L links for
 * each agent, and a controller supplies its links to the group, up to L * max_agents.
 */
#ifndef CORE_GROUP_H
#define CORE_GROUP_H

#include "core/sparsity.h"

struct group {
    const struct sparsity *sparsity;
    uint32_t *agents;
    uint32_t agent_count;
    uint32_t *controllers; /* at least those that the group has a link to */
    uint32_t controller_count;
    uint32_t *load; /* for every controller, its links to the group */
    uint32_t link_count;
};

/* Makes an empty group. Release it even on failure. */
bool group_init(struct group *group, const struct sparsity *sparsity, struct srl_error *error);

/* Changes the members, in time linear in their links. `agents` may be the group's own array. */
void group_assign(struct group *group, const uint32_t *agents, uint32_t count);

/* Makes it the group of all agents, given each controller's degree. */
void group_assign_all(struct group *group, const uint32_t *degree);

/* Takes an agent's links out of the loads; the caller takes it out of `agents`. */
void group_unload(struct group *group, uint32_t agent);

/* By how many links a controller's load is over its capacity at a level. */
static inline uint32_t group_overload(const struct group *group, uint32_t controller,
                                      uint32_t level)
{
    uint32_t capacity = sparsity_capacity(group->sparsity, controller, level);
    uint32_t load = group->load[controller];

    return load - (load < capacity ? load : capacity);
}

uint64_t group_supply(const struct group *group, uint32_t level);

/* The highest level, up to `most`, at which the supply meets the demand. */
uint32_t group_highest_level(const struct group *group, uint32_t most);

void group_release(struct group *group);

#endif
