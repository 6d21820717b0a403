/* From a graph to a pattern: the mappings "roles", "adjacency" and "incidence". */
#ifndef FORMATS_GRAPH_MAPPING_H
#define FORMATS_GRAPH_MAPPING_H

#include "formats/graph/graph.h"
#include "formats/reading.h"

/* Chooses the mapping, and fills the reading's draft by it. */
bool graph_map(struct graph *graph, struct reading *reading, struct srl_error *error);

#endif
