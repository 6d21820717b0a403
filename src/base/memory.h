/* Allocation with checked sizes. All of it is released with free(). */
#ifndef BASE_MEMORY_H
#define BASE_MEMORY_H

#include <stddef.h>

#include "base/error.h"

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Uninitialised room for `count` items. NULL always means failure, even for no items. */
void *array_new(size_t count, size_t item_size, struct srl_error *error);

/* The same, filled with zeros. */
void *array_zeroed(size_t count, size_t item_size, struct srl_error *error);

void *array_copy(const void *items, size_t count, size_t item_size, struct srl_error *error);

/*
 * Returns `items`, moved if need be, with room for `needed` items; growth is geometric.
 * On failure returns NULL, and `items` and `capacity` stay as they were.
 */
void *array_reserve(void *items, size_t *capacity, size_t needed, size_t item_size,
                    struct srl_error *error);

char *text_copy(const char *text, struct srl_error *error);

/* Frees `*kept`, and puts a copy of `text` there, or NULL for NULL and on failure. */
bool text_replace(char **kept, const char *text, struct srl_error *error);

/* Like sprintf, into a new string. */
char *text_format(struct srl_error *error, const char *format, ...) PRINTF_LIKE(2, 3);

#endif
