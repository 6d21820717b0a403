/*
 * Growing text or bytes, always followed by a NUL. A zeroed buffer is empty.
 * A failed allocation sticks, so a run of appends needs one check, at the end.
 */
#ifndef BASE_BUFFER_H
#define BASE_BUFFER_H

#include <stdarg.h>
#include <stddef.h>

#include "base/error.h"

struct buffer {
    char *data;
    size_t length;
    size_t capacity;
    bool failed;
};

void buffer_append(struct buffer *buffer, const void *bytes, size_t length);
void buffer_puts(struct buffer *buffer, const char *text);
void buffer_printf(struct buffer *buffer, const char *format, ...) PRINTF_LIKE(2, 3);
void buffer_vprintf(struct buffer *buffer, const char *format, va_list arguments) PRINTF_LIKE(2, 0);

/* The content so far; never NULL. */
const char *buffer_text(const struct buffer *buffer);

/* Whether every append so far succeeded. */
bool buffer_check(const struct buffer *buffer, struct srl_error *error);

/* Hands the content to the caller, or NULL if an append failed. Leaves the buffer zeroed. */
char *buffer_take(struct buffer *buffer, struct srl_error *error);

/* Drops the content, and keeps the memory and any failure. */
void buffer_clear(struct buffer *buffer);

void buffer_release(struct buffer *buffer);

#endif
