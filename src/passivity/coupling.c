#include "passivity/coupling.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "core/pattern.h"

static bool check_diffusive(const struct coupling *coupling, const struct srl_pattern *pattern,
                            struct srl_error *error)
{
    for (uint32_t c = 0; c < coupling->sparsity->controllers; c++) {
        uint32_t agents = coupling->start[c + 1] - coupling->start[c];

        if (agents > 2)
            return fail(error, SRL_ERROR_INPUT,
                        "controller \"%s\" has %" PRIu32 " agents, but a diffusive one has two at "
                        "most; drop --diffusive, or read a graph's edges as the controllers with "
                        "--mapping incidence",
                        srl_pattern_controller_name(pattern, c), agents);
    }
    return true;
}

bool coupling_init(struct coupling *coupling, const struct srl_pattern *pattern, bool diffusive,
                   struct srl_error *error)
{
    const struct sparsity *sparsity = &pattern->sparsity;
    uint32_t *start = array_zeroed((size_t)sparsity->controllers + 1, sizeof *start, error);
    uint32_t *agents = array_new(sparsity_links(sparsity), sizeof *agents, error);

    *coupling = (struct coupling){sparsity, diffusive, start, agents};
    if (!start || !agents)
        return false;
    for (uint32_t link = 0; link < sparsity_links(sparsity); link++)
        start[sparsity->controller[link]]++;
    for (uint32_t c = 0; c < sparsity->controllers; c++)
        start[c + 1] += start[c];
    for (uint32_t agent = sparsity->agents; agent-- > 0;)
        for (uint32_t link = sparsity->start[agent]; link < sparsity->start[agent + 1]; link++)
            agents[--start[sparsity->controller[link]]] = agent;
    return !diffusive || check_diffusive(coupling, pattern, error);
}

bool coupling_add_gram(const struct coupling *coupling, double *matrix,
                       const struct srl_progress *progress, struct srl_error *error)
{
    const struct sparsity *sparsity = coupling->sparsity;
    const double shared = coupling->diffusive ? -1 : 1;

    for (uint32_t agent = 0; agent < sparsity->agents; agent++) {
        double *column = matrix + (size_t)agent * sparsity->agents;

        if (!progress_report(progress, "multiplying", agent, sparsity->agents, error))
            return false;
        column[agent] += sparsity_degree(sparsity, agent);
        for (uint32_t link = sparsity->start[agent]; link < sparsity->start[agent + 1]; link++) {
            uint32_t last = coupling->start[sparsity->controller[link] + 1] - 1;

            for (uint32_t entry = last; coupling->agent[entry] != agent; entry--)
                column[coupling->agent[entry]] += shared;
        }
    }
    return true;
}

double coupling_apply(const struct coupling *coupling, const double *x, double *product)
{
    const double later = coupling->diffusive ? -1 : 1;
    double squared_length = 0;

    memset(product, 0, coupling->sparsity->agents * sizeof *product);
    for (uint32_t c = 0; c < coupling->sparsity->controllers; c++) {
        const uint32_t first = coupling->start[c];
        const uint32_t end = coupling->start[c + 1];
        double seen = 0;

        for (uint32_t entry = first; entry < end; entry++)
            seen += (entry == first ? 1 : later) * x[coupling->agent[entry]];
        for (uint32_t entry = first; entry < end; entry++)
            product[coupling->agent[entry]] += (entry == first ? 1 : later) * seen;
        squared_length += seen * seen;
    }
    return squared_length;
}

void coupling_release(struct coupling *coupling)
{
    free(coupling->start);
    free(coupling->agent);
    *coupling = (struct coupling){0};
}
