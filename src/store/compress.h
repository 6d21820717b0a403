/* Stored bytes as one zstd frame, with its length and a checksum. */
#ifndef STORE_COMPRESS_H
#define STORE_COMPRESS_H

#include "store/bytes.h"

/* Appends the frame to `out`. Fails if an append to `plain` did. */
bool compress_buffer(const struct buffer *plain, struct buffer *out, struct srl_error *error);

/* Appends what the frame holds to `out`. Memory follows the data, not what its header promises. */
bool decompress_bytes(struct bytes frame, struct buffer *out, struct srl_error *error);

#endif
