/*
 * Critical links and controllers, from one maximum matching. A link of it is critical unless its
 * agent could do without: by giving way to an agent that is not served, by moving towards room, or
 * by moving round a cycle. A controller with no path to room is critical, and one with a path and
 * one seat is not. Only the rest need a search.
 */
#include <stdlib.h>

#include <srl/analysis.h>

#include "core/critical/components.h"
#include "core/critical/evacuation.h"
#include "core/pattern.h"

/* The agent's link in the matching, if no other link of its own could replace it; else NONE. */
static uint32_t irreplaceable_link(const struct flow *flow, const uint32_t *component,
                                   uint32_t agent)
{
    const uint32_t *controller = flow->sparsity->controller;
    struct bit_walk links = flow_links(flow, agent, true);
    uint32_t used;

    if (!bit_walk_next(&links, &used))
        return NONE;
    links = flow_links(flow, agent, false);
    for (uint32_t link; bit_walk_next(&links, &link);) {
        uint32_t other = component[controller[link]];

        if (other == COMPONENT_WITH_ROOM || other == component[controller[used]])
            return NONE;
    }
    return used;
}

static bool list_links(struct srl_critical *critical, const struct flow *flow,
                       const uint32_t *component, struct srl_error *error)
{
    const struct sparsity *sparsity = flow->sparsity;
    uint64_t *can_give_way = bitset_new(sparsity->agents, error);
    struct link_list list = {0};
    bool ok = can_give_way != NULL;

    for (uint32_t i = 0; ok && i < flow->cut_count; i++)
        bitset_add(can_give_way, flow->cut[i]);
    for (uint32_t agent = 0; ok && agent < sparsity->agents; agent++) {
        uint32_t link =
            bitset_has(can_give_way, agent) ? NONE : irreplaceable_link(flow, component, agent);

        if (link != NONE)
            ok = link_list_add(&list, (struct srl_link){agent, sparsity->controller[link]}, 1,
                               error);
    }
    critical->links = list.links;
    critical->link_count = list.count;
    free(can_give_way);
    return ok;
}

static enum standing first_standing(const struct seating *seating, const uint32_t *component,
                                    uint32_t controller)
{
    uint32_t seats = seating_capacity(seating, controller);

    if (seats > 0 && component[controller] != COMPONENT_WITH_ROOM)
        return STANDING_ALWAYS_FULL;
    return seats > 1 ? STANDING_UNDECIDED : STANDING_SPARE;
}

static bool is_critical(enum standing standing)
{
    return standing == STANDING_ALWAYS_FULL || standing == STANDING_NEEDED;
}

static bool collect_controllers(struct srl_critical *critical, const uint8_t *standing,
                                uint32_t controllers, struct srl_error *error)
{
    size_t count = 0;

    for (uint32_t c = 0; c < controllers; c++)
        count += is_critical(standing[c]);
    critical->controllers = array_new(count, sizeof *critical->controllers, error);
    if (!critical->controllers)
        return false;
    for (uint32_t c = 0; c < controllers; c++)
        if (is_critical(standing[c]))
            critical->controllers[critical->controller_count++] = c;
    return true;
}

static bool list_controllers(struct srl_critical *critical, struct seating *seating,
                             const uint32_t *component, const struct srl_progress *progress,
                             struct srl_error *error)
{
    const uint32_t controllers = seating->sparsity->controllers;
    uint8_t *standing = array_new(controllers, sizeof *standing, error);

    if (!standing)
        return false;
    for (uint32_t c = 0; c < controllers; c++)
        standing[c] = (uint8_t)first_standing(seating, component, c);

    bool ok = evacuate_controllers(seating, standing, progress, error) &&
              collect_controllers(critical, standing, controllers, error);
    free(standing);
    return ok;
}

struct srl_critical *srl_critical_find(const struct srl_pattern *pattern,
                                       const struct srl_progress *progress, struct srl_error *error)
{
    struct srl_critical *critical = array_zeroed(1, sizeof *critical, error);
    struct flow flow = {0};
    struct seating seating = {0};
    bool seated = critical && flow_init(&flow, &pattern->sparsity, error) &&
                  flow_solve(&flow, 1, FLOW_MAXIMUM, progress, error) &&
                  seating_init(&seating, &flow, error);
    uint32_t *component = seated ? components_find(&seating, error) : NULL;
    bool ok = component && list_links(critical, &flow, component, error) &&
              list_controllers(critical, &seating, component, progress, error);

    free(component);
    seating_release(&seating);
    flow_release(&flow);
    if (ok)
        return critical;
    srl_critical_free(critical);
    return NULL;
}

void srl_critical_free(struct srl_critical *critical)
{
    if (!critical)
        return;
    free(critical->links);
    free(critical->controllers);
    free(critical);
}
