#include "core/plain/effort.h"

#include "base/clock.h"

enum {
    WORK_PER_CHECK = 1 << 16,
    PROGRESS_STEPS = 1000,
};

struct effort effort_start(double seconds, const struct srl_progress *progress,
                           struct srl_error *error)
{
    return (struct effort){
        .start = clock_seconds(), .seconds = seconds, .progress = progress, .error = error};
}

bool effort_allows(struct effort *effort)
{
    if (effort->out_of_time || effort->cancelled)
        return false;
    if (effort->work < effort->next_check)
        return true;

    double elapsed = clock_seconds() - effort->start;
    effort->next_check = effort->work + WORK_PER_CHECK;
    effort->out_of_time = elapsed >= effort->seconds;
    if (effort->out_of_time)
        return false;

    uint64_t done = (uint64_t)(elapsed / effort->seconds * PROGRESS_STEPS);
    effort->cancelled = !progress_report(effort->progress, "searching for the smallest cut", done,
                                         PROGRESS_STEPS, effort->error);
    return !effort->cancelled;
}
