#include "tests/unit/support/allocation.h"

#include <check.h>
#include <errno.h>
#include <stddef.h>

/* The linker's --wrap sends our calls to the __wrap_ names. */
void *real_malloc(size_t size) __asm__("__real_malloc");
void *real_calloc(size_t count, size_t size) __asm__("__real_calloc");
void *real_realloc(void *memory, size_t size) __asm__("__real_realloc");
void *wrap_malloc(size_t size) __asm__("__wrap_malloc");
void *wrap_calloc(size_t count, size_t size) __asm__("__wrap_calloc");
void *wrap_realloc(void *memory, size_t size) __asm__("__wrap_realloc");

static unsigned long until_failure; /* 0 when none is due */

static bool must_fail(void)
{
    if (until_failure == 0 || --until_failure > 0)
        return false;
    errno = ENOMEM;
    return true;
}

void *wrap_malloc(size_t size)
{
    return must_fail() ? NULL : real_malloc(size);
}

void *wrap_calloc(size_t count, size_t size)
{
    return must_fail() ? NULL : real_calloc(count, size);
}

void *wrap_realloc(void *memory, size_t size)
{
    return must_fail() ? NULL : real_realloc(memory, size);
}

void fail_each_allocation(bool (*attempt)(void *context, struct srl_error *error), void *context)
{
    for (unsigned long turn = 1;; turn++) {
        struct srl_error error = {0};

        until_failure = turn;
        bool succeeded = attempt(context, &error);
        bool untouched = until_failure > 0;
        until_failure = 0;

        if (untouched) {
            ck_assert_msg(succeeded, "failed with all its memory: %s", error.message);
            ck_assert_msg(turn > 1, "allocated nothing");
            return;
        }
        ck_assert_msg(!succeeded, "the failure of allocation %lu went unnoticed", turn);
        ck_assert_msg(error.cause == SRL_ERROR_MEMORY, "allocation %lu: %s", turn, error.message);
    }
}
