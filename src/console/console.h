/* What the programs' standard streams can show, and their errors and warnings. */
#ifndef CONSOLE_CONSOLE_H
#define CONSOLE_CONSOLE_H

#include "report/text.h"

/* Whether a stream is a terminal that understands escape sequences. */
bool console_is_terminal(FILE *stream);

/*
 * Colour on a terminal, unless NO_COLOR is set. The columns are those of COLUMNS, else of the
 * terminal, else 0.
 */
struct text_style console_style(FILE *stream);

/* Prints "PROGRAM: FILE:LINE: message", escaped, on standard error. `file` may be NULL. */
void console_error(const char *program, const char *file, const struct srl_error *error);

/* Prints "PROGRAM: FILE: warning: message" likewise. */
void console_warning(const char *program, const char *file, const char *message);

/* Flushes standard output. If any of it was lost, says so and returns false. */
bool console_flush(const char *program);

#endif
