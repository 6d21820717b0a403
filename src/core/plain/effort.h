/*
 * The work that a search has done, and whether it may go on. The search decides by the count of
 * work alone, so the clock can end it but never steer it.
 */
#ifndef CORE_EFFORT_H
#define CORE_EFFORT_H

#include "base/error.h"

struct effort {
    uint64_t work; /* roughly, the links looked at; the search adds to it */
    uint64_t next_check;
    double start;
    double seconds;
    const struct srl_progress *progress;
    struct srl_error *error; /* set on cancelling */
    bool out_of_time;
    bool cancelled;
};

struct effort effort_start(double seconds, const struct srl_progress *progress,
                           struct srl_error *error);

/* Whether to go on. Cheap enough to call often; once false, always false. */
bool effort_allows(struct effort *effort);

#endif
