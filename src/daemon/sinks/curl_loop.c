#include "daemon/sinks/curl_loop.h"

#include "base/duration.h"
#include "base/error.h"

static int advance(struct curl_loop *driver, curl_socket_t socket, int ready)
{
    int count;
    const CURLMsg *news;

    /* Should this fail, the attempt's own time limit ends it. */
    curl_multi_socket_action(driver->multi, socket, ready, &count);
    while ((news = curl_multi_info_read(driver->multi, &count)))
        if (news->msg == CURLMSG_DONE)
            driver->done(driver->context, news->data.result);
    return 0;
}

static int on_timer(sd_event_source *timer, uint64_t now, void *driver)
{
    (void)timer;
    (void)now;
    return advance(driver, CURL_SOCKET_TIMEOUT, 0);
}

static int on_ready(sd_event_source *watch, int socket, uint32_t events, void *driver)
{
    (void)watch;
    return advance(driver, socket,
                   (events & (EPOLLIN | EPOLLHUP) ? CURL_CSELECT_IN : 0) |
                       (events & EPOLLOUT ? CURL_CSELECT_OUT : 0) |
                       (events & EPOLLERR ? CURL_CSELECT_ERR : 0));
}

static int set_timer(CURLM *multi, long milliseconds, void *context)
{
    struct curl_loop *driver = context;

    (void)multi;
    if (milliseconds < 0)
        return sd_event_source_set_enabled(driver->timer, SD_EVENT_OFF) < 0 ? -1 : 0;

    uint64_t delay = (uint64_t)milliseconds * DURATION_MILLISECOND;
    if (sd_event_source_set_time_relative(driver->timer, delay) < 0)
        return -1;
    return sd_event_source_set_enabled(driver->timer, SD_EVENT_ONESHOT) < 0 ? -1 : 0;
}

static int watch_socket(CURL *transfer, curl_socket_t socket, int what, void *context,
                        void *assigned)
{
    struct curl_loop *driver = context;
    sd_event_source *watch = assigned;
    uint32_t events = (what & CURL_POLL_IN ? EPOLLIN : 0) | (what & CURL_POLL_OUT ? EPOLLOUT : 0);

    (void)transfer;
    if (what == CURL_POLL_REMOVE) {
        sd_event_source_disable_unref(watch);
        return 0;
    }
    if (watch)
        return sd_event_source_set_io_events(watch, events) < 0 ? -1 : 0;
    if (sd_event_add_io(driver->loop, &watch, socket, events, on_ready, driver) < 0)
        return -1;
    if (curl_multi_assign(driver->multi, socket, watch) == CURLM_OK)
        return 0;
    sd_event_source_disable_unref(watch);
    return -1;
}

bool curl_loop_start(struct curl_loop *driver, struct srl_error *error)
{
    /* There is no matching cleanup: an abandoned name lookup may still be running at exit. */
    if (curl_global_init(CURL_GLOBAL_DEFAULT) == CURLE_OK)
        driver->multi = curl_multi_init();

    CURLM *multi = driver->multi;
    if (!multi ||
        sd_event_add_time(driver->loop, &driver->timer, CLOCK_MONOTONIC, UINT64_MAX,
                          DURATION_MILLISECOND, on_timer, driver) < 0 ||
        curl_multi_setopt(multi, CURLMOPT_SOCKETFUNCTION, watch_socket) != CURLM_OK ||
        curl_multi_setopt(multi, CURLMOPT_SOCKETDATA, driver) != CURLM_OK ||
        curl_multi_setopt(multi, CURLMOPT_TIMERFUNCTION, set_timer) != CURLM_OK ||
        curl_multi_setopt(multi, CURLMOPT_TIMERDATA, driver) != CURLM_OK)
        return fail(error, SRL_ERROR_SYSTEM, "cannot set up libcurl");
    return true;
}

void curl_loop_release(struct curl_loop *driver)
{
    if (driver->multi)
        curl_multi_cleanup(driver->multi);
    sd_event_source_disable_unref(driver->timer);
    *driver = (struct curl_loop){0};
}
