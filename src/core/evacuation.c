/*
 * Call the slack of a set of controllers its seats, less the agents that have no link outside it.
 * A controller is critical exactly when some set around it has less slack than it has seats.
 *
 * So one that is not critical lies in no set that could condemn a smaller or equal one, and may
 * take any number of agents from then on. Going from the largest down, and in scattered order
 * among equals, such drains soon lie everywhere and the searches stay short. A search that fails
 * has found a set and its slack, which decides every member with more seats than that.
 */
#include "core/evacuation.h"

#include <stdlib.h>

enum {
    CONTROLLERS_PER_REPORT = 256
};

/* An agent on an augmenting path. */
struct step {
    uint32_t controller; /* the one that it would leave */
    uint32_t seat;
    uint32_t link; /* the next to try */
};

/* A round of depth-first searches looks at each seat at most once, as in Pothen and Fan's. */
struct evacuation {
    struct seating *seating;
    uint8_t *standing;
    uint32_t *seats_tried; /* of each controller, in this round */
    uint32_t *reached;     /* the controllers with any */
    uint32_t reached_count;
    struct step *path;
};

struct turn {
    uint64_t priority;
    uint32_t controller;
};

/* Seats the agent at a controller other than `closed`, if one of its own has room. */
static bool take_room(struct evacuation *evacuation, uint32_t agent, uint32_t closed)
{
    const struct sparsity *sparsity = evacuation->seating->sparsity;

    for (uint32_t link = sparsity->start[agent]; link < sparsity->start[agent + 1]; link++) {
        uint32_t controller = sparsity->controller[link];

        if (evacuation->standing[controller] == STANDING_DRAIN)
            return true;
        if (controller != closed && seating_has_room(evacuation->seating, controller)) {
            seating_add(evacuation->seating, controller, agent);
            return true;
        }
    }
    return false;
}

static struct step step_from(const struct seating *seating, uint32_t controller, uint32_t place)
{
    uint32_t seat = seating->first_seat[controller] + place;

    return (struct step){controller, seat, seating->sparsity->start[seating->holder[seat]]};
}

/* Finds an untried seat that the agent of `step` could take, and describes its holder in `next`. */
static bool displace(struct evacuation *evacuation, struct step *step, uint32_t closed,
                     struct step *next)
{
    const struct seating *seating = evacuation->seating;
    const uint32_t end = seating->sparsity->start[seating->holder[step->seat] + 1];

    for (; step->link < end; step->link++) {
        uint32_t controller = seating->sparsity->controller[step->link];

        if (controller == closed || controller == step->controller ||
            evacuation->standing[controller] == STANDING_ALWAYS_FULL ||
            evacuation->seats_tried[controller] == seating->load[controller])
            continue;
        if (evacuation->seats_tried[controller] == 0)
            evacuation->reached[evacuation->reached_count++] = controller;
        *next = step_from(seating, controller, evacuation->seats_tried[controller]++);
        return true;
    }
    return false;
}

/* Finds another seat for the agent at a place of `closed`, moving other agents as needed. */
static bool move_out(struct evacuation *evacuation, uint32_t closed, uint32_t place)
{
    uint32_t *holder = evacuation->seating->holder;
    struct step *path = evacuation->path;
    size_t last = 0;

    path[0] = step_from(evacuation->seating, closed, place);
    for (; !take_room(evacuation, holder[path[last].seat], closed); last++)
        while (!displace(evacuation, &path[last], closed, &path[last + 1]))
            if (last-- == 0)
                return false;
    for (; last > 0; last--)
        holder[path[last].seat] = holder[path[last - 1].seat];
    return true;
}

/* Tries once to move each agent out of `closed`, and tells whether any left. */
static bool run_round(struct evacuation *evacuation, uint32_t closed)
{
    uint32_t *seats = evacuation->seating->holder + evacuation->seating->first_seat[closed];
    uint32_t *load = &evacuation->seating->load[closed];
    const uint32_t before = *load;

    while (evacuation->reached_count > 0)
        evacuation->seats_tried[evacuation->reached[--evacuation->reached_count]] = 0;
    for (uint32_t place = before; place-- > 0;)
        if (move_out(evacuation, closed, place))
            seats[place] = seats[--*load];
    return *load < before;
}

static void decide(struct evacuation *evacuation, uint32_t closed)
{
    const struct seating *seating = evacuation->seating;

    while (seating->load[closed] > 0 && run_round(evacuation, closed))
        continue;
    if (seating->load[closed] == 0) {
        evacuation->standing[closed] = STANDING_DRAIN;
        return;
    }

    uint32_t slack = seating_capacity(seating, closed) - seating->load[closed];
    evacuation->standing[closed] = STANDING_NEEDED;
    for (uint32_t i = 0; i < evacuation->reached_count; i++)
        if (seating_capacity(seating, evacuation->reached[i]) > slack)
            evacuation->standing[evacuation->reached[i]] = STANDING_NEEDED;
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
        .seats_tried = array_zeroed(sparsity->controllers, sizeof(uint32_t), error),
        .reached = array_new(sparsity->controllers, sizeof(uint32_t), error),
        .path = array_new((size_t)sparsity->agents + 1, sizeof(struct step), error),
    };
    bool ok = turns && evacuation.seats_tried && evacuation.reached && evacuation.path;

    evacuation.standing = standing;
    if (ok)
        order_turns(&evacuation, turns);
    for (uint32_t i = 0; ok && i < count; i++) {
        if (standing[turns[i].controller] == STANDING_UNDECIDED)
            decide(&evacuation, turns[i].controller);
        if (i % CONTROLLERS_PER_REPORT == 0 || evacuation.reached_count > CONTROLLERS_PER_REPORT)
            ok = progress_report(progress, "finding critical controllers", i, count, error);
    }
    free(turns);
    free(evacuation.seats_tried);
    free(evacuation.reached);
    free(evacuation.path);
    return ok;
}
