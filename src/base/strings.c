#include "base/strings.h"

#include <stdlib.h>

#include "base/memory.h"

bool strings_add(struct strings *list, const char *text, struct srl_error *error)
{
    return strings_adopt(list, text_copy(text, error), error);
}

bool strings_adopt(struct strings *list, char *text, struct srl_error *error)
{
    if (!text)
        return false;

    char **items =
        array_reserve(list->items, &list->capacity, list->count + 1, sizeof *items, error);
    if (!items) {
        free(text);
        return false;
    }
    list->items = items;
    list->items[list->count++] = text;
    return true;
}

void strings_release(struct strings *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->items[i]);
    free(list->items);
    *list = (struct strings){0};
}
