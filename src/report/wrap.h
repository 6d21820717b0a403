/* Breaking a paragraph into lines. */
#ifndef REPORT_WRAP_H
#define REPORT_WRAP_H

#include <stddef.h>

/* How a link is written: no line breaks at its spaces. */
#define LINK_ARROW " -> "

/*
 * Takes the next line of at most `columns` from `*text`, and returns its length in bytes. Lines
 * break at spaces, so a longer word gets a longer line.
 */
size_t wrap_take_line(const char **text, size_t columns);

/* The same, where `measure` tells how much of the `room` a part of the text takes. */
size_t wrap_take_measured(const char **text, size_t room,
                          size_t (*measure)(const char *text, size_t length));

#endif
