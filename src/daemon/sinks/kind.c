#include "daemon/sinks/kind.h"

#include <inttypes.h>
#include <stdio.h>

#include "base/memory.h"
#include "base/timestamp.h"

const struct sink_kind *const sink_kinds[] = {&exec_sink, &webhook_sink, &alertmanager_sink, NULL};

static bool add_text(struct message *message, const char *name, const char *value,
                     struct srl_error *error)
{
    return strings_adopt(&message->variables, text_format(error, "SRLD_%s=%s", name, value), error);
}

/* A number that is not known is empty, so that a script can count on the variable. */
static bool add_number(struct message *message, const char *name, bool known, int64_t value,
                       struct srl_error *error)
{
    char text[32] = "";

    if (known)
        snprintf(text, sizeof text, "%" PRId64, value);
    return add_text(message, name, text, error);
}

bool message_add_variables(struct message *message, const struct sink_event *event,
                           struct srl_error *error)
{
    char time[TIMESTAMP_TEXT_SIZE];

    return add_number(message, "ID", true, event->id, error) &&
           add_text(message, "TIME", timestamp_format(event->time, time), error) &&
           add_text(message, "NAME", event->name, error) &&
           add_text(message, "KIND", event->kind, error) &&
           add_text(message, "STATE", event->firing ? "firing" : "resolved", error) &&
           add_number(message, "STRONG_RESILIENCE", event->has_strong_resilience,
                      event->strong_resilience, error) &&
           add_number(message, "THRESHOLD", true, event->threshold, error) &&
           add_text(message, "SUMMARY", event->summary, error);
}

void message_release(struct message *message)
{
    buffer_release(&message->body);
    strings_release(&message->variables);
}
