/* Slow, plain answers for small patterns, by methods that share nothing with the solver. */
#ifndef TESTS_ORACLE_H
#define TESTS_ORACLE_H

#include "core/sparsity.h"

enum {
    ORACLE_MOST = 16 /* agents, and controllers */
};

/* What each link would cost: 0 if present, infinity if it may not be added. */
struct prices {
    double of[ORACLE_MOST][ORACLE_MOST];
};

/* Present links cost 0, and all others `absent`. */
struct prices prices_of(const struct sparsity *sparsity, double absent);

/* These two try every group of agents. */
int32_t oracle_strong_resilience(const struct sparsity *sparsity);
uint32_t oracle_rank(const struct sparsity *sparsity);

/* Whether the agents in a bit mask are short at a level. */
bool oracle_is_short(const struct sparsity *sparsity, uint32_t group, uint32_t level);

/* The least cost of a level by Bellman-Ford on the complete graph; infinity if impossible. */
double oracle_repair_cost(const struct sparsity *sparsity, const struct prices *prices,
                          uint32_t level);

#endif
