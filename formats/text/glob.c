#include "formats/text/glob.h"

#include "formats/text/quote.h"

static bool skip(struct span *glob, char byte)
{
    if (glob->length == 0 || *glob->text != byte)
        return false;
    *glob = (struct span){glob->text + 1, glob->length - 1};
    return true;
}

static uint32_t take_literal(struct span *glob)
{
    if (glob->length > 1)
        skip(glob, '\\');
    return character_take(glob);
}

/* Takes a set such as [a-z] off the glob, if one starts it. */
static bool take_set(struct span *glob, uint32_t character, bool *matches)
{
    struct span rest = *glob;
    bool found = false;

    if (!skip(&rest, '['))
        return false;

    bool negated = skip(&rest, '!') || skip(&rest, '^');
    while (rest.length > 0) {
        uint32_t low = take_literal(&rest);
        bool is_range = rest.length > 1 && rest.text[1] != ']' && skip(&rest, '-');
        uint32_t high = is_range ? take_literal(&rest) : low;

        found = found || (character >= low && character <= high);
        if (skip(&rest, ']')) {
            *glob = rest;
            *matches = found != negated;
            return true;
        }
    }
    return false;
}

/* Takes what stands for one character off the glob, and says whether it allows this one. */
static bool take_one(struct span *glob, uint32_t character)
{
    bool matches;

    if (glob->length == 0)
        return false;
    if (skip(glob, '?'))
        return true;
    return take_set(glob, character, &matches) ? matches : take_literal(glob) == character;
}

bool glob_matches(struct span glob, struct span text)
{
    /* After a mismatch, only the last star needs to take one more character. */
    struct span after_star = {NULL, 0};
    struct span unstarred = text;

    if (span_equal(glob, text))
        return true;
    for (;;) {
        if (skip(&glob, '*')) {
            after_star = glob;
            unstarred = text;
        } else if (text.length == 0) {
            return glob.length == 0;
        } else if (!take_one(&glob, character_take(&text))) {
            if (!after_star.text)
                return false;
            character_take(&unstarred);
            glob = after_star;
            text = unstarred;
        }
    }
}
