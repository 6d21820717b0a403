/* The inside of a pattern, for libsrl and the programs that ship with it. */
#ifndef CORE_PATTERN_H
#define CORE_PATTERN_H

#include "base/names.h"
#include "core/sparsity.h"

struct srl_pattern {
    struct sparsity sparsity;
    struct names agent_names;
    struct names controller_names;
};

/*
 * Makes a pattern from links between numbered names, with every max_agents 1 for the caller to
 * raise. On success it has taken over both sets of names, and zeroed them. It needs an agent.
 */
struct srl_pattern *pattern_assemble(struct names *agents, struct names *controllers,
                                     const struct link_list *links, struct srl_error *error);

#endif
