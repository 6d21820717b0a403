/*
 * The cheapest links to add.
 *
 * With `candidates` NULL, any absent link may be added and costs 1. Otherwise only the links of
 * that pattern may, at their costs; their ends are matched to the pattern's by name.
 */
#ifndef SRL_REPAIR_H
#define SRL_REPAIR_H

#include <srl/pattern.h>

#ifdef __cplusplus
extern "C" {
#endif

/* Only the library allocates this, so that later versions can add members at the end. */
struct srl_repair {
    int32_t strong_resilience; /* before the repair */
    int32_t target;            /* the strong resilience that the repair reaches, at least */
    bool possible;
    double cost;
    struct srl_link *links; /* to add, in ascending order */
    size_t link_count;
    char *reason;  /* when not possible: why, and what would help; else NULL */
    char *warning; /* about candidates that name an unknown agent or controller; else NULL */
};

/* Finds the cheapest repair that reaches `target`. An impossible target is a result. */
struct srl_repair *srl_repair_to_target(const struct srl_pattern *pattern,
                                        const struct srl_pattern *candidates, int32_t target,
                                        const struct srl_progress *progress,
                                        struct srl_error *error);

/* Finds the highest target that `budget` pays for, at worst today's, and its cheapest repair. */
struct srl_repair *srl_repair_within_budget(const struct srl_pattern *pattern,
                                            const struct srl_pattern *candidates, double budget,
                                            const struct srl_progress *progress,
                                            struct srl_error *error);

void srl_repair_free(struct srl_repair *repair);

#ifdef __cplusplus
}
#endif

#endif
