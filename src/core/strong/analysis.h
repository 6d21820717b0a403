/* Strong resilience, structural rank and the bottleneck, each confirmed by its self-check. */
#ifndef CORE_ANALYSIS_H
#define CORE_ANALYSIS_H

#include <srl/analysis.h>

#include "core/sparsity.h"

/* srl_analyze, on the integers alone. */
struct srl_analysis *analyze(const struct sparsity *sparsity, unsigned flags,
                             const struct srl_progress *progress, struct srl_error *error);

#endif
