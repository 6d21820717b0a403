/* Repairs, for a caller that has analysed the pattern already. */
#ifndef CORE_REPAIR_H
#define CORE_REPAIR_H

#include <srl/repair.h>

/* srl_repair_to_target, given today's strong resilience. */
struct srl_repair *repair_from(const struct srl_pattern *pattern, int32_t strong_resilience,
                               const struct srl_pattern *candidates, int32_t target,
                               const struct srl_progress *progress, struct srl_error *error);

#endif
