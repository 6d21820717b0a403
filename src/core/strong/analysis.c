#include "core/strong/analysis.h"

#include <stdlib.h>

#include "core/pattern.h"
#include "core/strong/bottleneck.h"
#include "core/strong/isolate.h"
#include "core/strong/level.h"
#include "core/strong/matchings.h"
#include "core/verify.h"

static bool find_bottleneck(struct level *level, struct srl_bottleneck *bottleneck,
                            struct srl_error *error)
{
    struct group *group = &level->group;
    uint32_t next = level->value + 1;

    if (group->agent_count > 1 &&
        !(isolate_short_part(group, next, error) && bottleneck_shrink(group, next, error)))
        return false;
    return bottleneck_describe(bottleneck, group, next, error) &&
           verify_bottleneck(group->sparsity, next, bottleneck, error);
}

static bool take_figures(const struct level *level, struct srl_analysis *analysis,
                         struct srl_error *error)
{
    const struct flow *flow = &level->flow;

    analysis->strong_resilience = (int32_t)level->value - 1;
    analysis->structural_rank = flow->sparsity->agents - (uint32_t)flow->shortfall;
    if (level->value > 0)
        return verify_level(flow->sparsity, level->value, flow->used, NULL, 0, error);
    return verify_rank(flow->sparsity, analysis->structural_rank, flow->used, flow->cut,
                       flow->cut_count, error);
}

static bool find_matchings(const struct level *level, struct srl_analysis *analysis,
                           const struct srl_progress *progress, struct srl_error *error)
{
    analysis->matchings = matchings_from_flow(&level->flow, level->value, progress, error);
    return analysis->matchings &&
           verify_matchings(level->flow.sparsity, level->value, analysis->matchings, error);
}

struct srl_analysis *analyze(const struct sparsity *sparsity, unsigned flags,
                             const struct srl_progress *progress, struct srl_error *error)
{
    struct level level = {0};
    struct srl_analysis *analysis = array_zeroed(1, sizeof *analysis, error);
    bool ok =
        analysis && level_find(&level, sparsity, progress, error) &&
        take_figures(&level, analysis, error) &&
        find_bottleneck(&level, &analysis->bottleneck, error) &&
        (!(flags & SRL_ANALYZE_MATCHINGS) || find_matchings(&level, analysis, progress, error));

    level_release(&level);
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
