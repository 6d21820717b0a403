/* Colours on a terminal, where the style allows them. Text stands between the two calls. */
#ifndef REPORT_INK_H
#define REPORT_INK_H

#include "report/text.h"

enum ink {
    INK_PLAIN = 0, /* each is its own ANSI code */
    INK_BOLD = 1,
    INK_FAINT = 2,
    INK_RED = 31,
    INK_GREEN = 32,
    INK_YELLOW = 33,
};

static inline void ink_begin(FILE *out, struct text_style style, enum ink ink)
{
    if (style.colour && ink != INK_PLAIN)
        fprintf(out, "\033[%dm", (int)ink);
}

static inline void ink_end(FILE *out, struct text_style style, enum ink ink)
{
    if (style.colour && ink != INK_PLAIN)
        fputs("\033[0m", out);
}

#endif
