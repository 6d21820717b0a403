/* How things stand now: each topology, and whether the daemon can see and be heard. */
#ifndef STORE_READER_OVERVIEW_H
#define STORE_READER_OVERVIEW_H

#include "store/reader/events.h"
#include "store/reader/records.h"

/* The worst first. */
enum condition {
    CONDITION_BELOW, /* the threshold; or it was, and that alert has not resolved */
    CONDITION_AGENTS_MISSING,
    CONDITION_UNREADABLE,
    CONDITION_STALE, /* its source is unreadable */
    CONDITION_FINE,
    CONDITION_REMOVED,
    CONDITION_COUNT,
};

struct standing {
    struct stored_record latest;
    enum condition condition;
    const struct stored_event *below;   /* its active below-threshold alert, or NULL */
    const struct stored_event *missing; /* its active agents-missing alert, or NULL */
    const char *blind_source;           /* its source if that is unreadable, or NULL */
};

struct blind_source {
    const char *name;
    const char *error;
};

/* The events that wait for a sink which has failed, or has kept them long. */
struct backlog {
    const char *sink;
    int64_t count;
    int64_t since;
    const char *error; /* may be NULL */
};

enum daemon_state {
    DAEMON_RUNNING,
    DAEMON_SILENT, /* it runs, but has stopped writing */
    DAEMON_DOWN,
};

struct overview {
    int64_t now;
    enum daemon_state daemon;
    int64_t heartbeat;          /* the daemon's last write; 0 if there was none */
    struct standing *standings; /* the worst first */
    size_t standing_count;
    size_t counts[CONDITION_COUNT];
    struct blind_source *blind_sources;
    size_t blind_source_count;
    struct backlog *backlogs;
    size_t backlog_count;
};

/* Fills an overview of all, or with a `name` of only that topology or source. */
bool reader_overview(struct reader *reader, const char *name, struct overview *overview,
                     struct srl_error *error);

#endif
