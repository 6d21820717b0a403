/* "Did you mean": the known word nearest to one that was mistyped. */
#ifndef BASE_SUGGEST_H
#define BASE_SUGGEST_H

#include <stddef.h>

/* Set `typed`, zero the rest, consider each known word, then read `best`. */
struct suggestion {
    const char *typed;
    const char *best; /* NULL while no word is near enough */
    size_t distance;
};

/* Keeps `word`, which must outlive the suggestion, if it is the nearest so far. */
void suggestion_consider(struct suggestion *suggestion, const char *word);

#endif
