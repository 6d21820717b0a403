#include "store/difference.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* The number that name `index` of `names` has in `others`, or NONE. */
static uint32_t translate(const struct names *names, uint32_t index, const struct names *others)
{
    const char *name = names_get(names, index);
    uint32_t found;

    return names_find(others, name, strlen(name), &found) ? found : NONE;
}

bool links_only_in(const struct srl_pattern *pattern, const struct srl_pattern *other,
                   struct link_list *links, struct srl_error *error)
{
    const struct sparsity *sparsity = &pattern->sparsity;
    uint32_t *other_controller = array_new(sparsity->controllers, sizeof *other_controller, error);
    bool done = other_controller != NULL;

    for (uint32_t i = 0; done && i < sparsity->controllers; i++)
        other_controller[i] = translate(&pattern->controller_names, i, &other->controller_names);
    for (uint32_t agent = 0; done && agent < sparsity->agents; agent++) {
        uint32_t other_agent = translate(&pattern->agent_names, agent, &other->agent_names);

        for (uint32_t at = sparsity->start[agent]; done && at < sparsity->start[agent + 1]; at++) {
            struct srl_link link = {agent, sparsity->controller[at]};
            uint32_t controller = other_controller[link.controller];

            if (other_agent == NONE || controller == NONE ||
                sparsity_find(&other->sparsity, other_agent, controller) == NONE)
                done = link_list_add(links, link, 1, error);
        }
    }
    free(other_controller);
    return done;
}
