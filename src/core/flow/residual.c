#include "core/flow/residual.h"

#include <stdlib.h>

enum {
    BATCH = 256
};

/* Sets first_seat[c] to the end of c's taken seats, from where seat_holders counts it down. */
static uint32_t lay_out_seats(struct residual *residual, uint64_t *contested)
{
    const struct flow *flow = residual->flow;
    uint32_t seats = 0;

    for (uint32_t c = 0; c < flow->sparsity->controllers; c++) {
        /* A controller that can take all its links turns nobody away, and needs no seats. */
        uint32_t has_seats = flow->capacity[c] < flow->degree[c];

        residual->first_seat[c] = seats + has_seats * (flow->capacity[c] - flow->room[c]);
        seats += has_seats * flow->capacity[c];
        bitset_add_if(contested, c, has_seats);
        bitset_add_if(residual->spare, c, flow->room[c] > 0);
    }
    residual->first_seat[flow->sparsity->controllers] = seats;
    return seats;
}

/* All the places first, then all the writes, so that their cache misses overlap. */
static void seat_batch(struct residual *residual, const struct srl_link *batch, uint32_t count)
{
    uint32_t seat[BATCH];

    for (uint32_t i = 0; i < count; i++) {
        seat[i] = --residual->first_seat[batch[i].controller];
        __builtin_prefetch(residual->holder + seat[i], 1);
    }
    for (uint32_t i = 0; i < count; i++)
        residual->holder[seat[i]] = batch[i].agent;
}

static void seat_holders(struct residual *residual, const uint64_t *contested)
{
    const struct sparsity *sparsity = residual->flow->sparsity;
    struct srl_link batch[BATCH + 1] = {0};
    uint32_t count = 0;

    for (uint32_t agent = 0; agent < sparsity->agents; agent++) {
        struct bit_walk used = flow_links(residual->flow, agent, true);

        for (uint32_t link; bit_walk_next(&used, &link);) {
            batch[count] = (struct srl_link){agent, sparsity->controller[link]};
            count += bitset_has(contested, sparsity->controller[link]);
            if (count == BATCH) {
                seat_batch(residual, batch, count);
                count = 0;
            }
        }
    }
    seat_batch(residual, batch, count);
}

bool residual_init(struct residual *residual, struct flow *flow,
                   const struct srl_progress *progress, struct srl_error *error)
{
    size_t controllers = flow->sparsity->controllers;

    *residual = (struct residual){
        .flow = flow,
        .first_seat = array_new(controllers + 1, sizeof *residual->first_seat, error),
        .spare = bitset_new(controllers, error),
        .progress = progress,
        .first_shortfall = flow->shortfall,
    };
    uint64_t *contested = bitset_new(controllers, error);

    if (residual->first_seat && residual->spare && contested) {
        residual->holder =
            array_new(lay_out_seats(residual, contested), sizeof *residual->holder, error);
        if (residual->holder)
            seat_holders(residual, contested);
    }
    free(contested);
    return residual->holder != NULL;
}

void residual_take_room(struct residual *residual, uint32_t agent, uint32_t link)
{
    struct flow *flow = residual->flow;
    uint32_t controller = flow->sparsity->controller[link];
    uint32_t end = residual->first_seat[controller + 1];

    if (end > residual->first_seat[controller])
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
