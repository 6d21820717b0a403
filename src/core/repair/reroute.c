/*
 * The Hungarian method on the complete bipartite graph, without building it.
 *
 * Each agent has an offer and each controller a price, which is 0 while it has room. A link is
 * tight when offer = cost + price. No unused link is a better deal than that and no used link a
 * worse one, which proves the cost least. A search follows tight links; if it finds no room, all
 * that it reached goes up by 1. It crosses the absent links in linear time by keeping, for each
 * price, a list of the controllers not yet reached.
 */
#include "core/repair/reroute.h"

#include <stdlib.h>
#include <string.h>

/* Agent a has the slots a * level and up: one for each link that it uses or still wants. */
struct slot {
    uint32_t controller; /* NONE while wanted */
    uint32_t next;       /* among the slots of that controller */
    uint32_t cost;
};

struct agent {
    uint32_t offer;
    uint32_t gives_up; /* in a search, the slot through which it was reached; else NONE */
};

struct controller {
    uint32_t price;
    uint32_t first_slot;
    uint32_t reached_from;   /* an agent, or NONE */
    uint32_t next_unreached; /* with the same price */
    uint32_t known_to;       /* the agent last found to use it or to be linked to it */
};

struct market {
    struct flow *flow;
    uint32_t level;
    struct slot *slots;
    struct agent *agents;
    struct controller *controllers;
    uint32_t *unreached; /* the head of the list for each price */
    size_t price_count;
    size_t price_capacity;
    uint32_t *queue; /* of full controllers */
    uint32_t queue_length;
};

static void assign(struct market *market, uint32_t slot, uint32_t controller, uint32_t cost)
{
    uint32_t *first = &market->controllers[controller].first_slot;

    market->slots[slot] = (struct slot){controller, *first, cost};
    *first = slot;
}

static void unassign(struct market *market, uint32_t slot)
{
    uint32_t *at = &market->controllers[market->slots[slot].controller].first_slot;

    while (*at != slot)
        at = &market->slots[*at].next;
    *at = market->slots[slot].next;
}

/* `added` comes by ascending agent. Each agent's wanted slots are its last. */
static void load(struct market *market, const struct link_list *added)
{
    const struct flow *flow = market->flow;
    const struct sparsity *sparsity = flow->sparsity;
    size_t at = 0;

    for (uint32_t c = 0; c < sparsity->controllers; c++)
        market->controllers[c].first_slot = NONE;
    for (uint32_t agent = 0; agent < sparsity->agents; agent++) {
        struct bit_walk used = flow_links(flow, agent, true);
        uint32_t slot = agent * market->level;

        for (uint32_t link; bit_walk_next(&used, &link);)
            assign(market, slot++, sparsity->controller[link], 0);
        for (; at < added->count && added->links[at].agent == agent; at++)
            assign(market, slot++, added->links[at].controller, 1);
        while (slot < (agent + 1) * market->level)
            market->slots[slot++].controller = NONE;
    }

    /* The cut is what a first search reached, and its raise made the direct links tight. */
    for (uint32_t i = 0; i < flow->cut_count; i++) {
        struct bit_walk unused = flow_links(flow, flow->cut[i], false);

        market->agents[flow->cut[i]].offer = 1;
        for (uint32_t link; bit_walk_next(&unused, &link);)
            market->controllers[sparsity->controller[link]].price = 1;
    }
    market->price_count = 2;
}

static bool begin_search(struct market *market, struct srl_error *error)
{
    const struct sparsity *sparsity = market->flow->sparsity;
    uint32_t *unreached = array_reserve(market->unreached, &market->price_capacity,
                                        market->price_count, sizeof *unreached, error);

    if (!unreached)
        return false;
    market->unreached = unreached;
    for (size_t price = 0; price < market->price_count; price++)
        unreached[price] = NONE;
    for (uint32_t c = 0; c < sparsity->controllers; c++) {
        struct controller *controller = &market->controllers[c];

        controller->reached_from = controller->known_to = NONE;
        controller->next_unreached = unreached[controller->price];
        unreached[controller->price] = c;
    }
    for (uint32_t agent = 0; agent < sparsity->agents; agent++)
        market->agents[agent].gives_up = NONE;
    market->queue_length = 0;
    return true;
}

/* Returns whether the controller has room. */
static bool reach(struct market *market, uint32_t controller, uint32_t agent)
{
    market->controllers[controller].reached_from = agent;
    market->queue[market->queue_length++] = controller;
    return market->flow->room[controller] > 0;
}

static bool follow_present_links(struct market *market, uint32_t agent)
{
    const struct sparsity *sparsity = market->flow->sparsity;

    for (uint32_t slot = agent * market->level; slot < (agent + 1) * market->level; slot++)
        if (market->slots[slot].controller != NONE)
            market->controllers[market->slots[slot].controller].known_to = agent;
    for (uint32_t link = sparsity->start[agent]; link < sparsity->start[agent + 1]; link++) {
        struct controller *controller = &market->controllers[sparsity->controller[link]];

        if (controller->known_to != agent && controller->reached_from == NONE &&
            controller->price == market->agents[agent].offer &&
            reach(market, sparsity->controller[link], agent))
            return true;
        controller->known_to = agent;
    }
    return false;
}

/* Relies on the marks that follow_present_links has just left. */
static bool follow_absent_links(struct market *market, uint32_t agent)
{
    uint32_t offer = market->agents[agent].offer;

    if (offer == 0 || offer > market->price_count)
        return false;
    for (uint32_t *at = &market->unreached[offer - 1]; *at != NONE;) {
        uint32_t c = *at;
        struct controller *controller = &market->controllers[c];

        if (controller->reached_from == NONE && controller->known_to == agent) {
            at = &controller->next_unreached;
            continue;
        }
        *at = controller->next_unreached;
        if (controller->reached_from == NONE && reach(market, c, agent))
            return true;
    }
    return false;
}

static bool visit(struct market *market, uint32_t slot)
{
    uint32_t agent = slot / market->level;

    market->agents[agent].gives_up = slot;
    return follow_present_links(market, agent) || follow_absent_links(market, agent);
}

/* Returns whether it reached a controller with room, which is then the last in the queue. */
static bool search(struct market *market, uint32_t wanted_slot)
{
    if (visit(market, wanted_slot))
        return true;
    for (uint32_t at = 0; at < market->queue_length; at++) {
        const struct controller *controller = &market->controllers[market->queue[at]];

        for (uint32_t slot = controller->first_slot; slot != NONE;
             slot = market->slots[slot].next) {
            const struct agent *holder = &market->agents[slot / market->level];

            if (holder->gives_up == NONE &&
                holder->offer == market->slots[slot].cost + controller->price &&
                visit(market, slot))
                return true;
        }
    }
    return false;
}

static void raise_reached(struct market *market)
{
    for (uint32_t agent = 0; agent < market->flow->sparsity->agents; agent++)
        market->agents[agent].offer += market->agents[agent].gives_up != NONE;
    for (uint32_t at = 0; at < market->queue_length; at++)
        if (++market->controllers[market->queue[at]].price == market->price_count)
            market->price_count++;
}

static void augment(struct market *market)
{
    uint32_t controller = market->queue[market->queue_length - 1];

    market->flow->room[controller]--;
    market->flow->shortfall--;
    while (controller != NONE) {
        uint32_t agent = market->controllers[controller].reached_from;
        uint32_t slot = market->agents[agent].gives_up;
        uint32_t left = market->slots[slot].controller;

        if (left != NONE)
            unassign(market, slot);
        assign(market, slot, controller,
               market->agents[agent].offer - market->controllers[controller].price);
        controller = left;
    }
}

static bool fill_slots(struct market *market, const struct srl_progress *progress,
                       struct srl_error *error)
{
    const struct flow *flow = market->flow;
    const uint64_t total = flow->shortfall;

    for (uint32_t slot = 0; flow->shortfall > 0; slot++) {
        while (market->slots[slot].controller == NONE) {
            if (!progress_report(progress, "repairing", total - flow->shortfall, total, error) ||
                !begin_search(market, error))
                return false;
            if (search(market, slot))
                augment(market);
            else
                raise_reached(market);
        }
    }
    return true;
}

static bool store(const struct market *market, struct link_list *added, struct srl_error *error)
{
    struct flow *flow = market->flow;
    const struct sparsity *sparsity = flow->sparsity;

    added->count = 0;
    memset(flow->used, 0, bitset_words(sparsity_links(sparsity)) * sizeof *flow->used);
    for (uint32_t slot = 0; slot < sparsity->agents * market->level; slot++) {
        struct srl_link ends = {slot / market->level, market->slots[slot].controller};
        uint32_t link = sparsity_find(sparsity, ends.agent, ends.controller);

        if (link != NONE)
            bitset_add(flow->used, link);
        else if (!link_list_add(added, ends, 1, error))
            return false;
    }
    return true;
}

bool reroute(struct flow *flow, uint32_t level, struct link_list *added,
             const struct srl_progress *progress, struct srl_error *error)
{
    const struct sparsity *sparsity = flow->sparsity;
    struct market market = {
        .flow = flow,
        .level = level,
        .slots = array_new((size_t)sparsity->agents * level, sizeof *market.slots, error),
        .agents = array_zeroed(sparsity->agents, sizeof *market.agents, error),
        .controllers = array_zeroed(sparsity->controllers, sizeof *market.controllers, error),
        .queue = array_new(sparsity->controllers, sizeof *market.queue, error),
    };
    bool ok = market.slots && market.agents && market.controllers && market.queue;

    if (ok) {
        load(&market, added);
        ok = fill_slots(&market, progress, error) && store(&market, added, error);
    }
    free(market.slots);
    free(market.agents);
    free(market.controllers);
    free(market.unreached);
    free(market.queue);
    return ok;
}
