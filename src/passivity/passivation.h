/*
 * Whether a common gain g can make R + g M M' positive definite, and the bound that it must
 * exceed. M is the pattern's matrix, and R the diagonal of the agents' passivity indices.
 */
#ifndef PASSIVITY_PASSIVATION_H
#define PASSIVITY_PASSIVATION_H

#include <srl/pattern.h>

enum {
    PASSIVATION_MOST_AGENTS = 10000 /* the work is on a square matrix of this size */
};

struct passivation {
    bool possible;
    double gain;
    uint32_t numerical_rank;
    uint32_t structural_rank; /* with every max_agents 1 */
    /* The agents in motions that no controller sees; their rows of M are dependent. */
    uint32_t *dependent;
    size_t dependent_count;
    /* With a positive gain: the agents that lack the most in the motion that sets it. */
    uint32_t *limiting;
    size_t limiting_count;
};

/* `indices` has a finite number for each agent. Release the result even on failure. */
bool passivation_find(struct passivation *passivation, const struct srl_pattern *pattern,
                      const double *indices, bool diffusive, const struct srl_progress *progress,
                      struct srl_error *error);

void passivation_release(struct passivation *passivation);

#endif
