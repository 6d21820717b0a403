/* Failing each allocation of our own code in turn. */
#ifndef TESTS_ALLOCATION_H
#define TESTS_ALLOCATION_H

#include <srl/error.h>

/*
 * Calls `attempt` again and again, with its first, second, ... allocation failing, until it gets
 * through untouched. Each failure must come back as SRL_ERROR_MEMORY; the sanitizers see leaks.
 */
void fail_each_allocation(bool (*attempt)(void *context, struct srl_error *error), void *context);

#endif
