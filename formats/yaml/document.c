#include "formats/yaml/document.h"

#include <stdlib.h>

bool document_skip_rest(struct document *document, struct srl_error *error)
{
    return document->event.kind == YML_SCALAR ||
           yml_leave(document->reader, yml_depth(document->reader) - 1, error);
}

bool document_keep_key(struct document *document, struct span *key, struct srl_error *error)
{
    buffer_clear(&document->key);
    buffer_append(&document->key, document->event.value.text, document->event.value.length);
    *key = span_of_buffer(&document->key);
    return buffer_check(&document->key, error);
}

bool refuse_dialect(uint64_t line, const char *what, struct srl_error *error)
{
    return fail_at(error, line,
                   "%s; the shapes read are srl's own (links: {pump: [plc1, plc2]}), node-link "
                   "(nodes with id, and links or edges with source and target) and containerlab "
                   "(topology.nodes and topology.links)",
                   what);
}

void document_release(struct document *document)
{
    free(document->title);
    free(document->description);
    for (size_t i = 0; i < FIELD_COUNT; i++)
        buffer_release(&document->fields[i]);
    buffer_release(&document->key);
    buffer_release(&document->waiting.text);
    draft_release(&document->draft);
    for (enum side side = SIDE_AGENT; side < SIDE_COUNT; side++)
        free(document->rosters[side].undeclared_on);
    graph_release(&document->graph);
    *document = (struct document){0};
}
