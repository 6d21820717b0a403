#include "cli/meter.h"

#include <stdio.h>
#include <time.h>

#include "base/clock.h"
#include "console/console.h"

#define CLEAR_LINE "\r\033[K"
#define SECONDS_UNSEEN 1.0
#define NANOSECONDS 1000000000L
#define TICK (NANOSECONDS / 10)

static void draw(struct meter *meter)
{
    double seconds = clock_seconds() - meter->started;

    if (!meter->stage || seconds < SECONDS_UNSEEN)
        return;
    if (meter->percent < 0)
        fprintf(stderr, CLEAR_LINE "srl: %s (%d s)", meter->stage, (int)seconds);
    else
        fprintf(stderr, CLEAR_LINE "srl: %s, %d%% (%d s)", meter->stage, meter->percent,
                (int)seconds);
    fflush(stderr);
    meter->visible = true;
}

static void *keep_drawing(void *context)
{
    struct meter *meter = context;
    struct timespec until;

    pthread_mutex_lock(&meter->lock);
    while (meter->running && clock_gettime(CLOCK_REALTIME, &until) == 0) {
        draw(meter);
        until.tv_sec += (until.tv_nsec + TICK) / NANOSECONDS;
        until.tv_nsec = (until.tv_nsec + TICK) % NANOSECONDS;
        pthread_cond_timedwait(&meter->stopped, &meter->lock, &until);
    }
    pthread_mutex_unlock(&meter->lock);
    return NULL;
}

static bool report(void *context, const char *stage, uint64_t done, uint64_t total)
{
    struct meter *meter = context;

    pthread_mutex_lock(&meter->lock);
    meter->stage = stage;
    meter->percent = total > 0 && done <= total ? (int)(100.0 * (double)done / (double)total) : -1;
    pthread_mutex_unlock(&meter->lock);
    return true;
}

const struct srl_progress *meter_start(struct meter *meter)
{
    *meter = (struct meter){
        .progress = {report, meter},
        .started = clock_seconds(),
        .running = console_is_terminal(stderr),
        .stopped = PTHREAD_COND_INITIALIZER,
        .lock = PTHREAD_MUTEX_INITIALIZER,
    };
    if (meter->running && pthread_create(&meter->thread, NULL, keep_drawing, meter) != 0)
        meter->running = false;
    return meter->running ? &meter->progress : NULL;
}

void meter_show(struct meter *meter, const char *stage)
{
    report(meter, stage, 0, 0);
}

void meter_clear(struct meter *meter)
{
    pthread_mutex_lock(&meter->lock);
    if (meter->visible) {
        fputs(CLEAR_LINE, stderr);
        fflush(stderr);
    }
    meter->visible = false;
    meter->stage = NULL;
    pthread_mutex_unlock(&meter->lock);
}

void meter_stop(struct meter *meter)
{
    meter_clear(meter);
    if (!meter->running)
        return;
    pthread_mutex_lock(&meter->lock);
    meter->running = false;
    pthread_cond_signal(&meter->stopped);
    pthread_mutex_unlock(&meter->lock);
    pthread_join(meter->thread, NULL);
}
