/* The controllers of the mapping "incidence": one for each edge, named "a--b", then "a--b#2". */
#ifndef FORMATS_GRAPH_INCIDENCE_H
#define FORMATS_GRAPH_INCIDENCE_H

#include "base/buffer.h"
#include "formats/draft.h"

/* Set `draft`, which has all its agents, and zero the rest. */
struct incidence {
    struct draft *draft;
    struct incident_end *ends;
    size_t end_count;
    size_t end_capacity;
    uint32_t *namesakes; /* by controller: how many more have asked for its name */
    size_t namesake_capacity;
    struct buffer name;
};

bool incidence_add_end(struct incidence *incidence, uint32_t agent, struct srl_error *error);

/* Adds a controller that is linked to the ends added since the last one. */
bool incidence_couple(struct incidence *incidence, double cost, struct srl_error *error);

void incidence_release(struct incidence *incidence);

#endif
