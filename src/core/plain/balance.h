/* Raising a relaxation's bound, by moving excess from the free nodes that have it to those short.
 */
#ifndef CORE_BALANCE_H
#define CORE_BALANCE_H

#include "core/plain/relaxation.h"

/* The nodes that a breadth-first search has reached. */
struct wave {
    uint32_t *nodes;
    uint32_t count;
    uint32_t *distance; /* for every node, from 1; 0 when not reached */
};

struct balance {
    struct wave forward;
    struct wave backward;
};

enum balance_result {
    BALANCE_ABOVE_GOAL,
    /* No flow does better. The forward wave and the inside are a cheapest set at this price. */
    BALANCE_BLOCKED,
    BALANCE_STOPPED, /* the effort allows no more */
};

/* Prepares for relaxations of up to so many nodes. Release it even on failure. */
bool balance_init(struct balance *balance, size_t nodes, struct srl_error *error);

/* Works near the excess, so a small change to a balanced flow takes little time to mend. */
enum balance_result balance_raise(struct balance *balance, struct relaxation *relaxation,
                                  int64_t goal);

void balance_release(struct balance *balance);

#endif
