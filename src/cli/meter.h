/* A line of progress on standard error, once work has lasted a second. */
#ifndef CLI_METER_H
#define CLI_METER_H

#include <srl/error.h>

struct meter {
    struct srl_progress progress;
    double started;
    double next_draw;
    bool visible;
};

/* Returns the progress to pass to the library: NULL unless standard error is a terminal. */
const struct srl_progress *meter_start(struct meter *meter);

/* Takes the line off the terminal, before anything else is printed. */
void meter_clear(struct meter *meter);

#endif
