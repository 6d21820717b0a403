#include "base/clock.h"

#include <time.h>

double clock_seconds(void)
{
    struct timespec now;

    /* POSIX lets this fail only for a clock that the system lacks. */
    if (clock_gettime(CLOCK_MONOTONIC, &now) != 0)
        return 0;
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}
