/* The sink that posts each event, as it is, to a URL. */
#include "daemon/sinks/http.h"

static bool compose(const struct sink_event *event, struct message *message,
                    struct srl_error *error)
{
    buffer_puts(&message->body, event->json);
    return buffer_check(&message->body, error);
}

const struct sink_kind webhook_sink = {
    .name = "webhook",
    .target = TARGET_URL,
    .timeout = 10 * DURATION_SECOND,
    .transport = &http_transport,
    .compose = compose,
};
