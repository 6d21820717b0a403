/* Splitting a flow with no shortfall into its disjoint matchings. */
#ifndef CORE_MATCHINGS_H
#define CORE_MATCHINGS_H

#include "core/flow/flow.h"

/* Returns `level` matchings, laid out as in struct srl_analysis. */
uint32_t *matchings_from_flow(const struct flow *flow, uint32_t level,
                              const struct srl_progress *progress, struct srl_error *error);

#endif
