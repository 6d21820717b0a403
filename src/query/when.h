/* The T of --at, --since and their like. */
#ifndef QUERY_WHEN_H
#define QUERY_WHEN_H

#include <stdbool.h>
#include <stdint.h>

/* A record, or a span of time in milliseconds since 1970: a whole day, or a single instant. */
struct when {
    int64_t record; /* 0 unless a record was named */
    int64_t first;
    int64_t last;
};

/* Parses an ISO date or time, in UTC unless it has an offset; an age such as 1h30m; or @ID. */
bool when_parse(const char *text, int64_t now, struct when *when);

#endif
