#include "base/suggest.h"

#include <string.h>

#include "base/utf8.h"

enum {
    LONGEST_WORD = 255,
    MOST_SLIPS = 3,
};

static size_t least(size_t a, size_t b)
{
    return a < b ? a : b;
}

/* Edit distance that ignores case, and counts two swapped neighbours as one slip. */
static size_t slips_between(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t rows[3][LONGEST_WORD + 1];

    for (size_t j = 0; j <= b_length; j++)
        rows[0][j] = j;
    for (size_t i = 1; i <= a_length; i++) {
        size_t *row = rows[i % 3];
        const size_t *above = rows[(i + 2) % 3];
        const size_t *two_above = rows[(i + 1) % 3];

        row[0] = i;
        for (size_t j = 1; j <= b_length; j++) {
            size_t replace = above[j - 1] + (ascii_lower(a[i - 1]) != ascii_lower(b[j - 1]));

            row[j] = least(replace, least(above[j], row[j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                row[j] = least(row[j], two_above[j - 2] + 1);
        }
    }
    return rows[a_length % 3][b_length];
}

void suggestion_consider(struct suggestion *suggestion, const char *word)
{
    size_t typed_length = strlen(suggestion->typed);
    size_t length = strlen(word);
    size_t allowed = least((typed_length + 1) / 3, MOST_SLIPS);

    if (length > LONGEST_WORD || length > typed_length + allowed || typed_length > length + allowed)
        return;
    size_t distance = slips_between(suggestion->typed, typed_length, word, length);
    if (distance <= allowed && (!suggestion->best || distance < suggestion->distance)) {
        suggestion->best = word;
        suggestion->distance = distance;
    }
}
