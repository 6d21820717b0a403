/* The table of formats. A new one is a reader, a writer or both, and a row in format.c. */
#ifndef FORMATS_FORMAT_H
#define FORMATS_FORMAT_H

#include "formats/reading.h"

/* What a writer is given. */
struct writing {
    const struct srl_pattern *pattern;
    const char *title; /* may be NULL, like the description */
    const char *description;
};

enum {
    MOST_EXTENSIONS = 3
};

struct format {
    const char *name;
    const char *extensions[MOST_EXTENSIONS];
    /* Whether a file that starts so, after any white space, is meant to be in this format. */
    bool (*recognise)(const char *text);
    /* NULL for a format that is only written. */
    bool (*read)(struct reading *reading, struct srl_error *error);
    /* The caller checks the stream for errors. */
    void (*write)(const struct writing *writing, FILE *out);
};

const struct format *format_named(const char *name, struct srl_error *error);

/* The format of a file that starts with `text`. */
const struct format *format_of_content(const char *text, struct srl_error *error);

/* The format that a path's extension names, or NULL. `extension` is where it starts. */
const struct format *format_of_path(const char *path, const char **extension);

bool graphml_recognise(const char *text);
bool graphml_read(struct reading *reading, struct srl_error *error);
void graphml_write(const struct writing *writing, FILE *out);

bool mtx_recognise(const char *text);
bool mtx_read(struct reading *reading, struct srl_error *error);
void mtx_write(const struct writing *writing, FILE *out);

bool yml_read(struct reading *reading, struct srl_error *error);
void yml_write(const struct writing *writing, FILE *out);

void dot_write(const struct writing *writing, FILE *out);

#endif
