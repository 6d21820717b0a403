#include "cli/indices.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"
#include "core/pattern.h"
#include "formats/yaml/events.h"

#define SHAPE "write one line for each agent, such as \"pump: -0.5\""

static bool find_agent(const struct names *agents, const struct yml_event *key, uint32_t *agent,
                       struct srl_error *error)
{
    if (names_find(agents, key->value.text, key->value.length, agent))
        return true;

    const char *suggestion = names_suggest(agents, key->value.text);
    if (suggestion)
        return fail_at(error, key->line, "the topology has no agent \"%.*s\"; did you mean \"%s\"?",
                       SHOWN(key->value), suggestion);
    return fail_at(error, key->line,
                   "the topology has no agent \"%.*s\"; use its agents' names, such as \"%s\"",
                   SHOWN(key->value), names_get(agents, 0));
}

static bool read_index(struct yml_reader *reader, const char *agent, double *index,
                       struct srl_error *error)
{
    struct yml_event value;

    if (!yml_next(reader, &value, error))
        return false;
    if (value.kind != YML_SCALAR || yml_is_null(&value))
        return fail_at(error, value.line, "\"%s\" has no number as its index; " SHAPE, agent);
    return span_parse_real(value.value, index) ||
           fail_at(error, value.line,
                   "the index of \"%s\" is \"%.*s\"; write a finite number, such as -0.5", agent,
                   SHOWN(value.value));
}

static bool read_mapping(struct yml_reader *reader, const struct names *agents, double *indices,
                         struct srl_error *error)
{
    struct yml_event event;
    uint32_t agent;

    if (!yml_next(reader, &event, error))
        return false;
    if (event.kind != YML_MAP)
        return fail_at(error, event.line, "this is no mapping from names to indices; " SHAPE);
    while (yml_next(reader, &event, error)) {
        if (event.kind == YML_END)
            return true;
        if (!find_agent(agents, &event, &agent, error) ||
            !read_index(reader, names_get(agents, agent), &indices[agent], error))
            break;
    }
    return false;
}

static bool read_document(struct yml_reader *reader, const struct names *agents, double *indices,
                          struct srl_error *error)
{
    bool found;

    if (!yml_next_document(reader, &found, error))
        return false;
    if (!found)
        return fail(error, SRL_ERROR_INPUT, "the file is empty; " SHAPE);
    if (!read_mapping(reader, agents, indices, error))
        return false;

    /* A closing "---" starts a document with nothing in it. */
    for (struct yml_event event; yml_next_document(reader, &found, error);) {
        if (!found)
            return true;
        if (!yml_next(reader, &event, error))
            break;
        if (!yml_is_null(&event))
            return fail_at(error, event.line, "a second document starts here; keep just one");
    }
    return false;
}

static bool read_stream(FILE *stream, const struct names *agents, double *indices,
                        struct srl_error *error)
{
    struct input input;

    if (!input_open(&input, stream, NULL, error))
        return false;

    struct yml_reader *reader = yml_reader_new(&input, error);
    bool ok = reader && read_document(reader, agents, indices, error);
    if (!ok)
        input_explain(&input, error);
    yml_reader_free(reader);
    input_release(&input);
    return ok;
}

static bool read_path(const char *path, const struct names *agents, double *indices,
                      struct srl_error *error)
{
    if (strcmp(path, "-") == 0)
        return read_stream(stdin, agents, indices, error);

    FILE *stream = fopen(path, "rbe");
    if (!stream)
        return fail_errno(error, "cannot open the indices");

    bool ok = read_stream(stream, agents, indices, error);
    fclose(stream);
    return ok;
}

static bool check_complete(const struct names *agents, const double *indices,
                           struct srl_error *error)
{
    uint32_t missing = 0;
    uint32_t first = 0;

    for (uint32_t agent = 0; agent < agents->count; agent++)
        if (isnan(indices[agent]) && missing++ == 0)
            first = agent;
    if (missing == 1)
        return fail(error, SRL_ERROR_INPUT, "agent \"%s\" has no index; add it, or give --index",
                    names_get(agents, first));
    return missing == 0 || fail(error, SRL_ERROR_INPUT,
                                "agent \"%s\" and %u more have no index; add them, or give "
                                "--index for all that are left out",
                                names_get(agents, first), missing - 1);
}

double *indices_gather(const char *path, double fallback, const struct srl_pattern *pattern,
                       struct srl_error *error)
{
    const struct names *agents = &pattern->agent_names;
    double *indices = array_new(agents->count, sizeof *indices, error);

    if (!indices)
        return NULL;
    for (uint32_t agent = 0; agent < agents->count; agent++)
        indices[agent] = fallback;
    if ((!path || read_path(path, agents, indices, error)) &&
        check_complete(agents, indices, error))
        return indices;
    free(indices);
    return NULL;
}
