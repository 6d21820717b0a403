/* Shell-style globs on UTF-8. Unlike fnmatch, they mean the same in every locale. */
#ifndef FORMATS_TEXT_GLOB_H
#define FORMATS_TEXT_GLOB_H

#include "formats/text/span.h"

/* Knows *, ?, [a-z], [!a-z] and \ before any of them. A text also matches itself. */
bool glob_matches(struct span glob, struct span text);

#endif
