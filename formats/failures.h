/* "What if": the links that the options fail-controller and fail-link remove. */
#ifndef FORMATS_FAILURES_H
#define FORMATS_FAILURES_H

#include "formats/options.h"

/* Replaces the pattern by one without those links. On failure it stays as it was. */
bool failures_apply(struct srl_pattern **pattern, const struct srl_read_options *options,
                    struct srl_error *error);

#endif
