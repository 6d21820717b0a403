/* The bytes of a pattern: its names, its limits, then each agent's links. */
#include <stdlib.h>

#include "base/memory.h"
#include "core/pattern.h"
#include "store/codec.h"
#include "store/compress.h"

enum {
    PATTERN_ENCODING = 1
};

static void put_names(struct buffer *out, const struct names *names)
{
    put_number(out, names->count);
    for (uint32_t i = 0; i < names->count; i++)
        put_text(out, names_get(names, i));
}

/* Each link is the count of controllers skipped since the last, which is small and repeats. */
static void put_links(struct buffer *out, const struct sparsity *sparsity)
{
    for (uint32_t agent = 0; agent < sparsity->agents; agent++)
        put_number(out, sparsity_degree(sparsity, agent));
    for (uint32_t agent = 0; agent < sparsity->agents; agent++) {
        uint32_t next = 0;

        for (uint32_t link = sparsity->start[agent]; link < sparsity->start[agent + 1]; link++) {
            put_number(out, sparsity->controller[link] - next);
            next = sparsity->controller[link] + 1;
        }
    }
}

bool pattern_encode(const struct srl_pattern *pattern, struct buffer *data, struct digest *digest,
                    struct srl_error *error)
{
    struct buffer plain = {0};

    put_number(&plain, PATTERN_ENCODING);
    put_names(&plain, &pattern->agent_names);
    put_names(&plain, &pattern->controller_names);
    for (uint32_t controller = 0; controller < pattern->sparsity.controllers; controller++)
        put_number(&plain, pattern->sparsity.max_agents[controller]);
    put_links(&plain, &pattern->sparsity);

    *digest = digest_of(bytes_of(&plain));
    bool done = compress_buffer(&plain, data, error);
    buffer_release(&plain);
    return done;
}

static bool get_names(struct cursor *in, struct names *names, struct srl_error *error)
{
    size_t count = get_count(in);

    in->damaged |= count > MOST_NODES;
    for (size_t i = 0; i < count && !in->damaged; i++) {
        const char *name = get_required_text(in);
        uint32_t index;

        if (!names_add(names, name, strlen(name), &index, error))
            return false;
        in->damaged |= index != i;
    }
    return cursor_check(in, error);
}

static bool get_limits(struct cursor *in, struct sparsity *sparsity, struct srl_error *error)
{
    sparsity->max_agents = array_new(sparsity->controllers, sizeof *sparsity->max_agents, error);
    if (!sparsity->max_agents)
        return false;
    for (uint32_t controller = 0; controller < sparsity->controllers; controller++) {
        sparsity->max_agents[controller] = (uint32_t)get_number(in, MOST_MAX_AGENTS);
        in->damaged |= sparsity->max_agents[controller] == 0;
    }
    return true;
}

static bool get_degrees(struct cursor *in, struct sparsity *sparsity, struct srl_error *error)
{
    uint32_t *start = array_zeroed((size_t)sparsity->agents + 1, sizeof *start, error);

    sparsity->start = start;
    if (!start)
        return false;
    for (uint32_t agent = 0; agent < sparsity->agents; agent++)
        start[agent + 1] = start[agent] + (uint32_t)get_number(in, MOST_LINKS - start[agent]);
    in->damaged |= sparsity_links(sparsity) > in->rest.length;
    return cursor_check(in, error);
}

static bool get_links(struct cursor *in, struct sparsity *sparsity, struct srl_error *error)
{
    sparsity->controller = array_new(sparsity_links(sparsity), sizeof *sparsity->controller, error);
    if (!sparsity->controller)
        return false;
    for (uint32_t agent = 0; agent < sparsity->agents; agent++) {
        uint32_t next = 0;

        for (uint32_t link = sparsity->start[agent]; link < sparsity->start[agent + 1]; link++) {
            sparsity->controller[link] = next + (uint32_t)get_number(in, MOST_NODES);
            next = sparsity->controller[link] + 1;
            in->damaged |= next > sparsity->controllers;
        }
    }
    return true;
}

static bool get_pattern(struct bytes plain, struct srl_pattern *pattern, struct srl_error *error)
{
    struct cursor in = {.rest = plain};
    struct sparsity *sparsity = &pattern->sparsity;

    if (get_number(&in, UINT64_MAX) != PATTERN_ENCODING)
        in.damaged = true;
    if (!get_names(&in, &pattern->agent_names, error) ||
        !get_names(&in, &pattern->controller_names, error))
        return false;
    sparsity->agents = pattern->agent_names.count;
    sparsity->controllers = pattern->controller_names.count;
    in.damaged |= sparsity->agents == 0;
    return get_limits(&in, sparsity, error) && get_degrees(&in, sparsity, error) &&
           get_links(&in, sparsity, error) && cursor_finish(&in, error);
}

struct srl_pattern *pattern_decode(struct bytes data, struct srl_error *error)
{
    struct srl_pattern *pattern = array_zeroed(1, sizeof *pattern, error);
    struct buffer plain = {0};
    bool done = pattern && decompress_bytes(data, &plain, error) &&
                get_pattern(bytes_of(&plain), pattern, error);

    buffer_release(&plain);
    if (done)
        return pattern;
    srl_pattern_free(pattern);
    return NULL;
}
