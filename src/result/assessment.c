#include "result/assessment.h"

#include "core/repair/repair.h"

bool assessment_run(struct assessment *assessment, const struct assessment_request *request,
                    const struct srl_progress *progress, struct srl_error *error)
{
    const struct srl_pattern *pattern = assessment->topology->pattern;

    assessment->has_threshold = request->has_threshold;
    assessment->threshold = request->threshold;
    assessment->analysis =
        srl_analyze(pattern, request->matchings ? SRL_ANALYZE_MATCHINGS : 0, progress, error);
    if (!assessment->analysis)
        return false;

    if (assessment_is_below_threshold(assessment)) {
        assessment->repair = repair_from(pattern, assessment->analysis->strong_resilience,
                                         request->candidates, request->threshold, progress, error);
        if (!assessment->repair)
            return false;
    }
    if (request->critical) {
        assessment->critical = srl_critical_find(pattern, progress, error);
        if (!assessment->critical)
            return false;
    }
    if (request->plain)
        assessment->resilience = srl_resilience_find(pattern, request->time_limit, progress, error);
    return !request->plain || assessment->resilience;
}

bool assessment_is_below_threshold(const struct assessment *assessment)
{
    return assessment->has_threshold &&
           assessment->analysis->strong_resilience < assessment->threshold;
}

void assessment_release(struct assessment *assessment)
{
    srl_topology_free(assessment->topology);
    srl_analysis_free(assessment->analysis);
    srl_repair_free(assessment->repair);
    srl_critical_free(assessment->critical);
    srl_resilience_free(assessment->resilience);
    *assessment = (struct assessment){0};
}
