#include "query/matching.h"

#include <string.h>

#include "base/buffer.h"
#include "base/memory.h"
#include "base/suggest.h"
#include "formats/files.h"
#include "report/escape.h"

enum {
    MOST_CHOICES = 5
};

/* Whether `name` is `typed` and an extension, or part of one: .mtx, .mtx.gz, .gz, .clab.yml. */
static bool extends(const char *name, const char *typed)
{
    size_t length = strlen(typed);
    const char *extension = topology_extension(name);

    if (!extension || strncmp(name, typed, length) != 0 || name[length] != '.')
        return false;

    const char *rest = name + length;
    if (strncmp(rest, ".clab.", strlen(".clab.")) == 0)
        rest += strlen(".clab");
    return rest >= extension;
}

static void refuse_ambiguous(const char *const *names, size_t count, const char *typed,
                             struct srl_error *error)
{
    struct buffer choices = {0};
    size_t found = 0;

    for (size_t i = 0; i < count; i++)
        if (extends(names[i], typed) && found++ < MOST_CHOICES)
            buffer_printf(&choices, "%s'%s'", found > 1 ? " or " : "", names[i]);
    if (buffer_check(&choices, error))
        error_set(error, SRL_ERROR_ARGUMENT, 0, "'%s' could mean %s%s; give the whole name", typed,
                  buffer_text(&choices), found > MOST_CHOICES ? " or others" : "");
    buffer_release(&choices);
}

/* Considers the text from `start` to `end`, and says whether it is the nearest so far. */
static bool is_nearer(struct suggestion *suggestion, const char *start, const char *end)
{
    char part[256];
    size_t distance = suggestion->best ? suggestion->distance : SIZE_MAX;

    snprintf(part, sizeof part, "%.*s", (int)(end - start), start);

    struct suggestion trial = {.typed = suggestion->typed};
    suggestion_consider(&trial, part);
    if (!trial.best || trial.distance >= distance)
        return false;
    suggestion->best = start;
    suggestion->distance = trial.distance;
    return true;
}

/* People leave out the directory and the extension, so each name is tried without them too. */
static const char *nearest_name(const char *const *names, size_t count, const char *typed)
{
    struct suggestion suggestion = {.typed = typed};
    const char *nearest = NULL;

    for (size_t i = 0; i < count; i++) {
        const char *slash = strrchr(names[i], '/');
        const char *base = slash ? slash + 1 : names[i];
        const char *starts[] = {names[i], base};
        const char *ends[] = {base + strlen(base), base + strcspn(base, ".")};

        for (size_t start = 0; start < COUNT_OF(starts); start++)
            for (size_t end = 0; end < COUNT_OF(ends); end++)
                if (is_nearer(&suggestion, starts[start], ends[end]))
                    nearest = names[i];
    }
    return nearest;
}

static void refuse_unknown(const char *const *names, size_t count, const char *typed,
                           struct srl_error *error)
{
    const char *nearest = nearest_name(names, count, typed);

    if (nearest)
        error_set(error, SRL_ERROR_ARGUMENT, 0, "no topology is named '%s'; did you mean '%s'?",
                  typed, nearest);
    else
        error_set(error, SRL_ERROR_ARGUMENT, 0,
                  "no topology is named '%s'; 'srld-query list' shows the names", typed);
}

/* Whether `typed` is the name as tables show it, which may be all that a user has of it. */
static bool is_spelt(const char *name, const char *typed)
{
    struct buffer spelling = {0};

    escape_terminal_append(&spelling, name);

    bool same = strcmp(buffer_text(&spelling), typed) == 0;
    buffer_release(&spelling);
    return same;
}

const char *match_name(const char *const *names, size_t count, const char *typed,
                       struct srl_error *error)
{
    const char *match = NULL;
    size_t matches = 0;

    for (size_t i = 0; i < count; i++) {
        if (strcmp(names[i], typed) == 0)
            return names[i];
        if (extends(names[i], typed) || (strchr(typed, '\\') && is_spelt(names[i], typed))) {
            match = names[i];
            matches++;
        }
    }
    if (matches == 1)
        return match;
    if (matches > 1)
        refuse_ambiguous(names, count, typed, error);
    else
        refuse_unknown(names, count, typed, error);
    return NULL;
}
