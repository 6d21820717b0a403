#include "core/residual.h"

#include <stdlib.h>

/* Sets first_seat[c] to the end of c's taken seats, from where seat_holders counts it down. */
static uint32_t lay_out_seats(struct residual *residual)
{
    const struct flow *flow = residual->flow;
    const struct sparsity *sparsity = flow->sparsity;
    struct bit_walk used = bit_walk_start(flow->used, 0, sparsity_links(sparsity), true);
    uint32_t seats = 0;

    for (uint32_t link; bit_walk_next(&used, &link);)
        residual->first_seat[sparsity->controller[link]]++;
    for (uint32_t c = 0; c < sparsity->controllers; c++) {
        uint32_t load = residual->first_seat[c];
        uint32_t unused = flow->degree[c] - load;

        residual->first_seat[c] = seats + load;
        seats += load + (flow->room[c] < unused ? flow->room[c] : unused);
        bitset_add_if(residual->spare, c, flow->room[c] > 0);
    }
    residual->first_seat[sparsity->controllers] = seats;
    return seats;
}

static void seat_holders(struct residual *residual)
{
    const struct sparsity *sparsity = residual->flow->sparsity;

    for (uint32_t agent = 0; agent < sparsity->agents; agent++) {
        struct bit_walk used = flow_links(residual->flow, agent, true);

        for (uint32_t link; bit_walk_next(&used, &link);)
            residual->holder[--residual->first_seat[sparsity->controller[link]]] = agent;
    }
}

bool residual_init(struct residual *residual, struct flow *flow,
                   const struct srl_progress *progress, struct srl_error *error)
{
    size_t controllers = flow->sparsity->controllers;

    *residual = (struct residual){
        .flow = flow,
        .first_seat = array_zeroed(controllers + 1, sizeof *residual->first_seat, error),
        .spare = bitset_new(controllers, error),
        .progress = progress,
        .first_shortfall = flow->shortfall,
    };
    if (!residual->first_seat || !residual->spare)
        return false;
    residual->holder = array_new(lay_out_seats(residual), sizeof *residual->holder, error);
    if (!residual->holder)
        return false;
    seat_holders(residual);
    return true;
}

void residual_take_room(struct residual *residual, uint32_t agent, uint32_t link)
{
    struct flow *flow = residual->flow;
    uint32_t controller = flow->sparsity->controller[link];
    uint32_t first = residual->first_seat[controller];
    uint32_t end = residual->first_seat[controller + 1];

    /* A controller with a seat for each of its links turns nobody away, and needs no holders. */
    if (end - first < flow->degree[controller])
        residual->holder[end - flow->room[controller]] = agent;
    if (--flow->room[controller] == 0)
        bitset_remove(residual->spare, controller);
    bitset_add(flow->used, link);
    flow->need[agent]--;
    flow->shortfall--;
}

void residual_take_seat(struct residual *residual, uint32_t agent, uint32_t link, uint32_t seat)
{
    struct flow *flow = residual->flow;
    uint32_t leaving = residual->holder[seat];

    bitset_remove(flow->used,
                  sparsity_find(flow->sparsity, leaving, flow->sparsity->controller[link]));
    bitset_add(flow->used, link);
    residual->holder[seat] = agent;
    flow->need[leaving]++;
    flow->need[agent]--;
}

bool residual_report(const struct residual *residual, struct srl_error *error)
{
    return progress_report(residual->progress, "solving",
                           residual->first_shortfall - residual->flow->shortfall,
                           residual->first_shortfall, error);
}

void residual_release(struct residual *residual)
{
    free(residual->first_seat);
    free(residual->holder);
    free(residual->spare);
    *residual = (struct residual){0};
}
