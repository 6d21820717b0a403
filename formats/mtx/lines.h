/* A text as lines of words. */
#ifndef FORMATS_MTX_LINES_H
#define FORMATS_MTX_LINES_H

#include "formats/text/input.h"
#include "formats/text/span.h"

/* Set `input`, and zero the rest. */
struct lines {
    struct input *input;
    size_t used;     /* of the input's window */
    uint64_t number; /* of the current line */
    const char *at;  /* what is left of that line */
    const char *end;
};

/* Moves to the next line that is not blank, if there is one. Earlier words become invalid. */
bool lines_next(struct lines *lines, bool *found, struct srl_error *error);

/* Every control character counts, such as the Ctrl-Z that ends an old DOS file. */
static inline bool is_blank(char byte)
{
    return (unsigned char)byte <= ' ';
}

static inline void lines_skip_blanks(struct lines *lines)
{
    while (lines->at < lines->end && is_blank(*lines->at))
        lines->at++;
}

/* Whether the line has nothing more, or only a comment. */
static inline bool lines_at_end(const struct lines *lines)
{
    return lines->at == lines->end || *lines->at == '%';
}

/* Takes the next word of the line; it is empty if there is none. */
static inline struct span lines_word(struct lines *lines)
{
    struct span word = {lines->at, 0};

    while (lines->at < lines->end && !is_blank(*lines->at))
        lines->at++;
    word.length = (size_t)(lines->at - word.text);
    lines_skip_blanks(lines);
    return word;
}

static inline struct span lines_rest(const struct lines *lines)
{
    return span_trim((struct span){lines->at, (size_t)(lines->end - lines->at)});
}

#endif
