/* What the YAML and JSON parsers give: events as written, before aliases and merges. */
#ifndef FORMATS_YAML_TOKEN_H
#define FORMATS_YAML_TOKEN_H

#include "formats/yaml/events.h"

/* The text that a token points to is valid until the next token. */
struct token {
    struct yml_event event;
    bool is_alias;
    const char *anchor;      /* that it defines or, as an alias, refers to; else NULL */
    const char *foreign_tag; /* one that makes the value more than it looks; else NULL */
};

/* A parser of one syntax. */
struct syntax {
    void *(*open)(struct input *input, struct srl_error *error);
    bool (*next_document)(void *parser, bool *found, struct srl_error *error);
    bool (*next)(void *parser, struct token *token, struct srl_error *error);
    void (*close)(void *parser);
};

extern const struct syntax yaml_syntax;

/* JSON is nearly YAML, but libyaml refuses its surrogate pairs, long keys and raw controls. */
extern const struct syntax json_syntax;

/* Whether the start of a file is made of JSON's tokens alone. */
bool json_recognise(const char *head);

#endif
