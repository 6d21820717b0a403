#include "formats/draft.h"

#include <stdlib.h>

#include "base/memory.h"

struct draft_limit {
    uint32_t controller;
    uint32_t max_agents;
};

const char *side_noun(enum side side)
{
    return side == SIDE_AGENT ? "agent" : "controller";
}

bool name_refuse(struct span name, uint64_t line, struct srl_error *error)
{
    if (name.length == 0)
        return fail_at(error, line, "a name is empty; write it out, or remove the entry");
    error_set(error, SRL_ERROR_LIMIT, line,
              "the name \"%.*s...\" is past the limit of %d bytes; shorten it", SHOWN(name),
              LONGEST_NAME);
    return false;
}

bool draft_add_name(struct draft *draft, enum side side, struct span name, uint64_t line,
                    uint32_t *index, struct srl_error *error)
{
    struct names *names = &draft->names[side];

    if (!name_check(name, line, error) || !names_add(names, name.text, name.length, index, error))
        return false;
    if (names->count > MOST_NODES)
        return fail(error, SRL_ERROR_LIMIT, "the %ss are past the limit of %d; split the topology",
                    side_noun(side), MOST_NODES);
    /* A mapping repeats what the file says once, so a small file could fill the memory. */
    if (names->text_length > FREE_NAME_BYTES + (uint64_t)MOST_MEAN_NAME * names->count)
        return fail(error, SRL_ERROR_LIMIT,
                    "the names of the %ss are past the limit of %d bytes on average; shorten them",
                    side_noun(side), MOST_MEAN_NAME);
    return true;
}

static enum side final_side(const struct draft *draft, enum side side)
{
    return (side == SIDE_AGENT) != draft->transposed ? SIDE_AGENT : SIDE_CONTROLLER;
}

bool draft_set_limit(struct draft *draft, enum side side, uint32_t index, struct span text,
                     uint64_t line, struct srl_error *error)
{
    uint64_t value = 0;
    bool valid = span_parse_whole(text, MOST_MAX_AGENTS, &value) && value > 0;

    if (final_side(draft, side) == SIDE_AGENT) {
        draft->limits_ignored += valid && value > 1;
        return true;
    }
    if (!valid)
        return fail_at(error, line,
                       "max_agents of \"%.200s\" is \"%.*s\"; give a whole number from 1 to %d",
                       names_get(&draft->names[side], index), SHOWN(text), MOST_MAX_AGENTS);

    struct draft_limit *limits = array_reserve(draft->limits, &draft->limit_capacity,
                                               draft->limit_count + 1, sizeof *limits, error);
    if (!limits)
        return false;
    draft->limits = limits;
    limits[draft->limit_count++] = (struct draft_limit){index, (uint32_t)value};
    return true;
}

/* Marks the controllers without a limit by 0 for a while, to notice one that has two. */
static bool apply_limits(const struct draft *draft, struct srl_pattern *pattern, uint32_t usual,
                         struct srl_error *error)
{
    uint32_t *max_agents = pattern->sparsity.max_agents;

    memset(max_agents, 0, pattern->sparsity.controllers * sizeof *max_agents);
    for (size_t i = 0; i < draft->limit_count; i++) {
        struct draft_limit limit = draft->limits[i];

        if (max_agents[limit.controller] != 0 && max_agents[limit.controller] != limit.max_agents)
            return fail(error, SRL_ERROR_INPUT, "max_agents of \"%.200s\" is given twice; keep one",
                        srl_pattern_controller_name(pattern, limit.controller));
        max_agents[limit.controller] = limit.max_agents;
    }
    for (uint32_t controller = 0; controller < pattern->sparsity.controllers; controller++)
        if (max_agents[controller] == 0)
            max_agents[controller] = usual;
    return true;
}

struct srl_pattern *draft_finish(struct draft *draft, uint32_t max_agents, struct srl_error *error)
{
    struct srl_pattern *pattern =
        pattern_assemble(&draft->names[final_side(draft, SIDE_AGENT)],
                         &draft->names[final_side(draft, SIDE_CONTROLLER)], &draft->links, error);

    if (pattern && apply_limits(draft, pattern, max_agents, error))
        return pattern;
    srl_pattern_free(pattern);
    return NULL;
}

void draft_release(struct draft *draft)
{
    names_release(&draft->names[SIDE_AGENT]);
    names_release(&draft->names[SIDE_CONTROLLER]);
    link_list_release(&draft->links);
    free(draft->limits);
    *draft = (struct draft){.transposed = draft->transposed};
}

bool cost_parse(struct span text, uint64_t line, double *cost, struct srl_error *error)
{
    if (span_parse_real(text, cost) && *cost >= 0 && *cost <= MOST_COST)
        return true;
    return fail_at(error, line, "the cost is \"%.*s\"; give a number from 0 to %g, such as 2.5",
                   SHOWN(text), MOST_COST);
}
