/*
 * Tokens with aliases expanded. Anchored values are recorded on a tape as written, so memory grows
 * with them and not with their expansion; an alias plays a stretch of that tape.
 */
#ifndef FORMATS_YAML_ALIASES_H
#define FORMATS_YAML_ALIASES_H

#include "base/buffer.h"
#include "base/names.h"
#include "formats/limits.h"
#include "formats/yaml/token.h"

/* One value on the tape. */
struct stretch {
    size_t start;
    size_t end;
};

/* Set `syntax` and `parser`, and zero the rest. */
struct aliases {
    const struct syntax *syntax;
    void *parser;
    size_t depth; /* of the parser */

    struct recorded *tape;
    size_t tape_length;
    size_t tape_capacity;
    struct buffer text; /* of the tokens on the tape */

    struct names anchors;
    struct stretch *anchored; /* by anchor; `end` is 0 until the value is complete */
    size_t anchored_capacity;
    struct open_anchor {
        uint32_t anchor;
        size_t depth;
        size_t start;
    } open[MOST_DEPTH + 1];
    size_t open_count;

    struct stretch playing[2 * MOST_DEPTH + 2]; /* a level may hold a merge and an alias */
    size_t playing_count;
    uint64_t parsed;
    uint64_t played;
};

/* The next token, which is never an alias. */
bool aliases_next(struct aliases *aliases, struct token *token, struct srl_error *error);

/* Passes over the next value, and tells where on the tape it can be found again. */
bool aliases_set_aside(struct aliases *aliases, struct stretch *value, struct srl_error *error);

/* Makes a value on the tape come next. */
bool aliases_play(struct aliases *aliases, struct stretch value, struct srl_error *error);

/* Forgets all anchors, as a new document must, and frees their memory. */
void aliases_forget(struct aliases *aliases);

/* Fails with the limit on nesting. */
bool fail_too_deep(uint64_t line, struct srl_error *error);

#endif
