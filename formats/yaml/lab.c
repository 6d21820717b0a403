#include "formats/yaml/lab.h"

#include "base/memory.h"
#include "base/suggest.h"
#include "formats/yaml/lab_settings.h"

struct lab {
    struct document *document;
    struct lab_settings settings;
    bool has_nodes;
    size_t leaving;
};

struct link_ends {
    uint32_t nodes[2];
    size_t count;
};

/* Adds the node of "node:interface". */
static bool add_end(struct lab *lab, struct link_ends *ends, struct srl_error *error)
{
    const struct yml_event *event = &lab->document->event;
    struct span node = {event->value.text, strcspn(event->value.text, ":")};

    if (event->kind != YML_SCALAR)
        return fail_at(error, event->line, "an endpoint is a list; write it as \"node:interface\"");
    if (ends->count == COUNT_OF(ends->nodes))
        return fail_at(error, event->line, "the link has more than 2 endpoints; split it");
    return graph_mention(&lab->document->graph, span_trim(node), event->line,
                         &ends->nodes[ends->count++], error);
}

/* Either "node:interface", or a mapping with `node`. */
static bool read_endpoint(struct lab *lab, struct link_ends *ends, struct srl_error *error)
{
    struct document *document = lab->document;
    uint64_t line = document->event.line;
    size_t before = ends->count;
    bool ok = true;

    if (document->event.kind != YML_MAP)
        return add_end(lab, ends, error);
    while (document_more(document, &ok, error))
        ok = span_is(document->event.value, "node")
                 ? document_next(document, error) && add_end(lab, ends, error)
                 : yml_skip(document->reader, error);
    return ok && (ends->count > before ||
                  fail_at(error, line,
                          "the endpoint names no node; write \"node:interface\", with no space"));
}

static bool read_endpoints(struct lab *lab, struct link_ends *ends, struct srl_error *error)
{
    struct document *document = lab->document;
    uint64_t line = document->event.line;
    bool ok = document_next(document, error);
    bool is_list = document->event.kind == YML_LIST;

    while (is_list && document_more(document, &ok, error))
        ok = read_endpoint(lab, ends, error);
    return ok &&
           ((is_list && ends->count == 2) ||
            fail_at(error, line, "endpoints is not a list of 2; write [\"a:eth1\", \"b:eth1\"]"));
}

static bool take_cost(struct document *document, struct srl_error *error)
{
    struct buffer *cost = &document->fields[FIELD_COST];

    if (!span_says(document->event.value, "cost"))
        return yml_skip(document->reader, error);
    if (!document_next(document, error))
        return false;
    buffer_clear(cost);
    if (!yml_is_null(&document->event))
        buffer_puts(cost,
                    document->event.kind == YML_SCALAR ? document->event.value.text : "[...]");
    return buffer_check(cost, error) && document_skip_rest(document, error);
}

static bool read_link_member(struct lab *lab, struct link_ends *ends, struct srl_error *error)
{
    struct document *document = lab->document;
    struct span key = document->event.value;
    bool ok = true;

    if (span_is(key, "endpoints"))
        return read_endpoints(lab, ends, error);
    if (span_is(key, "endpoint"))
        return document_next(document, error) && read_endpoint(lab, ends, error);
    if (!span_is(key, "labels") && !span_is(key, "vars"))
        return take_cost(document, error);
    if (!document_next(document, error))
        return false;
    if (document->event.kind != YML_MAP)
        return document_skip_rest(document, error);
    while (document_more(document, &ok, error))
        ok = take_cost(document, error);
    return ok;
}

static bool read_link(struct lab *lab, struct srl_error *error)
{
    struct document *document = lab->document;
    struct graph *graph = &document->graph;
    uint64_t line = document->event.line;
    struct link_ends ends = {0};
    bool is_map = document->event.kind == YML_MAP;
    bool ok = true;

    buffer_clear(&document->fields[FIELD_COST]);
    while (is_map && document_more(document, &ok, error))
        ok = read_link_member(lab, &ends, error);
    if (!ok)
        return false;
    if (ends.count == 0)
        return refuse_dialect(line, "a link under topology.links has no endpoints", error);
    if (ends.count == 1) {
        lab->leaving++;
        return true;
    }
    return graph_add_edge(graph, graph_id(graph, ends.nodes[0]), graph_id(graph, ends.nodes[1]),
                          DIRECTION_BOTH_WAYS, line, error) &&
           attributes_set(&graph->edge_attributes, (uint32_t)graph->edge_count - 1, span_of("cost"),
                          span_of_buffer(&document->fields[FIELD_COST]), error);
}

static bool read_links(struct lab *lab, struct srl_error *error)
{
    struct document *document = lab->document;
    bool ok = document_next(document, error);

    if (!ok || yml_is_null(&document->event))
        return ok;
    if (document->event.kind != YML_LIST)
        return refuse_dialect(document->event.line, "topology.links is not a list", error);
    while (document_more(document, &ok, error))
        ok = read_link(lab, error);
    return ok && graph_settle(&document->graph, error);
}

static bool read_section(struct lab *lab, struct srl_error *error)
{
    struct document *document = lab->document;
    struct span key = document->event.value;

    if (span_is(key, "links"))
        return read_links(lab, error);
    lab->has_nodes |= span_is(key, "nodes");
    for (enum lab_scope scope = SCOPE_NODE; scope < SCOPE_COUNT; scope++)
        if (span_is(key, lab_scope_key(scope)))
            return lab_settings_read(&lab->settings, document, scope, error);
    error_set(error, SRL_ERROR_INPUT, 0, "topology has the unknown key \"%.*s\"", SHOWN(key));
    return refuse_dialect(document->event.line, error->message, error);
}

static bool refuse_stranger(const struct graph *graph, uint32_t node, struct srl_error *error)
{
    struct suggestion suggestion = {.typed = names_get(&graph->ids, node)};

    for (uint32_t i = 0; i < graph->ids.count; i++)
        if (graph->nodes[i].is_declared)
            suggestion_consider(&suggestion, names_get(&graph->ids, i));
    error_set(error, SRL_ERROR_INPUT, graph->nodes[node].line,
              "a link ends at \"%.200s\", which is not among topology.nodes", suggestion.typed);
    if (suggestion.best)
        return fail_at(error, error->line, "%s; did you mean \"%.200s\"?", error->message,
                       suggestion.best);
    return fail_at(error, error->line, "%s; add it there", error->message);
}

static bool omit_the_outside(struct lab *lab, struct srl_error *error)
{
    struct graph *graph = &lab->document->graph;
    struct node *nodes = graph->nodes;

    for (uint32_t node = 0; node < graph->ids.count; node++) {
        struct span id = graph_id(graph, node);

        nodes[node].is_omitted = !nodes[node].is_declared;
        if (nodes[node].is_omitted && !span_is(id, "host") && !span_is(id, "mgmt-net") &&
            !span_is(id, "macvlan"))
            return refuse_stranger(graph, node, error);
    }
    for (size_t i = 0; i < graph->edge_count; i++)
        lab->leaving +=
            nodes[graph->edges[i].source].is_omitted || nodes[graph->edges[i].target].is_omitted;
    return true;
}

bool lab_read(struct document *document, size_t *leaving, struct srl_error *error)
{
    struct lab lab = {.document = document};
    uint64_t line = document->event.line;
    bool ok = true;

    while (document_more(document, &ok, error))
        ok = read_section(&lab, error);
    ok = ok && (lab.has_nodes || refuse_dialect(line, "topology has no nodes", error)) &&
         omit_the_outside(&lab, error) &&
         lab_settings_apply(&lab.settings, &document->graph, error);
    lab_settings_release(&lab.settings);
    *leaving = lab.leaving;
    return ok;
}
