/*
 * All that is known about one topology: what srl prints, what srld stores, and what srld-query
 * loads again. The reports take it as their only input, so all three programs speak alike.
 */
#ifndef RESULT_ASSESSMENT_H
#define RESULT_ASSESSMENT_H

#include <srl/srl.h>

/* Which questions to ask. Zeroed, it asks for the analysis alone. */
struct assessment_request {
    bool has_threshold;
    int32_t threshold;
    const struct srl_pattern *candidates; /* for the repair; may be NULL */
    bool matchings;
    bool critical;
    bool plain;
    double time_limit; /* for plain resilience, in seconds */
};

/* Owns everything it points to, all from malloc. What was not asked for is NULL. */
struct assessment {
    struct srl_topology *topology;
    struct srl_analysis *analysis;
    bool has_threshold;
    int32_t threshold;
    struct srl_repair *repair; /* up to the threshold, when below it */
    struct srl_critical *critical;
    struct srl_resilience *resilience;
};

/* Answers the request about `assessment->topology`. Release the assessment even on failure. */
bool assessment_run(struct assessment *assessment, const struct assessment_request *request,
                    const struct srl_progress *progress, struct srl_error *error);

bool assessment_is_below_threshold(const struct assessment *assessment);

void assessment_release(struct assessment *assessment);

#endif
