#include "tests/unit/support/patterns.h"

#include <check.h>

struct srl_pattern *pattern_from_links(uint32_t agents, uint32_t controllers,
                                       struct link_list *links)
{
    struct names agent_names = {0};
    struct names controller_names = {0};
    struct srl_error error;

    ck_assert(names_number(&agent_names, agents, &error));
    ck_assert(names_number(&controller_names, controllers, &error));
    struct srl_pattern *pattern = pattern_assemble(&agent_names, &controller_names, links, &error);
    ck_assert_ptr_nonnull(pattern);
    link_list_release(links);
    return pattern;
}

void add_link(struct link_list *links, uint32_t agent, uint32_t controller)
{
    struct srl_error error;

    /* Not ck_assert, which makes a system call each time it passes. */
    if (!link_list_add(links, (struct srl_link){agent, controller}, 1, &error))
        ck_abort_msg("%s", error.message);
}

struct srl_pattern *pattern_from_rows(const char *rows)
{
    struct link_list links = {0};
    uint32_t agent = 0;
    uint32_t controller = 0;

    for (const char *cell = rows; *cell; cell++) {
        if (*cell == '1')
            add_link(&links, agent, controller);
        agent += *cell == ' ';
        controller = *cell == ' ' ? 0 : controller + 1;
    }
    return pattern_from_links(agent + 1, controller, &links);
}

struct srl_pattern *pattern_at_random(struct random *random, uint32_t most_agents, bool limits)
{
    uint32_t agents = random_between(random, 1, most_agents);
    uint32_t controllers = limits ? random_between(random, 1, agents + 1)
                           : random_chance(random, 50)
                               ? agents
                               : random_between(random, agents - 1, agents + 2);
    uint32_t density = random_between(random, 15, 95);
    uint32_t block_agents = random_between(random, 0, agents);
    uint32_t block_controllers = random_between(random, 0, controllers);
    bool blocks = random_chance(random, 50);
    struct link_list links = {0};

    for (uint32_t agent = 0; agent < agents; agent++) {
        for (uint32_t controller = 0; controller < controllers; controller++) {
            bool same_block = (agent < block_agents) == (controller < block_controllers);

            if (random_chance(random, !blocks ? density : same_block ? 95 : 8))
                add_link(&links, agent, controller);
        }
    }

    struct srl_pattern *pattern = pattern_from_links(agents, controllers, &links);
    for (uint32_t controller = 0; limits && controller < controllers; controller++)
        pattern->sparsity.max_agents[controller] = random_between(random, 1, 4);
    return pattern;
}
