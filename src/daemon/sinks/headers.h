/* The headers of a sink's requests. Their values are secrets, and appear in no error. */
#ifndef DAEMON_SINKS_HEADERS_H
#define DAEMON_SINKS_HEADERS_H

#include "daemon/sinks/kind.h"

/* Whether a text is "Name: value", and can be nothing more than that to a server. */
bool header_is_valid(const char *header);

/* Adds each header that the configuration asks for. Files are read anew, so tokens can rotate. */
bool headers_collect(const struct sink_config *config, struct strings *headers,
                     struct srl_error *error);

#endif
