/* Runs libcurl's transfers on an sd-event loop, and keeps connections open between them. */
#ifndef DAEMON_SINKS_CURL_LOOP_H
#define DAEMON_SINKS_CURL_LOOP_H

#include <curl/curl.h>
#include <systemd/sd-event.h>

#include <srl/error.h>

struct curl_loop {
    CURLM *multi; /* add transfers to this, and remove them */
    sd_event *loop;
    sd_event_source *timer;
    /* Hears of each transfer that ends. It must not remove the transfer itself. */
    void (*done)(void *context, CURLcode result);
    void *context;
};

/* Set `loop`, `done` and `context` first, and zero the rest. The struct must not move. */
bool curl_loop_start(struct curl_loop *driver, struct srl_error *error);

/* Call this once all transfers are removed, and also after a failed start. */
void curl_loop_release(struct curl_loop *driver);

#endif
