#include "cli/meter.h"

#include <stdio.h>

#include "base/clock.h"
#include "console/console.h"

#define CLEAR_LINE "\r\033[K"
#define SECONDS_UNSEEN 1.0
#define SECONDS_BETWEEN_DRAWS 0.1

static bool draw(void *context, const char *stage, uint64_t done, uint64_t total)
{
    struct meter *meter = context;
    double now = clock_seconds();

    if (now < meter->next_draw)
        return true;
    fflush(stdout);
    fprintf(stderr, CLEAR_LINE "srl: %s", stage);
    if (total > 0 && done <= total)
        fprintf(stderr, ", %d%%", (int)(100.0 * (double)done / (double)total));
    fprintf(stderr, " (%d s)", (int)(now - meter->started));
    fflush(stderr);
    meter->visible = true;
    meter->next_draw = now + SECONDS_BETWEEN_DRAWS;
    return true;
}

const struct srl_progress *meter_start(struct meter *meter)
{
    double now = clock_seconds();

    *meter = (struct meter){
        .progress = {draw, meter},
        .started = now,
        .next_draw = now + SECONDS_UNSEEN,
    };
    return console_is_terminal(stderr) ? &meter->progress : NULL;
}

void meter_clear(struct meter *meter)
{
    if (!meter->visible)
        return;
    fputs(CLEAR_LINE, stderr);
    fflush(stderr);
    meter->visible = false;
}
