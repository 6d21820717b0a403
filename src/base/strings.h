/* A growing list of owned strings. A zeroed list is empty. */
#ifndef BASE_STRINGS_H
#define BASE_STRINGS_H

#include <stddef.h>

#include "base/error.h"

struct strings {
    char **items;
    size_t count;
    size_t capacity;
};

/* Appends a copy of `text`. */
bool strings_add(struct strings *list, const char *text, struct srl_error *error);

/* Appends `text` and owns it, even on failure. NULL, as from a failed text_format, fails. */
bool strings_adopt(struct strings *list, char *text, struct srl_error *error);

void strings_release(struct strings *list);

#endif
