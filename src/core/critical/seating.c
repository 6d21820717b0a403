#include "core/critical/seating.h"

#include <stdlib.h>

bool seating_init(struct seating *seating, const struct flow *flow, struct srl_error *error)
{
    const struct sparsity *sparsity = flow->sparsity;
    const uint32_t controllers = sparsity->controllers;

    *seating = (struct seating){
        .sparsity = sparsity,
        .first_seat = array_new((size_t)controllers + 1, sizeof *seating->first_seat, error),
        .load = array_zeroed(controllers, sizeof *seating->load, error),
    };
    if (!seating->first_seat || !seating->load)
        return false;

    uint32_t seats = 0;
    for (uint32_t c = 0; c < controllers; c++) {
        uint32_t limit = sparsity->max_agents[c];

        seating->first_seat[c] = seats;
        seats += flow->degree[c] < limit ? flow->degree[c] : limit;
    }
    seating->first_seat[controllers] = seats;
    seating->holder = array_new(seats, sizeof *seating->holder, error);
    if (!seating->holder)
        return false;

    for (uint32_t agent = 0, link; agent < sparsity->agents; agent++) {
        struct bit_walk used = flow_links(flow, agent, true);

        if (bit_walk_next(&used, &link))
            seating_add(seating, sparsity->controller[link], agent);
    }
    return true;
}

void seating_release(struct seating *seating)
{
    free(seating->first_seat);
    free(seating->load);
    free(seating->holder);
    *seating = (struct seating){0};
}
