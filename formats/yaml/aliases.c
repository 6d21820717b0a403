#include "formats/yaml/aliases.h"

#include <stdlib.h>

#include "base/memory.h"

enum {
    BYTES_PER_VALUE = 32 /* a long scalar counts as several values against the limit */
};

struct recorded {
    enum yml_kind kind;
    bool plain;
    bool wrapped;
    bool is_alias;
    bool has_tag; /* which follows the value's NUL */
    uint64_t line;
    struct stretch place; /* of the text, or for an alias on the tape */
};

bool fail_too_deep(uint64_t line, struct srl_error *error)
{
    error_set(error, SRL_ERROR_LIMIT, line,
              "the nesting is past the limit of %d levels deep; flatten it", MOST_DEPTH);
    return false;
}

static bool opens(enum yml_kind kind)
{
    return kind == YML_MAP || kind == YML_LIST;
}

static bool record(struct aliases *aliases, const struct token *token, struct stretch target,
                   struct srl_error *error)
{
    const struct yml_event *event = &token->event;
    struct recorded *tape = array_reserve(aliases->tape, &aliases->tape_capacity,
                                          aliases->tape_length + 1, sizeof *tape, error);

    if (!tape)
        return false;
    aliases->tape = tape;
    if (!token->is_alias) {
        target = (struct stretch){aliases->text.length, aliases->text.length + event->value.length};
        buffer_append(&aliases->text, event->value.text, event->value.length + 1);
        if (token->foreign_tag)
            buffer_append(&aliases->text, token->foreign_tag, strlen(token->foreign_tag) + 1);
    }
    tape[aliases->tape_length++] = (struct recorded){
        event->kind, event->plain, event->wrapped, token->is_alias, token->foreign_tag != NULL,
        event->line, target};
    return buffer_check(&aliases->text, error);
}

static bool open_anchor(struct aliases *aliases, const char *name, struct srl_error *error)
{
    uint32_t anchor;

    if (!names_add(&aliases->anchors, name, strlen(name), &anchor, error))
        return false;
    struct stretch *anchored = array_reserve(aliases->anchored, &aliases->anchored_capacity,
                                             aliases->anchors.count, sizeof *anchored, error);
    if (!anchored)
        return false;
    aliases->anchored = anchored;
    anchored[anchor] = (struct stretch){aliases->tape_length, 0};
    aliases->open[aliases->open_count++] =
        (struct open_anchor){anchor, aliases->depth, aliases->tape_length};
    return true;
}

static void close_finished_anchor(struct aliases *aliases)
{
    const struct open_anchor *last = &aliases->open[aliases->open_count - 1];

    if (last->depth != aliases->depth)
        return;
    /* The name may have been defined again inside the value, and then the later one stands. */
    if (aliases->anchored[last->anchor].start == last->start)
        aliases->anchored[last->anchor].end = aliases->tape_length;
    aliases->open_count--;
}

static bool find_anchor(const struct aliases *aliases, const struct token *alias,
                        struct stretch *target, struct srl_error *error)
{
    uint32_t anchor;

    if (!names_find(&aliases->anchors, alias->anchor, strlen(alias->anchor), &anchor))
        return fail_at(error, alias->event.line,
                       "the alias *%s has no anchor before it; define one, or quote the text",
                       alias->anchor);
    *target = aliases->anchored[anchor];
    return target->end > 0 ||
           fail_at(error, alias->event.line,
                   "the alias *%s is inside its own anchor; write the value out", alias->anchor);
}

/* Takes a token from the parser, and records it if it is anchored or `wanted`. */
static bool parse(struct aliases *aliases, bool wanted, struct token *token, struct stretch *target,
                  struct srl_error *error)
{
    if (!aliases->syntax->next(aliases->parser, token, error))
        return false;
    aliases->parsed++;
    if (token->anchor && !(token->is_alias ? find_anchor(aliases, token, target, error)
                                           : open_anchor(aliases, token->anchor, error)))
        return false;
    if (opens(token->event.kind) && ++aliases->depth > MOST_DEPTH)
        return fail_too_deep(token->event.line, error);
    if (token->event.kind == YML_END)
        aliases->depth--;
    if ((wanted || aliases->open_count > 0) && !record(aliases, token, *target, error))
        return false;
    if (aliases->open_count > 0)
        close_finished_anchor(aliases);
    return true;
}

/* Takes a token from the tape. */
static bool replay(struct aliases *aliases, struct token *token, struct stretch *target,
                   struct srl_error *error)
{
    struct stretch *playing = &aliases->playing[aliases->playing_count - 1];
    const struct recorded *recorded = &aliases->tape[playing->start++];
    struct span value = {"", 0};

    if (playing->start == playing->end)
        aliases->playing_count--;
    if (recorded->is_alias)
        *target = recorded->place;
    else
        value = (struct span){aliases->text.data + recorded->place.start,
                              recorded->place.end - recorded->place.start};
    *token = (struct token){
        .event = {recorded->kind, recorded->plain, recorded->wrapped, recorded->line, value},
        .is_alias = recorded->is_alias,
        .foreign_tag = recorded->has_tag ? value.text + value.length + 1 : NULL,
    };
    aliases->played += 1 + value.length / BYTES_PER_VALUE;
    if (aliases->played <= FREE_ALIAS_VALUES + MOST_ALIAS_RATIO * aliases->parsed)
        return true;
    error_set(error, SRL_ERROR_LIMIT, recorded->line,
              "aliases expand past the limit of %d values plus %d for each one in the file; write "
              "them out",
              FREE_ALIAS_VALUES, MOST_ALIAS_RATIO);
    return false;
}

bool aliases_play(struct aliases *aliases, struct stretch value, struct srl_error *error)
{
    if (aliases->playing_count == COUNT_OF(aliases->playing))
        return fail_too_deep(aliases->tape[value.start].line, error);
    aliases->playing[aliases->playing_count++] = value;
    return true;
}

bool aliases_next(struct aliases *aliases, struct token *token, struct srl_error *error)
{
    for (;;) {
        struct stretch target = {0};

        if (!(aliases->playing_count > 0 ? replay(aliases, token, &target, error)
                                         : parse(aliases, false, token, &target, error)))
            return false;
        if (!token->is_alias)
            return true;
        if (!aliases_play(aliases, target, error))
            return false;
    }
}

bool aliases_set_aside(struct aliases *aliases, struct stretch *value, struct srl_error *error)
{
    bool on_tape = aliases->playing_count > 0;
    size_t depth = 0;

    value->start = value->end =
        on_tape ? aliases->playing[aliases->playing_count - 1].start : aliases->tape_length;
    do {
        struct token token;
        struct stretch target = {0};

        if (!(on_tape ? replay(aliases, &token, &target, error)
                      : parse(aliases, true, &token, &target, error)))
            return false;
        value->end++;
        depth += opens(token.event.kind);
        depth -= token.event.kind == YML_END;
    } while (depth > 0);
    return true;
}

void aliases_forget(struct aliases *aliases)
{
    free(aliases->tape);
    free(aliases->anchored);
    buffer_release(&aliases->text);
    names_release(&aliases->anchors);
    aliases->tape = NULL;
    aliases->anchored = NULL;
    aliases->tape_length = aliases->tape_capacity = aliases->anchored_capacity = 0;
}
