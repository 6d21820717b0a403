/* A maximum matching, seen from the controllers: which agents each of them serves. */
#ifndef CORE_SEATING_H
#define CORE_SEATING_H

#include "core/flow/flow.h"

struct seating {
    const struct sparsity *sparsity;
    uint32_t *first_seat; /* controller c has the seats first_seat[c] to first_seat[c + 1] - 1 */
    uint32_t *load;       /* how many of them, from the first on, are taken */
    uint32_t *holder;     /* the agent in each seat */
};

/* Seats the agents as a flow at level 1 has them. Release the seating even on failure. */
bool seating_init(struct seating *seating, const struct flow *flow, struct srl_error *error);

/* A controller's max_agents, or its links if those are fewer. */
static inline uint32_t seating_capacity(const struct seating *seating, uint32_t controller)
{
    return seating->first_seat[controller + 1] - seating->first_seat[controller];
}

static inline bool seating_has_room(const struct seating *seating, uint32_t controller)
{
    return seating->load[controller] < seating_capacity(seating, controller);
}

static inline void seating_add(struct seating *seating, uint32_t controller, uint32_t agent)
{
    seating->holder[seating->first_seat[controller] + seating->load[controller]++] = agent;
}

void seating_release(struct seating *seating);

#endif
