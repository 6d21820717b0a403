#include "core/flow/flow.h"

#include <stdlib.h>
#include <string.h>

#include "core/flow/residual.h"

bool flow_init(struct flow *flow, const struct sparsity *sparsity, struct srl_error *error)
{
    const uint32_t links = sparsity_links(sparsity);

    *flow = (struct flow){
        .sparsity = sparsity,
        .degree = array_zeroed(sparsity->controllers, sizeof *flow->degree, error),
        .capacity = array_new(sparsity->controllers, sizeof *flow->capacity, error),
        .used = bitset_new(links, error),
        .need = array_new(sparsity->agents, sizeof *flow->need, error),
        .room = array_new(sparsity->controllers, sizeof *flow->room, error),
        .cut = array_new(sparsity->agents, sizeof *flow->cut, error),
    };
    if (!flow->degree || !flow->capacity || !flow->used || !flow->need || !flow->room || !flow->cut)
        return false;
    for (uint32_t link = 0; link < links; link++)
        flow->degree[sparsity->controller[link]]++;
    return true;
}

bool flow_start(struct flow *flow, uint32_t level, struct srl_error *error)
{
    for (uint32_t controller = 0; controller < flow->sparsity->controllers; controller++)
        flow->capacity[controller] = sparsity_capacity(flow->sparsity, controller, level);
    return flow_start_within_capacity(flow, level, error);
}

bool flow_augment(struct flow *flow, enum flow_goal goal, const struct srl_progress *progress,
                  struct srl_error *error)
{
    struct residual residual;
    bool finished = false;

    flow->cut_count = 0;
    if (flow->shortfall == 0)
        return true;
    bool ok = residual_init(&residual, flow, progress, error) &&
              augment_by_paths(&residual, goal, &finished, error) &&
              (finished || (augment_by_relabelling(&residual, error) &&
                            augment_by_paths(&residual, FLOW_MAXIMUM, &finished, error)));
    residual_release(&residual);
    return ok;
}

bool flow_solve(struct flow *flow, uint32_t level, enum flow_goal goal,
                const struct srl_progress *progress, struct srl_error *error)
{
    return progress_report(progress, "solving", 0, 0, error) && flow_start(flow, level, error) &&
           flow_augment(flow, goal, progress, error);
}

void flow_release(struct flow *flow)
{
    free(flow->degree);
    free(flow->capacity);
    free(flow->used);
    free(flow->need);
    free(flow->room);
    free(flow->cut);
    *flow = (struct flow){0};
}
