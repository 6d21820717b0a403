/* Which controllers with several seats could hand all their agents over to others. */
#ifndef CORE_EVACUATION_H
#define CORE_EVACUATION_H

#include "core/critical/seating.h"

enum standing {
    STANDING_UNDECIDED,
    STANDING_ALWAYS_FULL, /* critical: it is full in every maximum matching */
    STANDING_NEEDED,      /* critical: some of its agents could go elsewhere, but not all */
    STANDING_SPARE,       /* not critical */
    STANDING_DRAIN,       /* not critical, and as good as boundless to those still undecided */
};

/* Decides each controller whose standing is undecided. Leaves the seating fit only for release. */
bool evacuate_controllers(struct seating *seating, uint8_t *standing,
                          const struct srl_progress *progress, struct srl_error *error);

#endif
