/*
 * Successive shortest paths, with one run of Dijkstra's algorithm for all of them.
 *
 * A tree of tight links grows from every short agent at once. The potential of each node in the
 * forest rises with the clock, and the agenda says when the next link becomes tight. When a tree
 * reaches room, its path is augmented and only the branch that carried it is cut down; the other
 * trees keep their work and grow into the gap. A controller with room never joins a tree, so its
 * potential stays 0, as the optimum requires.
 *
 * Nodes are the agents, then the controllers. An appointment is a lower bound, as the parent may
 * have been cut down since, so each is checked when it comes up. For a node outside the forest it
 * is the time to join; for an agent inside, the time to reach room.
 */
#include "core/repair/forest.h"

#include <math.h>
#include <stdlib.h>

#include "core/repair/agenda.h"

/* A link, seen from one end. */
struct arc {
    uint32_t node; /* the other end */
    uint32_t link;
};

struct node {
    double potential;  /* less the clock, while in the forest */
    struct arc parent; /* in the forest, or the one that its appointment counts on */
};

struct forest {
    struct flow *flow;
    uint32_t agents;
    uint32_t *first_arc; /* of each node */
    struct arc *arcs;
    struct node *nodes;
    uint64_t *inside;
    uint32_t *felled;
    struct agenda agenda;
    double now;
};

static void list_arcs(struct forest *forest)
{
    const struct sparsity *sparsity = forest->flow->sparsity;
    uint32_t *column = forest->first_arc + forest->agents;
    uint32_t end = sparsity_links(sparsity);

    for (uint32_t c = 0; c < sparsity->controllers; c++)
        column[c] = end += forest->flow->degree[c];
    column[sparsity->controllers] = end;
    for (uint32_t agent = 0; agent < forest->agents; agent++) {
        forest->first_arc[agent] = sparsity->start[agent];
        for (uint32_t link = sparsity->start[agent]; link < sparsity->start[agent + 1]; link++) {
            uint32_t controller = sparsity->controller[link];

            forest->arcs[link] = (struct arc){forest->agents + controller, link};
            forest->arcs[--column[controller]] = (struct arc){agent, link};
        }
    }
}

static bool has_room(const struct forest *forest, uint32_t node)
{
    return node >= forest->agents && forest->flow->room[node - forest->agents] > 0;
}

/* An agent leads on over its unused links, a controller over its used ones. */
static bool leads_on(const struct forest *forest, uint32_t from, uint32_t link)
{
    return bitset_has(forest->flow->used, link) == (from >= forest->agents);
}

/* When a link from inside the forest to outside it becomes tight. */
static double tight_at(const struct forest *forest, uint32_t from, uint32_t to, uint32_t link)
{
    double cost = forest->flow->sparsity->cost[link];
    double time = (from < forest->agents ? cost : -cost) + forest->nodes[to].potential -
                  forest->nodes[from].potential;

    return time > forest->now ? time : forest->now;
}

static bool can_be_parent(const struct forest *forest, struct arc arc)
{
    return bitset_has(forest->inside, arc.node) && leads_on(forest, arc.node, arc.link);
}

static void offer_parent(struct forest *forest, uint32_t node, struct arc parent)
{
    double time = tight_at(forest, parent.node, node, parent.link);

    if (time < agenda_time(&forest->agenda, node)) {
        forest->nodes[node].parent = parent;
        agenda_set(&forest->agenda, node, time, false);
    }
}

static void seek_parent(struct forest *forest, uint32_t node)
{
    for (uint32_t at = forest->first_arc[node]; at < forest->first_arc[node + 1]; at++)
        if (can_be_parent(forest, forest->arcs[at]))
            offer_parent(forest, node, forest->arcs[at]);
}

/* When an agent in the forest first reaches room, and over which arc; infinity if never. */
static double nearest_room(const struct forest *forest, uint32_t agent, struct arc *nearest)
{
    struct bit_walk unused = flow_links(forest->flow, agent, false);
    double earliest = HUGE_VAL;

    for (uint32_t link; bit_walk_next(&unused, &link);) {
        struct arc arc = forest->arcs[link];
        double time =
            has_room(forest, arc.node) ? tight_at(forest, agent, arc.node, link) : earliest;

        if (time < earliest) {
            earliest = time;
            *nearest = arc;
        }
    }
    return earliest;
}

static void seek_room(struct forest *forest, uint32_t agent)
{
    struct arc nearest;
    double time = nearest_room(forest, agent, &nearest);

    if (time < HUGE_VAL)
        agenda_set(&forest->agenda, agent, time, true);
}

static void join(struct forest *forest, uint32_t node)
{
    forest->nodes[node].potential -= forest->now;
    bitset_add(forest->inside, node);
    for (uint32_t at = forest->first_arc[node]; at < forest->first_arc[node + 1]; at++) {
        struct arc arc = forest->arcs[at];

        if (!bitset_has(forest->inside, arc.node) && leads_on(forest, node, arc.link) &&
            !has_room(forest, arc.node))
            offer_parent(forest, arc.node, (struct arc){node, arc.link});
    }
    if (node < forest->agents)
        seek_room(forest, node);
}

/* Takes a node and all below it out of the forest, and looks for other parents for them. */
static void fell(struct forest *forest, uint32_t top)
{
    uint32_t count = 0;

    forest->felled[count++] = top;
    for (uint32_t i = 0; i < count; i++) {
        uint32_t node = forest->felled[i];

        bitset_remove(forest->inside, node);
        forest->nodes[node].potential += forest->now;
        agenda_cancel(&forest->agenda, node);
        for (uint32_t at = forest->first_arc[node]; at < forest->first_arc[node + 1]; at++) {
            struct arc arc = forest->arcs[at];

            if (bitset_has(forest->inside, arc.node) &&
                forest->nodes[arc.node].parent.link == arc.link)
                forest->felled[count++] = arc.node;
        }
    }
    for (uint32_t i = 0; i < count; i++)
        seek_parent(forest, forest->felled[i]);
}

static void augment(struct forest *forest, uint32_t agent, struct arc to_room)
{
    struct flow *flow = forest->flow;
    uint32_t root = agent;
    uint32_t branch = NONE;

    bitset_add(flow->used, to_room.link);
    for (struct arc up; (up = forest->nodes[root].parent).link != NONE; root = up.node) {
        if (root < forest->agents)
            bitset_remove(flow->used, up.link);
        else
            bitset_add(flow->used, up.link);
        branch = root;
    }

    flow->shortfall--;
    if (--flow->need[root] == 0)
        fell(forest, root);
    else if (branch != NONE)
        fell(forest, branch);
    if (--flow->room[to_room.node - forest->agents] == 0)
        seek_parent(forest, to_room.node);
    if (bitset_has(forest->inside, agent))
        seek_room(forest, agent);
}

static void keep_appointment(struct forest *forest, uint32_t node)
{
    struct arc arc = forest->nodes[node].parent;

    if (bitset_has(forest->inside, node)) {
        if (nearest_room(forest, node, &arc) <= forest->now)
            augment(forest, node, arc);
        else
            seek_room(forest, node);
    } else if (can_be_parent(forest, arc) &&
               tight_at(forest, arc.node, node, arc.link) <= forest->now) {
        join(forest, node);
    } else {
        seek_parent(forest, node);
    }
}

static bool grow(struct forest *forest, const struct srl_progress *progress,
                 struct srl_error *error)
{
    const struct flow *flow = forest->flow;
    const uint64_t total = flow->shortfall;
    struct appointment next;

    list_arcs(forest);
    for (uint32_t agent = 0; agent < forest->agents; agent++) {
        forest->nodes[agent].parent.link = NONE;
        if (flow->need[agent] > 0)
            join(forest, agent);
    }
    for (uint64_t step = 0; flow->shortfall > 0; step++) {
        if (step % PROGRESS_STRIDE == 0 &&
            !progress_report(progress, "repairing", total - flow->shortfall, total, error))
            return false;
        if (!agenda_pop(&forest->agenda, &next))
            return fail(error, SRL_ERROR_LIMIT,
                        "the costs are too large to add up; scale them down");
        forest->now = next.time;
        keep_appointment(forest, next.item);
    }
    return true;
}

bool forest_complete_flow(struct flow *flow, const struct srl_progress *progress,
                          struct srl_error *error)
{
    const struct sparsity *sparsity = flow->sparsity;
    const uint32_t nodes = sparsity->agents + sparsity->controllers;
    struct forest forest = {
        .flow = flow,
        .agents = sparsity->agents,
        .first_arc = array_new((size_t)nodes + 1, sizeof *forest.first_arc, error),
        .arcs = array_new((size_t)sparsity_links(sparsity) * 2, sizeof *forest.arcs, error),
        .nodes = array_zeroed(nodes, sizeof *forest.nodes, error),
        .inside = bitset_new(nodes, error),
        .felled = array_new(nodes, sizeof *forest.felled, error),
    };
    bool ok = forest.first_arc && forest.arcs && forest.nodes && forest.inside && forest.felled &&
              agenda_init(&forest.agenda, nodes, error) && grow(&forest, progress, error);

    free(forest.first_arc);
    free(forest.arcs);
    free(forest.nodes);
    free(forest.inside);
    free(forest.felled);
    agenda_release(&forest.agenda);
    return ok;
}
