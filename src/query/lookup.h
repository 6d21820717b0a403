/* From what was typed to what it means in the history: NAME, and the options that take a T. */
#ifndef QUERY_LOOKUP_H
#define QUERY_LOOKUP_H

#include "query/query.h"
#include "store/reader/records.h"

/* The rows of a command's options that lookup_range reads. */
// clang-format off
#define RANGE_OPTIONS \
    {"since", "T", "leave out what came before T", 0}, \
    {"until", "T", "leave out what came after T", 0}, \
    {"limit", "N", "keep only the newest N", 0}
// clang-format on

enum name_kinds {
    TOPOLOGY_NAMES,
    TOPOLOGY_AND_SOURCE_NAMES,
};

/* The whole name that the first operand stands for, or NULL if there is no operand. */
bool lookup_name(struct query *query, enum name_kinds kinds, const char **name,
                 struct srl_error *error);

/* Reads --since, --until and --limit. With `by_time`, @ID stands for the time of that record. */
bool lookup_range(struct query *query, bool by_time, struct range *range, struct srl_error *error);

/* What to take when an option names a whole day, or a time before the first record. */
enum leaning {
    LEAN_LATE,  /* the day's end; an error */
    LEAN_EARLY, /* the day's start; the first record */
};

/* The record that held at the T of an option, or without the option the latest. */
const struct stored_record *lookup_record(struct query *query, const char *name, const char *option,
                                          enum leaning leaning, struct srl_error *error);

/* The record itself if it has a pattern, else the last before it that has. Warns of the latter. */
const struct stored_record *lookup_readable(struct query *query, const struct stored_record *record,
                                            struct srl_error *error);

#endif
