#include "tests/unit/plain/cases.h"

uint32_t rank_without(const struct srl_pattern *pattern, const struct srl_link *links, size_t count)
{
    struct srl_error error;
    struct srl_pattern *rest = srl_pattern_without_links(pattern, links, count, &error);
    struct srl_analysis *analysis = rest ? srl_analyze(rest, 0, NULL, &error) : NULL;

    if (!analysis)
        ck_abort_msg("%s", error.message);

    uint32_t rank = analysis->structural_rank;
    srl_analysis_free(analysis);
    srl_pattern_free(rest);
    return rank;
}

bool count_down(void *context, const char *stage, uint64_t done, uint64_t total)
{
    int *left = context;

    ck_assert_ptr_nonnull(stage);
    ck_assert(total == 0 || done <= total);
    return (*left)-- > 0;
}

void add_test_cases(Suite *suite)
{
    add_critical_tests(test_case(suite, "critical"));
    add_resilience_tests(test_case(suite, "resilience"));
}
