/*
 * The daemon's log: the journal when standard error leads there, else standard error itself.
 * A message always becomes one line without control characters, so it may quote any name.
 */
#ifndef DAEMON_LOG_H
#define DAEMON_LOG_H

#include <stddef.h>
#include <syslog.h>

#include "base/error.h"

/* A field that the journal keeps beside a message. One with a NULL value is left out. */
struct log_field {
    const char *name; /* such as "SRLD_NAME" */
    const char *value;
};

/* Logs at one of syslog's priorities, such as LOG_WARNING. Keeps errno. */
void log_message(int priority, const char *format, ...) PRINTF_LIKE(2, 3);

/* The same about one topology or source: "NAME: message", with the field SRLD_NAME. */
void log_about(int priority, const char *name, const char *format, ...) PRINTF_LIKE(3, 4);

/* The same with any fields. Returns false if the message could not be written. */
bool log_fields(int priority, const struct log_field *fields, size_t count, const char *format, ...)
    PRINTF_LIKE(4, 5);

/*
 * Words to append to an error about a path that could not be read or written, with this errno:
 * under systemd, that the unit's sandbox may be the cause and how to open it; otherwise "".
 */
const char *log_sandbox_hint(int number);

#endif
