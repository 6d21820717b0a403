/* Reading YAML and JSON: choosing the document, and telling its dialect by its top-level keys. */
#include "base/memory.h"
#include "base/suggest.h"
#include "formats/choice.h"
#include "formats/format.h"
#include "formats/graph/mapping.h"
#include "formats/yaml/lab.h"
#include "formats/yaml/native.h"
#include "formats/yaml/node_link.h"

enum top_key {
    KEY_NAME,
    KEY_DESCRIPTION,
    KEY_AGENTS,
    KEY_CONTROLLERS,
    KEY_LINKS,
    /* The rest are not ours. */
    KEY_NODES,
    KEY_EDGES,
    KEY_HYPEREDGES,
    KEY_DIRECTED,
    KEY_TOPOLOGY,
    KEY_COUNT
};

static const char *const key_names[KEY_COUNT] = {
    "name",  "description", "agents",     "controllers", "links",
    "nodes", "edges",       "hyperedges", "directed",    "topology",
};

struct top {
    struct document document;
    uint64_t lines[KEY_COUNT]; /* 0 for a key that is absent */
    size_t leaving;            /* links of a lab */
    bool is_lab;
    /* These wait, as another document may be the one wanted, or the dialect may explain more. */
    struct srl_error fault;
    struct srl_error not_ours;
};

static void note_not_ours(struct top *top, struct span key, uint64_t line)
{
    char typed[40];
    struct suggestion suggestion = {.typed = typed};
    struct srl_error *error = &top->not_ours;

    if (error->cause)
        return;
    snprintf(typed, sizeof typed, "%.*s", SHOWN(key));
    for (enum top_key known = KEY_NAME; known <= KEY_LINKS; known++)
        suggestion_consider(&suggestion, key_names[known]);
    error_set(error, SRL_ERROR_INPUT, line, "unknown key \"%.*s\"", SHOWN(key));
    if (suggestion.best)
        error_set(error, SRL_ERROR_INPUT, line, "%s; did you mean \"%s\"?", error->message,
                  suggestion.best);
    else
        refuse_dialect(line, error->message, error);
}

static bool read_text(struct top *top, char **text, struct srl_error *error)
{
    const struct yml_event *event = &top->document.event;

    if (event->kind != YML_SCALAR) {
        if (!top->not_ours.cause)
            error_set(&top->not_ours, SRL_ERROR_INPUT, event->line,
                      "the name or description is not a text; put it in quotes");
        return document_skip_rest(&top->document, error);
    }
    if (yml_is_null(event))
        return true;
    *text = text_copy(event->value.text, error);
    return *text != NULL;
}

static bool read_links(struct document *document, struct srl_error *error)
{
    const struct yml_event *event = &document->event;

    if (event->kind == YML_MAP)
        return native_read_link_map(document, error);
    if (event->kind == YML_LIST)
        return node_link_read_links(document, error);
    return yml_is_null(event) ||
           refuse_dialect(event->line, "the links are neither a mapping nor a list", error);
}

/* Starts at the first event of the value. */
static bool read_value(struct top *top, enum top_key key, struct srl_error *error)
{
    struct document *document = &top->document;
    const struct yml_event *event = &document->event;

    switch (key) {
    case KEY_NAME:
    case KEY_DESCRIPTION:
        return read_text(top, key == KEY_NAME ? &document->title : &document->description, error);
    case KEY_AGENTS:
    case KEY_CONTROLLERS:
        return native_read_side(document, key == KEY_AGENTS ? SIDE_AGENT : SIDE_CONTROLLER, error);
    case KEY_LINKS:
    case KEY_EDGES:
        return read_links(document, error);
    case KEY_NODES:
        return node_link_read_nodes(document, error);
    case KEY_DIRECTED:
        return yml_is_null(event) ||
               document_take_directed(document, &document->graph.is_directed, error);
    case KEY_TOPOLOGY:
        return top->is_lab ? lab_read(document, &top->leaving, error)
                           : document_skip_rest(document, error);
    default:
        return document_skip_rest(document, error);
    }
}

/* Starts at a top-level key. It fails only if nothing more can be read. */
static bool read_member(struct top *top, struct srl_error *error)
{
    struct document *document = &top->document;
    enum top_key key = KEY_NAME;

    while (key < KEY_COUNT && !span_is(document->event.value, key_names[key]))
        key++;
    if (key > KEY_LINKS)
        note_not_ours(top, document->event.value, document->event.line);
    if (key == KEY_COUNT)
        return yml_skip(document->reader, error);
    top->lines[key] = document->event.line;
    if (!document_next(document, error))
        return false;
    top->is_lab |= key == KEY_TOPOLOGY && document->event.kind == YML_MAP;
    /* After a fault, only the name is still of use. */
    if (top->fault.cause && key != KEY_NAME)
        return document_skip_rest(document, error);
    if (read_value(top, key, error))
        return true;
    if (yml_failed(document->reader) || error->cause != SRL_ERROR_INPUT)
        return false;
    top->fault = *error;
    return yml_leave(document->reader, 1, error);
}

/* Starts at the first event of a document. */
static bool read_top(struct top *top, struct srl_error *error)
{
    struct document *document = &top->document;
    bool ok = true;

    if (document->event.kind != YML_MAP) {
        refuse_dialect(document->event.line,
                       document->event.kind == YML_LIST
                           ? "the document is a list, not a mapping"
                           : "the file is neither GraphML, Matrix Market nor a YAML mapping",
                       &top->fault);
        return document_skip_rest(document, error);
    }
    while (document_more(document, &ok, error))
        ok = read_member(top, error);
    return ok;
}

/* Refuses the first of the keys from `first` to `last` that is there. */
static bool refuse_keys(const struct top *top, enum top_key first, enum top_key last,
                        const char *why, struct srl_error *error)
{
    for (enum top_key key = first; key <= last; key++) {
        if (top->lines[key] > 0) {
            error_set(error, SRL_ERROR_INPUT, 0, "the key \"%s\" %s", key_names[key], why);
            return refuse_dialect(top->lines[key], error->message, error);
        }
    }
    return true;
}

static bool pass_on(const struct srl_error *noted, struct srl_error *error)
{
    if (noted->cause)
        *error = *noted;
    return !noted->cause;
}

static bool finish_lab(struct top *top, struct reading *reading, struct srl_error *error)
{
    return refuse_keys(top, KEY_AGENTS, KEY_HYPEREDGES,
                       "stands beside \"topology\", not indented under it", error) &&
           pass_on(&top->fault, error) &&
           reading_warn_count(reading, "left out", top->leaving, "link that leaves the lab",
                              "links that leave the lab", error) &&
           graph_map(&top->document.graph, reading, error);
}

static bool finish_node_link(struct top *top, struct reading *reading, struct srl_error *error)
{
    const uint64_t *lines = top->lines;

    if (!pass_on(&top->fault, error) ||
        !refuse_keys(top, KEY_AGENTS, KEY_CONTROLLERS, "does not go with \"nodes\"", error) ||
        !refuse_keys(top, KEY_HYPEREDGES, KEY_HYPEREDGES, "is read only in GraphML", error))
        return false;
    if ((lines[KEY_LINKS] > 0) == (lines[KEY_EDGES] > 0))
        return refuse_dialect(lines[KEY_NODES], "nodes need either links or edges", error);
    if (top->document.draft.names[SIDE_AGENT].count > 0)
        return refuse_dialect(lines[KEY_LINKS] + lines[KEY_EDGES],
                              "beside nodes, each link needs a source and a target", error);
    return node_link_check(&top->document.graph, error) &&
           graph_map(&top->document.graph, reading, error);
}

static bool finish_native(struct top *top, struct reading *reading, struct srl_error *error)
{
    if (top->document.graph.edge_count > 0)
        return refuse_dialect(top->lines[KEY_LINKS] + top->lines[KEY_EDGES],
                              "links with a source and a target need a list of nodes", error);
    return pass_on(&top->not_ours, error) && pass_on(&top->fault, error) &&
           native_finish(&top->document, reading, error);
}

static bool finish(struct top *top, struct reading *reading, struct srl_error *error)
{
    reading->title = top->document.title;
    reading->description = top->document.description;
    top->document.title = top->document.description = NULL;
    if (top->is_lab)
        return finish_lab(top, reading, error);
    if (top->lines[KEY_NODES] > 0)
        return finish_node_link(top, reading, error);
    return finish_native(top, reading, error);
}

/* Reads the next document, which replaces `chosen` if the choice takes it. */
static bool consider(struct yml_reader *reader, const struct reading *reading,
                     struct choice *choice, struct top *chosen, struct srl_error *error)
{
    struct top top = {.document = {.reader = reader, .reading = reading}};
    struct document *document = &top.document;

    document->draft.transposed = reading->draft.transposed;
    if (!document_next(document, error))
        return false;
    if (yml_is_null(&document->event))
        return true;

    bool ok = read_top(&top, error);
    if (ok && choice_takes(choice, span_of(document->title ? document->title : ""))) {
        document_release(&chosen->document);
        *chosen = top;
    } else {
        document_release(document);
    }
    return ok;
}

bool yml_read(struct reading *reading, struct srl_error *error)
{
    struct yml_reader *reader = yml_reader_new(&reading->input, error);
    struct choice choice = choice_start(reading, "document");
    struct top chosen = {0};
    bool found = true;
    bool ok = reader != NULL;

    while (ok && found)
        ok = yml_next_document(reader, &found, error) &&
             (!found || consider(reader, reading, &choice, &chosen, error));
    yml_reader_free(reader);
    ok = ok && choice_check(&choice, error) && finish(&chosen, reading, error);
    document_release(&chosen.document);
    return ok;
}
