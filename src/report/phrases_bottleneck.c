/* The phrases that tell what holds a network back. */
#include "report/phrases.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/number.h"
#include "report/lists.h"

enum {
    SAMPLE_SIZE = 5,
    LARGE_GROUP = 20,
};

/* The first few of some agents or controllers, and how many there are. */
struct sample {
    uint32_t first[SAMPLE_SIZE];
    size_t count;
};

static void sample_add(struct sample *sample, uint32_t index)
{
    if (sample->count < SAMPLE_SIZE)
        sample->first[sample->count] = index;
    sample->count++;
}

static void sample_append(struct buffer *text, const char *noun, const struct names *names,
                          const struct sample *sample, size_t most)
{
    list_named(text, noun, names, sample->first, sample->count,
               most < SAMPLE_SIZE ? most : SAMPLE_SIZE);
}

/* The bottleneck names one agent with too few links, but mending that one alone would not help. */
static void append_peers(struct buffer *text, const struct srl_pattern *pattern, uint32_t agent,
                         size_t most)
{
    const struct sparsity *sparsity = &pattern->sparsity;
    struct sample peers = {0};

    for (uint32_t other = 0; other < sparsity->agents; other++)
        if (other != agent && sparsity_degree(sparsity, other) == sparsity_degree(sparsity, agent))
            sample_add(&peers, other);
    if (peers.count == 0)
        return;
    buffer_puts(text, " The same goes for ");
    sample_append(text, "agent", &pattern->agent_names, &peers, most);
    buffer_puts(text, ".");
}

/* Leaves its sentence open. */
static void append_cause(struct buffer *text, const struct assessment *assessment, size_t most)
{
    const struct srl_pattern *pattern = assessment->topology->pattern;
    const struct srl_bottleneck *bottleneck = &assessment->analysis->bottleneck;
    uint32_t agents = pattern->sparsity.agents;

    buffer_puts(text, "Held back by ");
    /* The first few names of most of the network would single out the innocent. */
    if (bottleneck->agent_count > LARGE_GROUP && bottleneck->agent_count > agents / 2) {
        buffer_printf(text, "%zu of its %" PRIu32 " agents together, which compete for ",
                      bottleneck->agent_count, agents);
        if (bottleneck->controller_count > most)
            list_count(text, bottleneck->controller_count, "controller");
        else
            list_named(text, "controller", &pattern->controller_names, bottleneck->controllers,
                       bottleneck->controller_count, most);
        return;
    }
    list_named(text, "agent", &pattern->agent_names, bottleneck->agents, bottleneck->agent_count,
               most);
    if (bottleneck->controller_count > 0) {
        buffer_puts(text, ", which compete for ");
        list_named(text, "controller", &pattern->controller_names, bottleneck->controllers,
                   bottleneck->controller_count, most);
    } else if (bottleneck->supply == 0) {
        buffer_printf(text, ", which %s no link", plural(bottleneck->agent_count, "has", "have"));
    } else {
        buffer_printf(text, ", which %s only ", plural(bottleneck->agent_count, "has", "have"));
        list_count(text, bottleneck->supply, "link");
    }
}

static void explain_agent(struct buffer *text, const struct assessment *assessment, size_t most)
{
    const struct srl_pattern *pattern = assessment->topology->pattern;
    uint32_t agent = assessment->analysis->bottleneck.agents[0];
    size_t links;
    const uint32_t *controllers = srl_pattern_agent_links(pattern, agent, &links);

    if (links > 0) {
        buffer_puts(text, " (to ");
        list_named(text, "controller", &pattern->controller_names, controllers, links, most);
        buffer_printf(text, ") and needs %zu to survive ", links + 1);
        list_count(text, links, "failure");
    }
    buffer_puts(text, ".");
    append_peers(text, pattern, agent, most);
}

static void explain_group(struct buffer *text, const struct assessment *assessment)
{
    const struct sparsity *sparsity = &assessment->topology->pattern->sparsity;
    const struct srl_bottleneck *bottleneck = &assessment->analysis->bottleneck;
    int32_t level = assessment->analysis->strong_resilience + 2;
    uint64_t crowded = 0;

    if (level == 1) {
        buffer_printf(text, ". At most %" PRIu64 " of these %zu can be served at once.",
                      bottleneck->supply, bottleneck->agent_count);
        return;
    }
    for (size_t i = 0; i < bottleneck->controller_count; i++)
        crowded += (uint64_t)level * sparsity->max_agents[bottleneck->controllers[i]];
    buffer_printf(text,
                  ". For strong resilience %" PRId32 ", each of these %zu agents needs %" PRId32
                  " usable links, %" PRIu64 " in all. Only %" PRIu64 " are usable: %" PRIu64
                  " to %s room for no more, and ",
                  level - 1, bottleneck->agent_count, level, bottleneck->demand, bottleneck->supply,
                  crowded,
                  plural(bottleneck->controller_count, "that controller, which has",
                         "those controllers, which have"));
    if (bottleneck->supply == crowded)
        buffer_puts(text, "none to others.");
    else
        buffer_printf(text, "%" PRIu64 " to others.", bottleneck->supply - crowded);
}

static uint64_t total_room(const struct sparsity *sparsity)
{
    uint64_t room = 0;

    for (uint32_t controller = 0; controller < sparsity->controllers; controller++)
        room += sparsity->max_agents[controller];
    return room;
}

/*
 * With no room to spare, a controller with too few links holds back everyone at once. The group
 * is then most of the network, and that controller is what the reader needs to hear of.
 */
static void append_starved(struct buffer *text, const struct assessment *assessment, size_t most)
{
    const struct srl_pattern *pattern = assessment->topology->pattern;
    const struct sparsity *sparsity = &pattern->sparsity;
    uint64_t level = (uint64_t)(assessment->analysis->strong_resilience + 1) + 1;
    struct srl_error ignored;
    uint32_t *links = array_zeroed(sparsity->controllers, sizeof *links, &ignored);
    struct sample starved = {0};

    if (!links) {
        text->failed = true;
        return;
    }
    for (uint32_t link = 0; link < sparsity_links(sparsity); link++)
        links[sparsity->controller[link]]++;
    for (uint32_t controller = 0; controller < sparsity->controllers; controller++)
        if (links[controller] < level * sparsity->max_agents[controller])
            sample_add(&starved, controller);
    free(links);
    if (starved.count == 0)
        return;
    buffer_puts(text, " No controller can be spared, yet ");
    sample_append(text, "controller", &pattern->controller_names, &starved, most);
    buffer_printf(text, " %s too few links.", plural(starved.count, "has", "have"));
}

void phrase_cause(struct buffer *text, const struct assessment *assessment, size_t most)
{
    append_cause(text, assessment, most);
    buffer_puts(text, ".");
}

void phrase_bottleneck(struct buffer *text, const struct assessment *assessment, size_t most)
{
    const struct sparsity *sparsity = &assessment->topology->pattern->sparsity;

    append_cause(text, assessment, most);
    if (assessment->analysis->bottleneck.agent_count == 1) {
        explain_agent(text, assessment, most);
        return;
    }
    explain_group(text, assessment);
    if (total_room(sparsity) == sparsity->agents)
        append_starved(text, assessment, most);
}

void phrase_shortage(struct buffer *text, const struct srl_pattern *pattern)
{
    const struct sparsity *sparsity = &pattern->sparsity;
    uint64_t room = total_room(sparsity);

    if (room == 0 || room >= sparsity->agents)
        return;
    buffer_printf(text,
                  "There are %" PRIu32 " agents, but all controllers together can serve only "
                  "%" PRIu64 ". If the sides are the wrong way round, use --transpose; if a "
                  "controller can serve several agents, use --max-agents.",
                  sparsity->agents, room);
}
