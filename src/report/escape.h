/*
 * Keeping untrusted text as text. Whatever could steer a terminal, break a line or reorder it,
 * and any byte that is part of no character, is spelt out: \n, \x1b, \u202e.
 */
#ifndef REPORT_ESCAPE_H
#define REPORT_ESCAPE_H

#include <stdio.h>

#include "base/buffer.h"

/* Whether a character is one of those that are spelt out. */
bool escape_is_needed(uint32_t character);

/* Writes text for a terminal or a log. */
void escape_terminal(FILE *out, const char *text);

/* The same, for its first `length` bytes. */
void escape_terminal_part(FILE *out, const char *text, size_t length);

/* The same, onto a buffer. */
void escape_terminal_append(struct buffer *buffer, const char *text);

/* The same, but what would take more than `columns` (at least 4) is cut to end in "...". */
void escape_terminal_cut(struct buffer *buffer, const char *text, size_t columns);

/* How many columns `length` bytes of text take on a terminal once escaped, whatever the locale. */
size_t escape_columns(const char *text, size_t length);

/* Writes text for XML or HTML: as content, or as an attribute's value in either kind of quotes. */
void escape_xml(FILE *out, const char *text);
void escape_xml_part(FILE *out, const char *text, size_t length);

#endif
