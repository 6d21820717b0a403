/*
 * The sink for Prometheus Alertmanager. There an alert's labels are its identity, so whatever can
 * change goes in the annotations; and it resolves by itself at `endsAt`, so it is posted again.
 */
#include <ctype.h>
#include <inttypes.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/timestamp.h"
#include "daemon/sinks/http.h"
#include "report/json.h"

enum {
    REPEAT_SECONDS = 60,
    /* Several repeats may fail, or srld restart, before an alert lapses. */
    LIFE_MILLISECONDS = 5 * REPEAT_SECONDS * 1000,
};

struct batch {
    struct json json;
    char *text;
    size_t length;
    size_t count;
    char host[HOST_NAME_MAX + 1];
};

/* "below-threshold" becomes "SrldBelowThreshold", as Prometheus users name their alerts. */
static void write_alert_name(struct json *json, const char *kind)
{
    char name[64] = "Srld";
    size_t length = strlen(name);

    for (const char *c = kind; *c != '\0' && length + 1 < sizeof name; c++)
        if (*c != '-')
            name[length++] = (char)(c == kind || c[-1] == '-' ? toupper((unsigned char)*c) : *c);
    json_string(json, "alertname", name);
}

static void write_labels(struct batch *batch, const struct sink_event *event)
{
    struct json *json = &batch->json;

    json_open_object(json, "labels");
    write_alert_name(json, event->kind);
    json_string(json, "topology", event->name);
    json_string(json, "kind", event->kind);
    json_string(json, "severity",
                strcmp(event->kind, "below-threshold") == 0 ? "critical" : "warning");
    json_string(json, "instance", batch->host);
    json_close_object(json);
}

/* Annotations are all text. */
static void write_number(struct json *json, const char *key, int32_t value)
{
    char text[16];

    snprintf(text, sizeof text, "%" PRId32, value);
    json_string(json, key, text);
}

static void write_annotations(struct json *json, const struct sink_event *event)
{
    json_open_object(json, "annotations");
    json_string(json, "summary", event->summary);
    if (event->has_strong_resilience)
        write_number(json, "strong_resilience", event->strong_resilience);
    write_number(json, "threshold", event->threshold);
    json_close_object(json);
}

static int64_t earlier(int64_t one, int64_t other)
{
    return one < other ? one : other;
}

/* The clock may have been set back, yet no alert may end before it starts or resolve later on. */
static void write_times(struct json *json, const struct sink_event *event)
{
    int64_t now = timestamp_now();
    int64_t latest = earlier(event->time, now);
    char text[TIMESTAMP_TEXT_SIZE];

    json_string(json, "startsAt",
                timestamp_format(event->since ? earlier(event->since, latest) : latest, text));
    json_string(json, "endsAt",
                timestamp_format(event->firing ? now + LIFE_MILLISECONDS : latest, text));
}

static void batch_add(void *visitor, const struct sink_event *event)
{
    struct batch *batch = visitor;

    json_open_object(&batch->json, NULL);
    write_labels(batch, event);
    write_annotations(&batch->json, event);
    write_times(&batch->json, event);
    json_close_object(&batch->json);
    batch->count++;
}

static bool batch_begin(struct batch *batch, struct srl_error *error)
{
    if (gethostname(batch->host, sizeof batch->host - 1) != 0)
        return fail_errno(error, "cannot get this machine's name");
    batch->json.out = open_memstream(&batch->text, &batch->length);
    if (!batch->json.out)
        return fail_memory(error);
    json_open_array(&batch->json, NULL);
    return true;
}

static bool batch_end(struct batch *batch, struct message *message, struct srl_error *error)
{
    json_close_array(&batch->json);

    bool whole = !ferror(batch->json.out);
    whole = fclose(batch->json.out) == 0 && whole;
    if (whole && batch->count > 0)
        buffer_append(&message->body, batch->text, batch->length);
    free(batch->text);
    message->path = "/api/v2/alerts";
    return whole || fail_memory(error);
}

static bool compose(const struct sink_event *event, struct message *message,
                    struct srl_error *error)
{
    struct batch batch = {0};

    if (!batch_begin(&batch, error))
        return false;
    batch_add(&batch, event);
    return batch_end(&batch, message, error);
}

static bool compose_repeat(const struct firing_alerts *firing, struct message *message,
                           struct srl_error *error)
{
    struct batch batch = {0};

    if (!batch_begin(&batch, error))
        return false;
    firing->list(firing->context, batch_add, &batch);
    return batch_end(&batch, message, error);
}

const struct sink_kind alertmanager_sink = {
    .name = "alertmanager",
    .target = TARGET_URL,
    .timeout = 10 * DURATION_SECOND,
    .transport = &http_transport,
    .compose = compose,
    .compose_repeat = compose_repeat,
    .repeat_interval = REPEAT_SECONDS * DURATION_SECOND,
};
