/* Trying out, in a copy of the process, a step that may spin or abort when memory is refused. */
#ifndef PASSIVITY_REHEARSAL_H
#define PASSIVITY_REHEARSAL_H

#include <stdbool.h>

/* Whether the process has a limit such as that of ulimit -v. */
bool memory_is_capped(void);

/* Whether the step returns within a second of processor time. What it prints is discarded. */
bool rehearse(void (*step)(void));

#endif
