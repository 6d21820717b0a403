/* Selectors: GLOB on a node's id or name, or ATTRIBUTE=GLOB. */
#ifndef FORMATS_GRAPH_SELECTOR_H
#define FORMATS_GRAPH_SELECTOR_H

#include "formats/graph/labels.h"

/* The attribute that a selector names; empty if none. */
struct span selector_attribute(const char *selector);

/* Sets the entry of each node that matches, leaves the others, and counts the matches. */
bool selector_mark(const char *selector, const struct labels *labels, bool *marks, size_t *count,
                   struct srl_error *error);

/* Fails for a selector that matched nothing, with what the file has instead. */
bool selector_refuse(const char *option, const char *selector, const struct labels *labels,
                     struct srl_error *error);

#endif
