/* UTF-8, whatever the locale. */
#ifndef BASE_UTF8_H
#define BASE_UTF8_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/*
 * Decodes the character at the start of `text`, and returns its length in bytes. Returns 0 if
 * the bytes are cut short, overlong, a surrogate or otherwise no character.
 */
size_t utf8_decode(const char *text, size_t length, uint32_t *character);

/* How many bytes at the start of `text` are whole characters. */
size_t utf8_valid_length(const char *text, size_t length);

/* Lowers an ASCII letter, and leaves any other byte. */
static inline int ascii_lower(char byte)
{
    return byte >= 'A' && byte <= 'Z' ? byte - 'A' + 'a' : byte;
}

/* Replaces each byte that is part of no character with '?'. */
void utf8_mend(char *text);

#endif
