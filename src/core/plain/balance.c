/*
 * A phase spreads a wave from the excess until it has met enough shortage, and draws that shortage
 * in; then it spreads one back from the shortage, and draws the excess along. Amounts merge as they
 * travel, so a crowd of tiny ones on either side costs one pass, and not one path each.
 */
#include "core/plain/balance.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

/* Multiplying by it makes a backward wave see shortage as excess, and arcs as reversed. */
enum direction {
    FORWARD = 1,
    BACKWARD = -1,
};

enum {
    REACH_GROWTH = 4
};

static int64_t least(int64_t a, int64_t b)
{
    return a < b ? a : b;
}

static int64_t room_along(const struct relaxation *relaxation, const struct arc *arc, int direction)
{
    return direction == FORWARD ? arc->room : relaxation->unit - arc->room;
}

static void wave_add(struct wave *wave, uint32_t node, uint32_t distance)
{
    wave->distance[node] = distance;
    wave->nodes[wave->count++] = node;
}

static void wave_clear(struct wave *wave)
{
    while (wave->count > 0)
        wave->distance[wave->nodes[--wave->count]] = 0;
}

static void start_at_sources(struct wave *wave, struct relaxation *relaxation)
{
    wave_clear(wave);
    for (uint32_t i = 0; i < relaxation->source_count; i++) {
        uint32_t index = relaxation->sources[i];
        struct node *node = &relaxation->nodes[index];

        node->listed = node->side == SIDE_FREE && node->excess > 0;
        if (node->listed) {
            relaxation->sources[wave->count] = index;
            wave_add(wave, index, 1);
        }
    }
    relaxation->source_count = wave->count;
}

static void start_at_shortage(struct wave *wave, const struct wave *region,
                              const struct relaxation *relaxation)
{
    wave_clear(wave);
    for (uint32_t i = 0; i < region->count; i++)
        if (relaxation->nodes[region->nodes[i]].excess < 0)
            wave_add(wave, region->nodes[i], 1);
}

/* Spreads over free nodes, within `region` if given, until it has met `enough`. Returns that sum.
 */
static inline int64_t spread(struct wave *wave, const struct wave *region,
                             const struct relaxation *relaxation, int direction, double enough)
{
    int64_t met = 0;

    for (uint32_t i = 0; i < wave->count && (double)met < enough; i++) {
        const uint32_t tail = wave->nodes[i];
        const struct arc *arc = relaxation->arcs + relaxation->first_arc[tail];
        const struct arc *end = relaxation->arcs + relaxation->first_arc[tail + 1];

        relaxation->effort->work += (uint64_t)(end - arc);
        for (; arc < end; arc++) {
            const struct node *head = &relaxation->nodes[arc->head];

            if (room_along(relaxation, arc, direction) == 0 || wave->distance[arc->head] != 0 ||
                (region ? region->distance[arc->head] == 0 : head->side != SIDE_FREE))
                continue;
            wave_add(wave, arc->head, wave->distance[tail] + 1);
            met -= least(direction * head->excess, 0);
        }
    }
    return met;
}

/* Fills a node's shortage from neighbours' excess, or with `borrow` from any nearer the start. */
static inline void draw(const struct wave *wave, struct relaxation *relaxation, uint32_t node,
                        int direction, bool borrow)
{
    const int64_t *excess = &relaxation->nodes[node].excess;
    struct arc *first = relaxation->arcs + relaxation->first_arc[node];
    struct arc *end = relaxation->arcs + relaxation->first_arc[node + 1];
    struct arc *arc = first;

    for (; arc < end && direction * *excess < 0; arc++) {
        int64_t amount = least(room_along(relaxation, arc, -direction), -direction * *excess);

        if (amount == 0 || wave->distance[arc->head] == 0)
            continue;
        if (!borrow)
            amount = least(amount, direction * relaxation->nodes[arc->head].excess);
        else if (wave->distance[arc->head] >= wave->distance[node])
            continue;
        if (amount > 0)
            relaxation_send(relaxation, node, arc, -direction * amount);
    }
    relaxation->effort->work += (uint64_t)(arc - first);
}

static inline void gather(const struct wave *wave, struct relaxation *relaxation, int direction)
{
    for (uint32_t i = wave->count; i-- > 0;) {
        draw(wave, relaxation, wave->nodes[i], direction, false);
        draw(wave, relaxation, wave->nodes[i], direction, true);
    }
}

enum balance_result balance_raise(struct balance *balance, struct relaxation *relaxation,
                                  int64_t goal)
{
    struct wave *forward = &balance->forward;
    struct wave *backward = &balance->backward;
    double reach = 1; /* how many times the missing amount a wave looks for */

    while (relaxation->bound <= goal) {
        if (!effort_allows(relaxation->effort))
            return BALANCE_STOPPED;
        start_at_sources(forward, relaxation);
        if (spread(forward, NULL, relaxation, FORWARD,
                   reach * (double)(goal + 1 - relaxation->bound)) == 0)
            return BALANCE_BLOCKED;
        gather(forward, relaxation, FORWARD);
        if (relaxation->bound > goal)
            break;
        start_at_shortage(backward, forward, relaxation);
        spread(backward, forward, relaxation, BACKWARD, HUGE_VAL);
        gather(backward, relaxation, BACKWARD);
        reach *= REACH_GROWTH;
    }
    return BALANCE_ABOVE_GOAL;
}

static bool wave_init(struct wave *wave, size_t nodes, struct srl_error *error)
{
    wave->nodes = array_new(nodes, sizeof *wave->nodes, error);
    wave->distance = array_zeroed(nodes, sizeof *wave->distance, error);
    return wave->nodes && wave->distance;
}

bool balance_init(struct balance *balance, size_t nodes, struct srl_error *error)
{
    *balance = (struct balance){0};
    return wave_init(&balance->forward, nodes, error) &&
           wave_init(&balance->backward, nodes, error);
}

void balance_release(struct balance *balance)
{
    free(balance->forward.nodes);
    free(balance->forward.distance);
    free(balance->backward.nodes);
    free(balance->backward.distance);
    *balance = (struct balance){0};
}
