/* How a sink schedules its attempts, seen through a transport that only takes note of them. */
#include <string.h>

#include "daemon/sinks/kind.h"
#include "tests/unit/service/cases.h"

static struct scene {
    sd_event *loop;
    struct sink_kind kind;
    struct sink_config sink_config;
    struct sink *sink;
    struct courier *courier;
    const struct message *sending;
    int sends;
    int stops;
    int outcomes;
    char failure[128];
} scene;

static const struct sink_event firing = {.time = 2000,
                                         .since = 1000,
                                         .name = "plant",
                                         .kind = "below-threshold",
                                         .firing = true,
                                         .summary = "listed"};

static bool note_send(struct courier *courier, const struct message *message,
                      struct srl_error *error)
{
    (void)error;
    ck_assert_ptr_null(scene.sending);
    scene.courier = courier;
    scene.sending = message;
    scene.sends++;
    return true;
}

static void note_stop(struct courier *courier)
{
    (void)courier;
    scene.sending = NULL;
    scene.stops++;
}

static void note_outcome(void *context, const char *failure)
{
    (void)context;
    scene.outcomes++;
    strncpy(scene.failure, failure ? failure : "", sizeof scene.failure - 1);
}

static void list_firing(void *context, sink_visit_fn *visit, void *visitor)
{
    (void)context;
    visit(visitor, &firing);
}

/* Opens an Alertmanager sink that repeats every millisecond, if at all. */
static void open_sink(uint64_t timeout, const struct firing_alerts *alerts)
{
    static const struct transport notebook = {.send = note_send, .stop = note_stop};
    struct srl_error error;

    scene = (struct scene){.kind = alertmanager_sink};
    scene.kind.transport = &notebook;
    scene.kind.repeat_interval = DURATION_MILLISECOND;
    scene.sink_config = (struct sink_config){.kind = &scene.kind, .timeout = timeout};
    ck_assert_int_ge(sd_event_new(&scene.loop), 0);
    scene.sink =
        sink_open(&(struct config){.sinks = &scene.sink_config}, 0, scene.loop, alerts, &error);
    ck_assert_ptr_nonnull(scene.sink);
}

static void close_sink(void)
{
    sink_close(scene.sink);
    sd_event_unref(scene.loop);
}

static void run_until(const int *counter, int count)
{
    while (*counter < count)
        ck_assert_int_ge(sd_event_run(scene.loop, UINT64_MAX), 0);
}

static bool is_sending(const char *text)
{
    return strstr(buffer_text(&scene.sending->body), text) != NULL;
}

START_TEST(firing_alerts_are_repeated_and_take_turns_with_deliveries)
{
    struct sink_event resolved = firing;

    open_sink(DURATION_HOUR, &(struct firing_alerts){.list = list_firing});
    for (int turn = 1; turn <= 3; turn++) {
        if (turn > 1)
            scene.courier->finish(scene.courier, NULL);
        run_until(&scene.sends, turn);
        ck_assert(is_sending("listed") && is_sending("1970-01-01T00:00:01.000Z"));
    }
    resolved.firing = false;
    resolved.summary = "mended";
    sink_deliver(scene.sink, &resolved, note_outcome, NULL);
    ck_assert_int_eq(scene.sends, 3);

    scene.courier->finish(scene.courier, NULL);
    run_until(&scene.sends, 4);
    ck_assert(is_sending("mended") && is_sending("1970-01-01T00:00:02.000Z"));
    ck_assert_int_eq(scene.outcomes, 0);
    scene.courier->finish(scene.courier, "refused");
    ck_assert_int_eq(scene.outcomes, 0);
    run_until(&scene.outcomes, 1);
    ck_assert_str_eq(scene.failure, "refused");
    close_sink();
}
END_TEST

START_TEST(an_attempt_that_never_ends_is_stopped)
{
    open_sink(2 * DURATION_MILLISECOND, NULL);
    sink_deliver(scene.sink, &firing, note_outcome, NULL);
    run_until(&scene.outcomes, 1);
    ck_assert_str_eq(scene.failure, "timed out after 0.002 s");
    ck_assert_int_eq(scene.stops, 1);
    close_sink();
}
END_TEST

START_TEST(closing_abandons_the_attempt)
{
    open_sink(DURATION_HOUR, NULL);
    sink_deliver(scene.sink, &firing, note_outcome, NULL);
    close_sink();
    ck_assert_int_eq(scene.stops, 1);
    ck_assert_int_eq(scene.outcomes, 0);
}
END_TEST

/* Alertmanager would refuse such an alert for ever, and with it all that follow. */
START_TEST(after_a_clock_jump_no_alert_ends_before_it_starts)
{
    struct sink_event resolved = firing;

    resolved.firing = false;
    resolved.since = 9000;
    open_sink(DURATION_HOUR, NULL);
    sink_deliver(scene.sink, &resolved, note_outcome, NULL);
    ck_assert(is_sending("00:00:02.000Z") && !is_sending("00:00:09.000Z"));
    close_sink();
}
END_TEST

void add_sink_cases(Suite *suite)
{
    TCase *cases = test_case(suite, "sinks");

    tcase_add_test(cases, firing_alerts_are_repeated_and_take_turns_with_deliveries);
    tcase_add_test(cases, an_attempt_that_never_ends_is_stopped);
    tcase_add_test(cases, closing_abandons_the_attempt);
    tcase_add_test(cases, after_a_clock_jump_no_alert_ends_before_it_starts);
}
