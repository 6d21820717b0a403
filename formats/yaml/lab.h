/* containerlab's topology files. */
#ifndef FORMATS_YAML_LAB_H
#define FORMATS_YAML_LAB_H

#include "formats/yaml/document.h"

/*
 * Reads the mapping under `topology`, from its first event, into the document's graph.
 * `leaving` counts the links with an end outside the lab.
 */
bool lab_read(struct document *document, size_t *leaving, struct srl_error *error);

#endif
