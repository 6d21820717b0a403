/* Lengths of time as people write them, counted in microseconds. */
#ifndef BASE_DURATION_H
#define BASE_DURATION_H

#include <stdbool.h>
#include <stdint.h>

#define DURATION_MILLISECOND UINT64_C(1000)
#define DURATION_SECOND (1000 * DURATION_MILLISECOND)
#define DURATION_MINUTE (60 * DURATION_SECOND)
#define DURATION_HOUR (60 * DURATION_MINUTE)
#define DURATION_DAY (24 * DURATION_HOUR)

/*
 * Parses all of a text such as "500ms", "1.5h", "1h30m" or "2 days", of at most 1000 years.
 * Each number needs a unit: ms, s, m, h, d, w or y, or the word for one.
 */
bool duration_parse(const char *text, uint64_t *duration);

#endif
