/* What the tests of critical links and of plain resilience share. */
#ifndef TESTS_PLAIN_CASES_H
#define TESTS_PLAIN_CASES_H

#include <srl/analysis.h>

#include "tests/unit/support/patterns.h"
#include "tests/unit/support/runner.h"

void add_critical_tests(TCase *tests);
void add_resilience_tests(TCase *tests);

/* The structural rank once these links have failed. */
uint32_t rank_without(const struct srl_pattern *pattern, const struct srl_link *links,
                      size_t count);

/* A progress callback that asks to stop once the int at `context` has counted down to 0. */
bool count_down(void *context, const char *stage, uint64_t done, uint64_t total);

#endif
