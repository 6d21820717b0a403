/* What `analyze`, `repair` and `draw` have to say about a repair, besides its links. */
#ifndef CLI_REMARKS_H
#define CLI_REMARKS_H

#include "cli/job.h"

/*
 * Warns of candidates that were of no use, and of links to add that --fail-link or
 * --fail-controller had taken away. `repair` may be NULL.
 */
bool remarks_on_repair(struct job *job, const char *path, struct srl_topology *topology,
                       const struct srl_repair *repair, struct srl_error *error);

#endif
