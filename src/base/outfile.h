/*
 * A file that appears whole or not at all: it is written under a hidden name beside its place, and
 * renamed. "-" is standard output; a device or pipe is written directly. A file that is replaced
 * keeps its permissions, and a symbolic link to it stays. No message repeats the path.
 */
#ifndef BASE_OUTFILE_H
#define BASE_OUTFILE_H

#include <stdio.h>

#include "base/error.h"

struct outfile {
    FILE *stream;
    char *path;
    char *temporary; /* NULL when written directly */
};

/* After success, write to `file->stream`, and end with one of the two calls below. */
bool outfile_open(struct outfile *file, const char *path, struct srl_error *error);

/* Checks every write so far and puts the file in its place. On failure it is discarded. */
bool outfile_commit(struct outfile *file, struct srl_error *error);

/* Leaves the place as it was. Does nothing to a file that is zeroed or committed. */
void outfile_discard(struct outfile *file);

#endif
