/*
 * A pattern while it is being read. Readers speak of the sides as the file has them; the draft
 * swaps them when asked to. Zeroed, with `transposed` set, it is empty.
 */
#ifndef FORMATS_DRAFT_H
#define FORMATS_DRAFT_H

#include "core/pattern.h"
#include "formats/limits.h"
#include "formats/text/span.h"

enum side {
    SIDE_AGENT,
    SIDE_CONTROLLER,
    SIDE_COUNT
};

struct draft {
    bool transposed;
    struct names names[SIDE_COUNT];
    struct link_list links;
    struct draft_limit *limits;
    size_t limit_count;
    size_t limit_capacity;
    size_t limits_ignored; /* as they belong to what ends up as agents */
};

/* "agent" or "controller". */
const char *side_noun(enum side side);

bool name_refuse(struct span name, uint64_t line, struct srl_error *error);

/* Refuses a name that is empty or too long. */
static inline bool name_check(struct span name, uint64_t line, struct srl_error *error)
{
    return (name.length > 0 && name.length <= LONGEST_NAME) || name_refuse(name, line, error);
}

/* Gives the number of a name on one side, and adds it if it is new. */
bool draft_add_name(struct draft *draft, enum side side, struct span name, uint64_t line,
                    uint32_t *index, struct srl_error *error);

static inline bool draft_add_link(struct draft *draft, uint32_t agent, uint32_t controller,
                                  double cost, struct srl_error *error)
{
    struct srl_link link = {agent, controller};

    if (draft->transposed)
        link = (struct srl_link){controller, agent};
    return link_list_add(&draft->links, link, cost, error);
}

/* Where a link keeps what the file calls its controller, for a reader that learns it late. */
static inline uint32_t *draft_controller_of(struct draft *draft, size_t link)
{
    return draft->transposed ? &draft->links.links[link].agent
                             : &draft->links.links[link].controller;
}

/* Sets max_agents from its text. On a side that ends up as agents it is only counted. */
bool draft_set_limit(struct draft *draft, enum side side, uint32_t index, struct span text,
                     uint64_t line, struct srl_error *error);

/* Makes the pattern, with `max_agents` where the file gave none. Release the draft afterwards. */
struct srl_pattern *draft_finish(struct draft *draft, uint32_t max_agents, struct srl_error *error);

void draft_release(struct draft *draft);

/* Parses the cost of a candidate link. */
bool cost_parse(struct span text, uint64_t line, double *cost, struct srl_error *error);

#endif
