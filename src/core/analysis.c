/*
 * The highest level with no shortfall is found from above. Every group of agents bounds it: first
 * the agent with the fewest links, then all agents together, then the cut of each flow that
 * fails. The group that gave the last bound is the bottleneck.
 */
#include "core/analysis.h"

#include <stdlib.h>

#include "core/bottleneck.h"
#include "core/matchings.h"
#include "core/pattern.h"
#include "core/verify.h"

enum {
    /* A first cut is cheap, but may lower the level by just one. Minimum cuts converge fast. */
    FIRST_CUT_TRIES = 6
};

struct solver {
    struct flow flow;
    struct group group; /* short at level + 1 */
    uint32_t level;
    const struct srl_progress *progress;
};

static void bound_by_degrees(struct solver *solver)
{
    const struct sparsity *sparsity = solver->flow.sparsity;
    uint32_t poorest = 0;
    uint32_t least = sparsity_degree(sparsity, 0);

    for (uint32_t agent = 1; agent < sparsity->agents; agent++) {
        if (sparsity_degree(sparsity, agent) < least) {
            poorest = agent;
            least = sparsity_degree(sparsity, agent);
        }
    }
    group_assign_all(&solver->group, solver->flow.degree);
    solver->level = group_highest_level(&solver->group, least);
    if (solver->level == least)
        group_assign(&solver->group, &poorest, 1);
}

/* Ends with a flow at the final level that has no shortfall, or else a maximum flow at level 1. */
static bool descend(struct solver *solver, struct srl_error *error)
{
    struct flow *flow = &solver->flow;

    for (unsigned tries = 0;; tries++) {
        uint32_t level = solver->level > 0 ? solver->level : 1;
        bool first_cut = level > 1 && tries < FIRST_CUT_TRIES;

        if (!flow_solve(flow, level, first_cut ? FLOW_FIRST_CUT : FLOW_MAXIMUM, solver->progress,
                        error))
            return false;
        if (flow->shortfall == 0 || (solver->level == 0 && solver->group.agent_count == 1))
            return true;
        group_assign(&solver->group, flow->cut, flow->cut_count);
        solver->level = group_highest_level(&solver->group, level - 1);
        if (level == 1)
            return true;
    }
}

static bool find_bottleneck(struct solver *solver, struct srl_bottleneck *bottleneck,
                            struct srl_error *error)
{
    struct group *group = &solver->group;
    uint32_t level = solver->level + 1;

    if (group->agent_count > 1 &&
        !(bottleneck_isolate(group, level, error) && bottleneck_shrink(group, level, error)))
        return false;
    return bottleneck_describe(bottleneck, group, level, error) &&
           verify_bottleneck(group->sparsity, level, bottleneck, error);
}

static bool solve(struct solver *solver, struct srl_analysis *analysis, unsigned flags,
                  struct srl_error *error)
{
    const struct flow *flow = &solver->flow;
    const struct sparsity *sparsity = flow->sparsity;

    bound_by_degrees(solver);
    if (!descend(solver, error) || !find_bottleneck(solver, &analysis->bottleneck, error))
        return false;

    uint32_t level = solver->level;
    analysis->strong_resilience = (int32_t)level - 1;
    analysis->structural_rank = sparsity->agents - (uint32_t)flow->shortfall;
    if (level > 0 ? !verify_level(sparsity, level, flow->used, NULL, 0, error)
                  : !verify_rank(sparsity, analysis->structural_rank, flow->used, flow->cut,
                                 flow->cut_count, error))
        return false;
    if (!(flags & SRL_ANALYZE_MATCHINGS))
        return true;
    analysis->matchings = matchings_from_flow(flow, level, solver->progress, error);
    return analysis->matchings && verify_matchings(sparsity, level, analysis->matchings, error);
}

struct srl_analysis *analyze(const struct sparsity *sparsity, unsigned flags,
                             const struct srl_progress *progress, struct srl_error *error)
{
    struct solver solver = {.progress = progress};
    struct srl_analysis *analysis = array_zeroed(1, sizeof *analysis, error);
    bool ok = analysis && flow_init(&solver.flow, sparsity, error) &&
              group_init(&solver.group, sparsity, error) && solve(&solver, analysis, flags, error);

    flow_release(&solver.flow);
    group_release(&solver.group);
    if (ok)
        return analysis;
    srl_analysis_free(analysis);
    return NULL;
}

struct srl_analysis *srl_analyze(const struct srl_pattern *pattern, unsigned flags,
                                 const struct srl_progress *progress, struct srl_error *error)
{
    if (flags & ~(unsigned)SRL_ANALYZE_MATCHINGS) {
        error_set(error, SRL_ERROR_ARGUMENT, 0, "unknown flags %#x; they need a later libsrl",
                  flags);
        return NULL;
    }
    return analyze(&pattern->sparsity, flags, progress, error);
}

void srl_analysis_free(struct srl_analysis *analysis)
{
    if (!analysis)
        return;
    free(analysis->bottleneck.agents);
    free(analysis->bottleneck.controllers);
    free(analysis->matchings);
    free(analysis);
}
