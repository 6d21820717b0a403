/* Patterns for tests. Agents and controllers are named "1", "2", ... */
#ifndef TESTS_PATTERNS_H
#define TESTS_PATTERNS_H

#include "core/pattern.h"
#include "tests/unit/support/random.h"

/* From rows of 0 and 1 with spaces between, as in "110 011". */
struct srl_pattern *pattern_from_rows(const char *rows);

/* From a list of links, which it releases. */
struct srl_pattern *pattern_from_links(uint32_t agents, uint32_t controllers,
                                       struct link_list *links);

/* Adds a link of cost 1 to a list. */
void add_link(struct link_list *links, uint32_t agent, uint32_t controller);

/*
 * Up to `most_agents` agents: plain random, or in near-complete blocks, where greedy methods go
 * wrong. With `limits`, there are fewer controllers, and they serve up to four agents.
 */
struct srl_pattern *pattern_at_random(struct random *random, uint32_t most_agents, bool limits);

#endif
