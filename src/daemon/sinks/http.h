/* The transport that posts a message as JSON. No failure quotes the URL or the server's answer. */
#ifndef DAEMON_SINKS_HTTP_H
#define DAEMON_SINKS_HTTP_H

#include "daemon/sinks/kind.h"

extern const struct transport http_transport;

/*
 * Checks that a URL is http or https. Returns its host, with the port if it names one: the only
 * part that is safe to show. The caller frees it.
 */
char *http_host_of(const char *url, struct srl_error *error);

#endif
