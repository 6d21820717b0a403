/* The bytes of a stream, a block at a time, with gzip unpacked. */
#ifndef FORMATS_TEXT_BYTES_H
#define FORMATS_TEXT_BYTES_H

#include <stdio.h>
#include <zlib.h>

#include "base/error.h"

enum {
    BYTES_BLOCK = 64 * 1024
};

struct bytes {
    char data[BYTES_BLOCK];
    size_t length;
    bool ended; /* nothing follows `data` */

    FILE *stream;
    const struct srl_progress *progress;
    uint64_t size;     /* of the stream; 0 when unknown */
    uint64_t read;     /* from the stream */
    uint64_t produced; /* into `data` */
    bool compressed;
    bool between_members; /* where a gzip file may end */
    z_stream zip;
    unsigned char packed[BYTES_BLOCK];
};

/* Reads the first block into zeroed `bytes`, which need releasing even on failure. */
bool bytes_open(struct bytes *bytes, FILE *stream, const struct srl_progress *progress,
                struct srl_error *error);

/* Drops the first `used` bytes, and fills the block again as far as the stream goes. */
bool bytes_advance(struct bytes *bytes, size_t used, struct srl_error *error);

void bytes_release(struct bytes *bytes);

#endif
