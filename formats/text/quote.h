/* Text in double quotes, on one line, in the form that JSON and YAML share. */
#ifndef FORMATS_TEXT_QUOTE_H
#define FORMATS_TEXT_QUOTE_H

#include <stdio.h>

#include "base/buffer.h"
#include "formats/text/span.h"

/* Takes the first character off a text that is not empty. A stray byte gives U+FFFD. */
uint32_t character_take(struct span *text);

/* Whether a character would be lost, refused or unseen if it were written as it is. */
bool character_needs_escape(uint32_t character);

void character_write(FILE *out, uint32_t character);

/* Writes the quotes too. For XML, the characters of markup are escaped as well. */
void quote_write(FILE *out, const char *text);
void quote_write_for_xml(FILE *out, const char *text);

/* Undoes either into an emptied buffer. False if `quoted` is anything but one such text. */
bool quote_parse(struct span quoted, struct buffer *text);

#endif
