/*
 * An assessment as the two blobs that the history keeps: pattern.data and record.details.
 * docs/history.md describes their bytes. Damaged bytes are an error, never a crash.
 */
#ifndef STORE_CODEC_H
#define STORE_CODEC_H

#include "result/assessment.h"
#include "store/digest.h"

/* Appends to `data`. The digest is that of the bytes before compression. Costs are not kept. */
bool pattern_encode(const struct srl_pattern *pattern, struct buffer *data, struct digest *digest,
                    struct srl_error *error);

struct srl_pattern *pattern_decode(struct bytes data, struct srl_error *error);

/* Appends all but the pattern, the matchings and plain resilience to `details`. */
bool assessment_encode(const struct assessment *assessment, struct buffer *details,
                       struct srl_error *error);

/* Fills a zeroed assessment from both blobs. Release it even on failure. */
bool assessment_decode(struct assessment *assessment, struct bytes data, struct bytes details,
                       struct srl_error *error);

#endif
