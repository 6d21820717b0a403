/* Measuring how long work takes. */
#ifndef BASE_CLOCK_H
#define BASE_CLOCK_H

/* Seconds from an arbitrary start, on a clock that never jumps. */
double clock_seconds(void);

#endif
