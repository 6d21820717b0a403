/* The steps that `analyze` and `draw` share. */
#ifndef CLI_ASSESS_H
#define CLI_ASSESS_H

#include "cli/job.h"

/* Takes --threshold and --candidates into the request, or prints why not. */
bool assess_prepare(struct job *job, struct assessment_request *request);

/* Reads and assesses a topology, or prints why not. Release the assessment either way. */
bool assess_file(struct job *job, const char *path, const struct assessment_request *request,
                 struct assessment *assessment);

/* The exit status for an assessment. */
int assess_status(const struct assessment *assessment);

#endif
