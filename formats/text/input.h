/*
 * A file as clean text, however it was saved: a moving window of UTF-8, with \n for every line end,
 * no byte-order mark and no NUL. It undoes gzip, UTF-16, UTF-32, Windows-1252, and the encoding
 * that an XML declaration names.
 */
#ifndef FORMATS_TEXT_INPUT_H
#define FORMATS_TEXT_INPUT_H

#include <stdio.h>

#include "base/error.h"

struct input {
    char *text; /* the window: whole characters, and then a NUL */
    size_t length;
    bool ended;             /* nothing follows the window */
    uint64_t doubtful_line; /* the first that was taken for Windows-1252 but looks unlike it */
    uint64_t no_break_line; /* the first with a no-break space */
    struct decoder *decoder;
};

/* Fills the first window. On failure nothing is left to release. The stream stays the caller's. */
bool input_open(struct input *input, FILE *stream, const struct srl_progress *progress,
                struct srl_error *error);

/* Drops the first `used` bytes of the window and, unless the input has ended, adds more. */
bool input_advance(struct input *input, size_t used, struct srl_error *error);

/* Adds to a reader's error that a no-break space is at that place, as nobody can see one. */
void input_explain(const struct input *input, struct srl_error *error);

void input_release(struct input *input);

#endif
