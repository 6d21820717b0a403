/*
 * The bound is concave in the price, and each blocked flow gives a line above it. The price moves
 * to where the known lines leave hope, until the bound reaches the target or a rising and a falling
 * line cross below it. The two sets behind those lines then disagree about some controller, and
 * the search tries it both kept and not.
 */
#include "core/branching.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

enum verdict {
    VERDICT_PROVEN,
    VERDICT_OPEN,
    VERDICT_STOPPED,
};

/* A bound above this proves the target, as sizes are whole. */
static int64_t goal(const struct branching *branching)
{
    return ((int64_t)branching->target - 1) * branching->relaxation->unit;
}

static int64_t height(const struct line *line, int64_t price)
{
    return line->cost + line->slope * price;
}

/* The i-th node of the cheapest set that the last blocked flow has shown. */
static uint32_t cheapest_member(const struct branching *branching, uint32_t i)
{
    const struct wave *wave = &branching->balance.forward;

    return i < wave->count ? wave->nodes[i] : branching->relaxation->inside[i - wave->count];
}

static uint32_t cheapest_count(const struct branching *branching)
{
    return branching->balance.forward.count + branching->relaxation->inside_count;
}

static void offer_cheapest(struct branching *branching)
{
    const struct relaxation *relaxation = branching->relaxation;
    const uint32_t count = cheapest_count(branching);
    uint32_t *members = branching->members;
    uint32_t agents = 0;

    for (uint32_t i = 0, back = count; i < count; i++) {
        uint32_t node = cheapest_member(branching, i);

        members[node < relaxation->agents ? agents++ : --back] = relaxation->origin[node];
    }
    cut_try_split(branching->cut, members, agents, members + agents, count - agents);
    if (branching->cut->size < branching->target)
        branching->target = branching->cut->size;
}

/* Keeps the cheapest set as the rising or the falling line, and tries the latter as a cut. */
static void learn_line(struct branching *branching)
{
    const struct relaxation *relaxation = branching->relaxation;
    const struct wave *wave = &branching->balance.forward;
    int64_t slope = 1;

    for (uint32_t i = 0; i < cheapest_count(branching); i++)
        slope -= relaxation->nodes[cheapest_member(branching, i)].weight;

    struct line *line = slope > 0 ? &branching->rising : &branching->falling;
    line->slope = slope;
    line->cost = relaxation->bound - slope * relaxation->price;
    line->count = wave->count;
    memcpy(line->nodes, wave->nodes, wave->count * sizeof *wave->nodes);
    if (slope <= 0)
        offer_cheapest(branching);
}

/* Finds a price at which both lines, as far as they are known, are above the goal. */
static bool promising_price(const struct branching *branching, int64_t *price)
{
    const struct line *rising = &branching->rising;
    const struct line *falling = &branching->falling;
    const int64_t aim = goal(branching) + branching->relaxation->unit;

    if (falling->slope == 0) {
        *price = (aim - rising->cost + rising->slope - 1) / rising->slope;
        return true;
    }
    if (rising->slope == 0) {
        *price = (falling->cost - aim) / -falling->slope;
        return true;
    }
    *price = (falling->cost - rising->cost) / (rising->slope - falling->slope);
    return height(rising, *price) > goal(branching) && height(falling, *price) > goal(branching);
}

/* Bounds the present subproblem. Raises `best` to the highest bound that fell short. */
static enum verdict evaluate(struct branching *branching, bool change_price, int64_t *best)
{
    struct relaxation *relaxation = branching->relaxation;

    /* A slope of 0 stands for no line: such a set is a cut that lowers the target to its cost. */
    branching->rising.slope = branching->falling.slope = 0;
    for (;;) {
        enum balance_result result =
            balance_raise(&branching->balance, relaxation, goal(branching));
        int64_t price;

        if (result != BALANCE_BLOCKED)
            return result == BALANCE_STOPPED ? VERDICT_STOPPED : VERDICT_PROVEN;
        if (relaxation->bound > *best)
            *best = relaxation->bound;
        learn_line(branching);
        if (relaxation->bound > goal(branching))
            return VERDICT_PROVEN;
        if (!change_price || !promising_price(branching, &price))
            return VERDICT_OPEN;
        relaxation_set_price(relaxation, price);
    }
}

/* How firmly a node is tied to what is inside, or is in both lines' sets. */
static uint64_t attachment(const struct branching *branching, uint32_t node)
{
    const struct relaxation *relaxation = branching->relaxation;
    uint64_t sum = 1;

    for (uint32_t i = relaxation->first_arc[node]; i < relaxation->first_arc[node + 1]; i++) {
        uint32_t head = relaxation->arcs[i].head;
        uint64_t votes = branching->votes[head];

        sum += relaxation->nodes[head].side == SIDE_INSIDE ? 1024 : votes == 2 ? 64 : votes;
    }
    return sum;
}

/* The best attached of the controllers in just one of the two sets; failing that, an agent. */
static uint32_t choose_node(struct branching *branching)
{
    const struct line *lines[] = {&branching->rising, &branching->falling};
    uint32_t chosen = NONE;
    uint64_t best = 0;

    for (size_t k = 0; k < COUNT_OF(lines); k++)
        for (uint32_t i = 0; i < lines[k]->count; i++)
            branching->votes[lines[k]->nodes[i]]++;
    for (size_t k = 0; k < COUNT_OF(lines); k++) {
        for (uint32_t i = 0; i < lines[k]->count; i++) {
            uint32_t node = lines[k]->nodes[i];

            if (branching->votes[node] != 1)
                continue;

            uint64_t score = node < branching->relaxation->agents ? 0 : attachment(branching, node);
            if (chosen == NONE || score > best) {
                chosen = node;
                best = score;
            }
        }
    }
    for (size_t k = 0; k < COUNT_OF(lines); k++)
        for (uint32_t i = 0; i < lines[k]->count; i++)
            branching->votes[lines[k]->nodes[i]] = 0;
    return chosen;
}

/* Moves on to the next subproblem that is not yet tried, and returns its depth, or 0 for none. */
static uint32_t backtrack(struct branching *branching, uint32_t depth)
{
    for (; depth > 0; depth--) {
        uint32_t node = branching->decisions[depth - 1];
        bool was_inside = branching->relaxation->nodes[node].side == SIDE_INSIDE;

        relaxation_unfix(branching->relaxation, node);
        if (was_inside) {
            relaxation_fix(branching->relaxation, node, SIDE_OUTSIDE);
            break;
        }
    }
    return depth;
}

/* Splits an open problem, depth first, and tells whether all its parts were proven. */
static bool branch(struct branching *branching, uint64_t limit)
{
    struct relaxation *relaxation = branching->relaxation;
    const int64_t price = relaxation->price;
    enum verdict verdict = VERDICT_OPEN;
    uint32_t depth = 0;
    int64_t best = 0;

    for (; limit > 0 && verdict != VERDICT_STOPPED; limit--) {
        if (verdict == VERDICT_OPEN) {
            branching->decisions[depth] = choose_node(branching);
            relaxation_fix(relaxation, branching->decisions[depth++], SIDE_INSIDE);
        } else if ((depth = backtrack(branching, depth)) == 0) {
            break;
        }
        verdict = evaluate(branching, true, &best);
    }

    bool proven = verdict == VERDICT_PROVEN && depth == 0;
    while (depth > 0)
        relaxation_unfix(relaxation, branching->decisions[--depth]);
    relaxation_set_price(relaxation, price);
    return proven;
}

bool branching_test(struct branching *branching)
{
    int64_t best = 0;

    return evaluate(branching, false, &best) == VERDICT_PROVEN;
}

uint32_t branching_search(struct branching *branching, uint32_t agent, uint64_t limit)
{
    struct relaxation *relaxation = branching->relaxation;
    int64_t best = 0;

    relaxation_fix(relaxation, agent, SIDE_INSIDE);
    enum verdict verdict = evaluate(branching, limit > 0, &best);
    bool proven =
        verdict == VERDICT_PROVEN || (verdict == VERDICT_OPEN && branch(branching, limit));
    relaxation_unfix(relaxation, agent);

    if (proven || best > goal(branching))
        return branching->target;
    return (uint32_t)((best + relaxation->unit - 1) / relaxation->unit);
}

bool branching_init(struct branching *branching, struct relaxation *relaxation, struct cut *cut,
                    struct srl_error *error)
{
    const size_t nodes = (size_t)cut->group.sparsity->agents + cut->group.sparsity->controllers;

    *branching = (struct branching){
        .relaxation = relaxation,
        .cut = cut,
        .rising.nodes = array_new(nodes, sizeof(uint32_t), error),
        .falling.nodes = array_new(nodes, sizeof(uint32_t), error),
        .decisions = array_new(nodes, sizeof *branching->decisions, error),
        .members = array_new(nodes, sizeof *branching->members, error),
        .votes = array_zeroed(nodes, sizeof *branching->votes, error),
    };
    return branching->rising.nodes && branching->falling.nodes && branching->decisions &&
           branching->members && branching->votes &&
           balance_init(&branching->balance, nodes, error);
}

void branching_release(struct branching *branching)
{
    balance_release(&branching->balance);
    free(branching->rising.nodes);
    free(branching->falling.nodes);
    free(branching->decisions);
    free(branching->members);
    free(branching->votes);
    *branching = (struct branching){0};
}
