#include "base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/utf8.h"

void error_set(struct srl_error *error, enum srl_cause cause, uint64_t line, const char *format,
               ...)
{
    char message[sizeof error->message];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(message, sizeof message, format, arguments);
    va_end(arguments);

    /* A cut message can end inside a character, and one that quotes a file can hold anything. */
    utf8_mend(message);
    memcpy(error->message, message, strlen(message) + 1);
    error->cause = cause;
    error->line = line;
}

void error_set_errno(struct srl_error *error, const char *format, ...)
{
    int number = errno;
    char action[sizeof error->message];
    char meaning[128];
    va_list arguments;

    va_start(arguments, format);
    vsnprintf(action, sizeof action, format, arguments);
    va_end(arguments);

    error_set(error, number == ENOMEM ? SRL_ERROR_MEMORY : SRL_ERROR_SYSTEM, 0, "%s: %s", action,
              strerror_r(number, meaning, sizeof meaning));
    errno = number;
}

bool progress_report(const struct srl_progress *progress, const char *stage, uint64_t done,
                     uint64_t total, struct srl_error *error)
{
    if (!progress || !progress->report || progress->report(progress->context, stage, done, total))
        return true;
    return fail(error, SRL_ERROR_CANCELLED, "cancelled while %s", stage);
}
