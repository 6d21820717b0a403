/* What the commands have to say besides their answers, lest those be misread. */
#ifndef CLI_REMARKS_H
#define CLI_REMARKS_H

#include "cli/job.h"

/*
 * Warns of candidates that were of no use, and of links to add that --fail-link or
 * --fail-controller had taken away. `repair` may be NULL.
 */
bool remarks_on_repair(struct job *job, const char *path, struct srl_topology *topology,
                       const struct srl_repair *repair, struct srl_error *error);

/* Warns that a matrix's values will be lost when the topology is written. */
bool remarks_on_values(struct job *job, const char *path, struct srl_topology *topology,
                       struct srl_error *error);

/* Appends what --fail-link and --fail-controller took away, if anything: ", without link a,b". */
void remarks_append_failures(struct buffer *text, const struct args *args);

#endif
