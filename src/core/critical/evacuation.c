/*
 * Call the slack of a set of controllers its seats, less the agents that have no link outside it.
 * A controller is critical exactly when some set around it has less slack than it has seats.
 *
 * So one that is not critical lies in no set that could condemn a smaller or equal one, and may
 * take any number of agents from then on. Going from the largest down, and in scattered order
 * among equals, such drains soon lie everywhere and the searches stay short. A search that fails
 * has found a set and its slack, which decides every member with more seats than that. The
 * largest such set is remembered, so that the searches around it need not cross it again.
 */
#include "core/critical/evacuation.h"

#include <stdlib.h>
#include <string.h>

enum {
    CONTROLLERS_PER_REPORT = 256
};

/* An agent on an augmenting path. */
struct step {
    uint32_t controller; /* the one that it would leave */
    uint32_t seat;
    uint32_t link; /* the next to try */
};

/* What a round, which is a phase of Dinic's method, knows of a controller. */
struct mark {
    uint32_t distance; /* from the closed controller, which has 1; 0 when not reached */
    uint32_t seats_tried;
};

struct evacuation {
    struct seating *seating;
    uint8_t *standing;
    uint32_t closed; /* the controller being emptied */
    struct mark *marks;
    uint32_t *reached;
    uint32_t reached_count;
    struct step *path;
    uint64_t *tight; /* the largest set that a failed search has found */
    uint32_t tight_count;
    uint32_t tight_slack;
    bool avoid_tight;
};

struct turn {
    uint64_t priority;
    uint32_t controller;
};

static bool is_exit(const struct evacuation *evacuation, uint32_t controller)
{
    return evacuation->standing[controller] == STANDING_DRAIN ||
           (controller != evacuation->closed && seating_has_room(evacuation->seating, controller));
}

static void reach(struct evacuation *evacuation, uint32_t controller, uint32_t distance)
{
    evacuation->marks[controller].distance = distance;
    evacuation->reached[evacuation->reached_count++] = controller;
}

/* Tells whether the agent has a link to an exit. If not, its controllers have been reached. */
static bool look_around(struct evacuation *evacuation, uint32_t agent, uint32_t distance)
{
    const struct sparsity *sparsity = evacuation->seating->sparsity;

    for (uint32_t link = sparsity->start[agent]; link < sparsity->start[agent + 1]; link++) {
        uint32_t controller = sparsity->controller[link];

        if (evacuation->marks[controller].distance != 0 ||
            evacuation->standing[controller] == STANDING_ALWAYS_FULL)
            continue;
        if (is_exit(evacuation, controller))
            return true;
        if (!evacuation->avoid_tight || !bitset_has(evacuation->tight, controller))
            reach(evacuation, controller, distance);
    }
    return false;
}

/* Searches breadth first, until it has met as many agents beside an exit as must move. */
static bool find_exits(struct evacuation *evacuation)
{
    const struct seating *seating = evacuation->seating;
    const uint32_t wanted = seating->load[evacuation->closed];
    uint32_t found = 0;

    while (evacuation->reached_count > 0)
        evacuation->marks[evacuation->reached[--evacuation->reached_count]] = (struct mark){0};
    reach(evacuation, evacuation->closed, 1);
    for (uint32_t i = 0; i < evacuation->reached_count && found < wanted; i++) {
        const uint32_t controller = evacuation->reached[i];
        const uint32_t *holders = seating->holder + seating->first_seat[controller];

        for (uint32_t place = 0; place < seating->load[controller]; place++)
            found +=
                look_around(evacuation, holders[place], evacuation->marks[controller].distance + 1);
    }
    return found > 0;
}

static bool take_exit(struct evacuation *evacuation, uint32_t agent)
{
    const struct sparsity *sparsity = evacuation->seating->sparsity;

    for (uint32_t link = sparsity->start[agent]; link < sparsity->start[agent + 1]; link++) {
        uint32_t controller = sparsity->controller[link];

        if (!is_exit(evacuation, controller))
            continue;
        if (evacuation->standing[controller] != STANDING_DRAIN)
            seating_add(evacuation->seating, controller, agent);
        return true;
    }
    return false;
}

static struct step step_from(const struct seating *seating, uint32_t controller, uint32_t place)
{
    uint32_t seat = seating->first_seat[controller] + place;

    return (struct step){controller, seat, seating->sparsity->start[seating->holder[seat]]};
}

/* Finds an untried seat one step further out for the agent of `step`; its holder is `next`. */
static bool displace(struct evacuation *evacuation, struct step *step, struct step *next)
{
    const struct seating *seating = evacuation->seating;
    const uint32_t end = seating->sparsity->start[seating->holder[step->seat] + 1];
    const uint32_t further = evacuation->marks[step->controller].distance + 1;

    for (; step->link < end; step->link++) {
        uint32_t controller = seating->sparsity->controller[step->link];
        struct mark *mark = &evacuation->marks[controller];

        if (mark->distance == further && mark->seats_tried < seating->load[controller]) {
            *next = step_from(seating, controller, mark->seats_tried++);
            return true;
        }
    }
    return false;
}

/* Finds another seat for the agent at a place of the closed controller, moving others along. */
static bool move_out(struct evacuation *evacuation, uint32_t place)
{
    uint32_t *holder = evacuation->seating->holder;
    struct step *path = evacuation->path;
    size_t last = 0;

    path[0] = step_from(evacuation->seating, evacuation->closed, place);
    for (; !take_exit(evacuation, holder[path[last].seat]); last++)
        while (!displace(evacuation, &path[last], &path[last + 1]))
            if (last-- == 0)
                return false;
    for (; last > 0; last--)
        holder[path[last].seat] = holder[path[last - 1].seat];
    return true;
}

/* Moves out as many agents as can go, and returns how many are left. */
static uint32_t move_all_out(struct evacuation *evacuation, bool avoid_tight)
{
    struct seating *seating = evacuation->seating;
    uint32_t *holders = seating->holder + seating->first_seat[evacuation->closed];
    uint32_t *load = &seating->load[evacuation->closed];

    evacuation->avoid_tight = avoid_tight;
    while (find_exits(evacuation))
        for (uint32_t place = *load; place-- > 0;)
            if (move_out(evacuation, place))
                holders[place] = holders[--*load];
    return *load;
}

/* The controllers just reached lie in a set with at most this slack. */
static void condemn_reached(struct evacuation *evacuation, uint32_t slack)
{
    for (uint32_t i = 0; i < evacuation->reached_count; i++)
        if (seating_capacity(evacuation->seating, evacuation->reached[i]) > slack)
            evacuation->standing[evacuation->reached[i]] = STANDING_NEEDED;
}

static void remember_reached(struct evacuation *evacuation, uint32_t slack)
{
    memset(evacuation->tight, 0,
           bitset_words(evacuation->seating->sparsity->controllers) * sizeof *evacuation->tight);
    for (uint32_t i = 0; i < evacuation->reached_count; i++)
        bitset_add(evacuation->tight, evacuation->reached[i]);
    evacuation->tight_count = evacuation->reached_count;
    evacuation->tight_slack = slack;
}

static void decide(struct evacuation *evacuation, uint32_t controller)
{
    const uint32_t seats = seating_capacity(evacuation->seating, controller);

    evacuation->closed = controller;
    if (evacuation->tight_count > 0 && evacuation->tight_slack < seats) {
        uint32_t left = move_all_out(evacuation, true);

        /* The tight set could take no more of them than its slack. */
        if (left > evacuation->tight_slack) {
            condemn_reached(evacuation, seats - left + evacuation->tight_slack);
            return;
        }
    }

    uint32_t left = move_all_out(evacuation, false);
    if (left == 0) {
        evacuation->standing[controller] = STANDING_DRAIN;
        return;
    }
    condemn_reached(evacuation, seats - left);
    if (evacuation->reached_count > evacuation->tight_count)
        remember_reached(evacuation, seats - left);
}

static int compare_turns(const void *left, const void *right)
{
    uint64_t a = ((const struct turn *)left)->priority;
    uint64_t b = ((const struct turn *)right)->priority;

    return (a < b) - (a > b);
}

static void order_turns(const struct evacuation *evacuation, struct turn *turns)
{
    const struct seating *seating = evacuation->seating;
    size_t count = 0;

    for (uint32_t c = 0; c < seating->sparsity->controllers; c++) {
        uint32_t scattered = c * UINT32_C(2654435761);

        scattered = (scattered ^ scattered >> 16) * UINT32_C(2654435761);
        if (evacuation->standing[c] == STANDING_UNDECIDED)
            turns[count++] =
                (struct turn){(uint64_t)seating_capacity(seating, c) << 32 | scattered, c};
    }
    qsort(turns, count, sizeof *turns, compare_turns);
}

bool evacuate_controllers(struct seating *seating, uint8_t *standing,
                          const struct srl_progress *progress, struct srl_error *error)
{
    const struct sparsity *sparsity = seating->sparsity;
    uint32_t count = 0;

    for (uint32_t c = 0; c < sparsity->controllers; c++)
        count += standing[c] == STANDING_UNDECIDED;
    if (count == 0)
        return true;

    struct turn *turns = array_new(count, sizeof *turns, error);
    struct evacuation evacuation = {
        .seating = seating,
        .marks = array_zeroed(sparsity->controllers, sizeof(struct mark), error),
        .tight = bitset_new(sparsity->controllers, error),
        .reached = array_new(sparsity->controllers, sizeof(uint32_t), error),
        .path = array_new((size_t)sparsity->controllers + 1, sizeof(struct step), error),
    };
    bool ok =
        turns && evacuation.marks && evacuation.tight && evacuation.reached && evacuation.path;

    evacuation.standing = standing;
    if (ok)
        order_turns(&evacuation, turns);
    for (uint32_t i = 0; ok && i < count; i++) {
        if (standing[turns[i].controller] != STANDING_UNDECIDED)
            continue;
        decide(&evacuation, turns[i].controller);
        if (i % CONTROLLERS_PER_REPORT == 0 || evacuation.reached_count > CONTROLLERS_PER_REPORT)
            ok = progress_report(progress, "finding critical controllers", i, count, error);
    }
    free(turns);
    free(evacuation.marks);
    free(evacuation.tight);
    free(evacuation.reached);
    free(evacuation.path);
    return ok;
}
