#include "formats/yaml/node_link.h"

#include "base/memory.h"
#include "formats/limits.h"
#include "formats/yaml/native.h"

/* What one mapping in a list of links said, beside the document's fields. */
struct entry {
    uint64_t line;
    enum direction direction;
    char odd_key[40]; /* the first that our own links do not have */
};

/* Under these keys, various tools keep the attributes that are the user's. */
static bool is_attribute_map(struct span key)
{
    return span_is(key, "properties") || span_is(key, "attributes") || span_is(key, "data") ||
           span_is(key, "metadata");
}

/* NetworkX writes a tuple as a list; it becomes "(0, 1)", as in its GraphML. */
static bool take_id(struct document *document, struct buffer *id, struct srl_error *error)
{
    const struct yml_event *event = &document->event;
    size_t depth = 0;
    bool first = true;

    buffer_clear(id);
    for (;;) {
        if (event->kind == YML_MAP)
            return refuse_dialect(event->line, "a mapping stands where a name is due", error);
        if (!first && event->kind != YML_END)
            buffer_puts(id, ", ");
        first = event->kind == YML_LIST;
        if (event->kind == YML_SCALAR)
            buffer_append(id, event->value.text, event->value.length);
        else
            buffer_puts(id, first ? "(" : ")");
        depth = depth + (event->kind == YML_LIST) - (event->kind == YML_END);
        if (!buffer_check(id, error) ||
            (id->length > LONGEST_NAME && !name_check(span_of_buffer(id), event->line, error)))
            return false;
        if (depth == 0)
            return true;
        if (!document_next(document, error))
            return false;
    }
}

/* Starts at a key. The value is filed with no owner, as the node's id may still be to come. */
static bool take_attribute(struct document *document, struct srl_error *error)
{
    const struct yml_event *event = &document->event;
    struct attributes *table = &document->graph.node_attributes;
    uint32_t key;

    if (!graph_wants(document->reading->options, event->value))
        return yml_skip(document->reader, error);
    return attributes_key(table, event->value, &key, error) && document_next(document, error) &&
           document_take_attribute(document, table, NONE, key, error);
}

static bool take_attribute_map(struct document *document, struct srl_error *error)
{
    bool ok = document_next(document, error);

    if (ok && document->event.kind != YML_MAP)
        return document_skip_rest(document, error);
    while (document_more(document, &ok, error))
        ok = take_attribute(document, error);
    return ok;
}

/* Starts at the key "nodes" within a node, which may well be a count or a list of names. */
static bool refuse_nested_graph(struct document *document, struct srl_error *error)
{
    size_t depth = yml_depth(document->reader);

    if (!document_next(document, error))
        return false;
    if (document->event.kind == YML_LIST) {
        if (!document_next(document, error))
            return false;
        if (document->event.kind == YML_MAP)
            return refuse_dialect(document->event.line,
                                  "nodes within a node are read only in GraphML", error);
    }
    return yml_leave(document->reader, depth, error);
}

static bool read_node(struct document *document, struct srl_error *error)
{
    struct attributes *table = &document->graph.node_attributes;
    struct buffer *id = &document->fields[FIELD_SOURCE];
    size_t first_value = table->value_count;
    uint64_t line = document->event.line;
    bool ok = true;
    uint32_t node;

    buffer_clear(id);
    while (document_more(document, &ok, error)) {
        if (span_is(document->event.value, "id"))
            ok = document_next(document, error) && take_id(document, id, error);
        else if (span_is(document->event.value, "nodes"))
            ok = refuse_nested_graph(document, error);
        else if (is_attribute_map(document->event.value))
            ok = take_attribute_map(document, error);
        else
            ok = take_attribute(document, error);
    }
    if (ok && id->length == 0)
        return refuse_dialect(line, "a node has no id", error);
    if (!ok || !graph_declare(&document->graph, span_of_buffer(id), line, &node, error))
        return false;
    for (size_t i = first_value; i < table->value_count; i++)
        table->values[i].owner = node;
    return true;
}

bool node_link_read_nodes(struct document *document, struct srl_error *error)
{
    const struct yml_event *event = &document->event;
    bool ok = true;

    if (event->kind != YML_LIST)
        return refuse_dialect(event->line, "nodes is not a list", error);
    while (document_more(document, &ok, error))
        ok = event->kind == YML_MAP ? read_node(document, error)
                                    : refuse_dialect(event->line, "a node has no id", error);
    return ok && graph_settle(&document->graph, error);
}

/* Starts at a key, and keeps its value. A cost of null is none. */
static bool take_field(struct document *document, enum field field, struct srl_error *error)
{
    const struct yml_event *event = &document->event;

    if (!document_next(document, error))
        return false;
    if (field == FIELD_COST && yml_is_null(event))
        return true;
    if (field == FIELD_AGENT || field == FIELD_CONTROLLER)
        native_note_doubts(document, field == FIELD_AGENT ? SIDE_AGENT : SIDE_CONTROLLER);
    if (field == FIELD_SOURCE || field == FIELD_TARGET || event->kind == YML_SCALAR)
        return take_id(document, &document->fields[field], error);
    if (field == FIELD_COST)
        buffer_puts(&document->fields[field], "[...]");
    return buffer_check(&document->fields[field], error) && document_skip_rest(document, error);
}

static bool take_direction(struct document *document, struct entry *entry, struct srl_error *error)
{
    const struct yml_event *event = &document->event;
    bool one_way;

    if (!document_next(document, error))
        return false;
    if (yml_is_null(event))
        return true;
    if (!document_take_directed(document, &one_way, error))
        return false;
    entry->direction = one_way ? DIRECTION_ONE_WAY : DIRECTION_BOTH_WAYS;
    return true;
}

static bool take_nested_cost(struct document *document, struct srl_error *error)
{
    bool ok = document_next(document, error);

    if (ok && document->event.kind != YML_MAP)
        return document_skip_rest(document, error);
    while (document_more(document, &ok, error))
        ok = span_says(document->event.value, "cost") && document->fields[FIELD_COST].length == 0
                 ? take_field(document, FIELD_COST, error)
                 : yml_skip(document->reader, error);
    return ok;
}

static bool take_member(struct document *document, struct entry *entry, struct srl_error *error)
{
    static const char *const names[FIELD_COUNT] = {"source", "target", "agent", "controller",
                                                   "cost"};
    struct span key = document->event.value;

    /* Only attributes ignore case: one called "Source" must not move the edge. */
    for (enum field field = FIELD_SOURCE; field < FIELD_COUNT; field++)
        if (field == FIELD_COST ? span_says(key, names[field]) : span_is(key, names[field]))
            return take_field(document, field, error);
    if (entry->odd_key[0] == '\0')
        snprintf(entry->odd_key, sizeof entry->odd_key, "\"%.*s\"", SHOWN(key));
    if (span_is(key, "directed"))
        return take_direction(document, entry, error);
    return is_attribute_map(key) ? take_nested_cost(document, error)
                                 : yml_skip(document->reader, error);
}

static bool add_edge(struct document *document, const struct entry *entry, struct srl_error *error)
{
    struct graph *graph = &document->graph;
    const struct buffer *fields = document->fields;
    uint32_t edge = (uint32_t)graph->edge_count;

    return graph_add_edge(graph, span_of_buffer(&fields[FIELD_SOURCE]),
                          span_of_buffer(&fields[FIELD_TARGET]), entry->direction, entry->line,
                          error) &&
           (!document->reading->is_candidates ||
            attributes_set(&graph->edge_attributes, edge, span_of("cost"),
                           span_of_buffer(&fields[FIELD_COST]), error));
}

static bool read_entry(struct document *document, struct srl_error *error)
{
    struct buffer *fields = document->fields;
    struct entry entry = {.line = document->event.line};
    bool ok = true;

    for (enum field field = FIELD_SOURCE; field < FIELD_COUNT; field++)
        buffer_clear(&fields[field]);
    while (document_more(document, &ok, error))
        ok = take_member(document, &entry, error);
    if (!ok)
        return false;
    if (fields[FIELD_SOURCE].length > 0 && fields[FIELD_TARGET].length > 0)
        return add_edge(document, &entry, error);
    if (fields[FIELD_AGENT].length == 0 || fields[FIELD_CONTROLLER].length == 0)
        return refuse_dialect(
            entry.line, "a link has neither agent and controller, nor source and target", error);
    if (entry.odd_key[0] != '\0')
        return fail_at(error, entry.line,
                       "the link has the unknown key %s; its keys are agent, controller and cost",
                       entry.odd_key);
    return native_add_fields(document, entry.line, error);
}

bool node_link_read_links(struct document *document, struct srl_error *error)
{
    const struct yml_event *event = &document->event;
    bool ok = true;

    while (document_more(document, &ok, error)) {
        if (event->kind == YML_SCALAR)
            return refuse_dialect(event->line, "a link is a single text", error);
        ok = event->kind == YML_MAP ? read_entry(document, error)
                                    : native_read_pair(document, error);
    }
    return ok && graph_settle(&document->graph, error) && native_settle(document, error);
}

bool node_link_check(const struct graph *graph, struct srl_error *error)
{
    uint64_t declared = graph->node_count - graph->undeclared_count;
    uint64_t position;

    if (declared == 0 || graph->undeclared_count == 0)
        return true;
    for (size_t i = 0; i < 2 * graph->edge_count; i++) {
        uint32_t end = i % 2 ? graph->edges[i / 2].target : graph->edges[i / 2].source;

        if (!span_parse_whole(graph_id(graph, end), declared - 1, &position))
            return true;
    }
    return fail(error, SRL_ERROR_INPUT,
                "the links seem to give positions in the list of nodes, as old D3 and NetworkX 1 "
                "did; give ids as source and target");
}
