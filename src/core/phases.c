/*
 * Augmenting in Dinic's phases, for flows that must cross long stretches of full controllers.
 *
 * A phase numbers the nodes by their distance from the short agents, then follows those layers
 * depth first to controllers with room, at any depth. It is linear in the links, and lengthens
 * the shortest path, so there are O(sqrt(links)) phases at worst.
 */
#include <stdlib.h>
#include <string.h>

#include "core/residual.h"

/* `next` is the first link of an agent, or seat of a controller, that may still lead on. */
struct node {
    uint32_t layer;
    uint32_t next;
};

struct phase {
    struct residual *residual;
    struct node *agents;
    struct node *controllers; /* in the layer of the agents that first reach them */
    uint32_t *path;
};

static void reach_agent(struct phase *phase, uint32_t agent, uint32_t layer)
{
    struct flow *flow = phase->residual->flow;

    phase->agents[agent] = (struct node){layer, flow->sparsity->start[agent]};
    flow->cut[flow->cut_count++] = agent;
}

static void reach_controller(struct phase *phase, uint32_t controller, uint32_t layer)
{
    const struct residual *residual = phase->residual;
    uint32_t first = residual->first_seat[controller];

    phase->controllers[controller] = (struct node){layer, first};
    for (uint32_t seat = first; seat < residual->first_seat[controller + 1]; seat++)
        if (phase->agents[residual->holder[seat]].layer == NONE)
            reach_agent(phase, residual->holder[seat], layer + 1);
}

/* Returns whether any room is in reach. The queue is the flow's cut, which is right if none is. */
static bool number_layers(struct phase *phase)
{
    struct flow *flow = phase->residual->flow;
    const struct sparsity *sparsity = flow->sparsity;
    bool room_in_reach = false;

    memset(phase->agents, 0xFF, sparsity->agents * sizeof *phase->agents);
    memset(phase->controllers, 0xFF, sparsity->controllers * sizeof *phase->controllers);
    flow->cut_count = 0;
    for (uint32_t agent = 0; agent < sparsity->agents; agent++)
        if (flow->need[agent] > 0)
            reach_agent(phase, agent, 0);

    for (uint32_t at = 0; at < flow->cut_count; at++) {
        uint32_t agent = flow->cut[at];
        struct bit_walk unused = flow_links(flow, agent, false);

        for (uint32_t link; bit_walk_next(&unused, &link);) {
            uint32_t controller = sparsity->controller[link];

            if (bitset_has(phase->residual->spare, controller))
                room_in_reach = true;
            else if (phase->controllers[controller].layer == NONE)
                reach_controller(phase, controller, phase->agents[agent].layer);
        }
    }
    return room_in_reach;
}

/* A holder of the controller in the next layer, or NONE. */
static uint32_t next_holder(struct phase *phase, uint32_t controller)
{
    const struct residual *residual = phase->residual;
    struct node *node = &phase->controllers[controller];

    for (; node->next < residual->first_seat[controller + 1]; node->next++)
        if (phase->agents[residual->holder[node->next]].layer == node->layer + 1)
            return residual->holder[node->next];
    return NONE;
}

/* Moves an agent's `next` to a link that leads on. Gives the agent beyond, or NONE for room. */
static bool advance(struct phase *phase, uint32_t agent, uint32_t *beyond)
{
    const struct flow *flow = phase->residual->flow;
    struct node *node = &phase->agents[agent];
    struct bit_walk unused =
        bit_walk_start(flow->used, node->next, flow->sparsity->start[agent + 1], false);

    while (bit_walk_next(&unused, &node->next)) {
        uint32_t controller = flow->sparsity->controller[node->next];

        *beyond = NONE;
        if (bitset_has(phase->residual->spare, controller))
            return true;
        if (phase->controllers[controller].layer == node->layer)
            *beyond = next_holder(phase, controller);
        if (*beyond != NONE)
            return true;
    }
    return false;
}

static void augment(struct phase *phase, uint32_t length)
{
    const uint32_t *controller_of = phase->residual->flow->sparsity->controller;
    uint32_t last = phase->path[length - 1];

    for (uint32_t at = 0; at + 1 < length; at++) {
        uint32_t agent = phase->path[at];
        uint32_t link = phase->agents[agent].next;

        residual_take_seat(phase->residual, agent, link,
                           phase->controllers[controller_of[link]].next);
    }
    residual_take_room(phase->residual, last, phase->agents[last].next);
}

static bool push_from(struct phase *phase, uint32_t agent)
{
    uint32_t length = 0;

    phase->path[length++] = agent;
    while (length > 0) {
        uint32_t beyond;

        if (!advance(phase, phase->path[length - 1], &beyond)) {
            phase->agents[phase->path[--length]].layer = NONE;
        } else if (beyond != NONE) {
            phase->path[length++] = beyond;
        } else {
            augment(phase, length);
            return true;
        }
    }
    return false;
}

static bool run_phases(struct phase *phase, struct srl_error *error)
{
    const struct flow *flow = phase->residual->flow;

    while (number_layers(phase)) {
        for (uint32_t agent = 0; agent < flow->sparsity->agents; agent++)
            while (flow->need[agent] > 0 && push_from(phase, agent))
                continue;
        if (!residual_report(phase->residual, error))
            return false;
    }
    return true;
}

bool augment_by_phases(struct residual *residual, struct srl_error *error)
{
    const struct sparsity *sparsity = residual->flow->sparsity;
    struct phase phase = {
        .residual = residual,
        .agents = array_new(sparsity->agents, sizeof *phase.agents, error),
        .controllers = array_new(sparsity->controllers, sizeof *phase.controllers, error),
        .path = array_new(sparsity->agents, sizeof *phase.path, error),
    };
    bool ok = phase.agents && phase.controllers && phase.path && run_phases(&phase, error);

    free(phase.agents);
    free(phase.controllers);
    free(phase.path);
    return ok;
}
