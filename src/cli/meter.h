/*
 * A line of progress on standard error, once work has lasted a second. A thread draws it, so that
 * it also appears and ticks during a step that reports nothing.
 */
#ifndef CLI_METER_H
#define CLI_METER_H

#include <pthread.h>

#include <srl/error.h>

struct meter {
    struct srl_progress progress;
    double started;
    bool running;
    pthread_t thread;
    pthread_cond_t stopped;
    pthread_mutex_t lock; /* for the rest, and for `running` while the thread lives */
    const char *stage;    /* NULL while there is nothing to show */
    int percent;          /* negative when unknown */
    bool visible;
};

/* Returns the progress to pass to the library: NULL unless standard error is a terminal. */
const struct srl_progress *meter_start(struct meter *meter);

/* Names the work from now on. The text must last until the next call. */
void meter_show(struct meter *meter, const char *stage);

/* Takes the line off the terminal until the next stage, so that something else can be printed. */
void meter_clear(struct meter *meter);

void meter_stop(struct meter *meter);

#endif
