/* Our own YAML. Each function starts at the first event of its value. */
#ifndef FORMATS_YAML_NATIVE_H
#define FORMATS_YAML_NATIVE_H

#include "formats/yaml/document.h"

/* The value of `agents` or `controllers`. */
bool native_read_side(struct document *document, enum side side, struct srl_error *error);

/* The value of `links`, when it is a mapping from agents to their controllers. */
bool native_read_link_map(struct document *document, struct srl_error *error);

/* One link as [pump, plc1]. */
bool native_read_pair(struct document *document, struct srl_error *error);

/* Adds the link that the document's fields describe. */
bool native_add_fields(struct document *document, uint64_t line, struct srl_error *error);

/* Completes the links that the last two added; it must follow their list. */
bool native_settle(struct document *document, struct srl_error *error);

/* Checks the names against those declared, and moves the draft into the reading. */
bool native_finish(struct document *document, struct reading *reading, struct srl_error *error);

/* Remembers for a warning if the current event, a name, is null or spans lines. */
void native_note_doubts(struct document *document, enum side side);

#endif
