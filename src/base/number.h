/* Numbers to and from text, whatever the locale. */
#ifndef BASE_NUMBER_H
#define BASE_NUMBER_H

#include <stdbool.h>
#include <stdint.h>

enum {
    NUMBER_TEXT_SIZE = 32
};

/* Parses all of `text` as a decimal integer from `least` to `most`. */
bool number_parse_integer(const char *text, int64_t least, int64_t most, int64_t *value);

/* Parses all of `text` as a finite decimal number. */
bool number_parse_real(const char *text, double *value);

/* Writes a finite number to 15 digits, so that 0.1 + 0.2 reads 0.3. Returns `text`. */
const char *number_format(double value, char text[static NUMBER_TEXT_SIZE]);

/* Picks the word that goes with a count. */
static inline const char *plural(uint64_t count, const char *one, const char *many)
{
    return count == 1 ? one : many;
}

#endif
