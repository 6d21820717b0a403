/* Reading GraphML: from XML's elements to a graph. */
#include "base/memory.h"
#include "formats/choice.h"
#include "formats/format.h"
#include "formats/graph/mapping.h"
#include "formats/graphml/data.h"
#include "formats/graphml/keys.h"
#include "formats/limits.h"

/* What an open element is to us. */
enum place {
    AT_START,
    IN_ROOT,
    IN_KEY,
    IN_GRAPH,
    IN_NODE,
    IN_EDGE,
    IN_HYPEREDGE,
    IN_DATA,
    IN_DEFAULT,
    IGNORED,
};

struct frame {
    enum place place;
    uint32_t owner;   /* the node or edge; for a hyperedge, its count of ends */
    uint32_t key;     /* of data whose text is wanted */
    bool is_directed; /* of a graph */
    uint64_t line;
};

struct graphml {
    struct reading *reading;
    struct graph graph;
    struct choice choice;
    const char *space; /* of the root; libxml2 keeps one copy of each */
    struct declared_key key;
    struct data data;
    struct buffer ends; /* the node numbers of the open hyperedges */
    const char *last_name;
    const struct grammar *last_rule;
    size_t unknown_elements;
    size_t depth;
    struct frame frames[MOST_DEPTH + 1];
};

typedef bool start_fn(struct graphml *graphml, const struct xml_element *element,
                      struct frame *frame, struct srl_error *error);

bool graphml_recognise(const char *text)
{
    return text[0] == '<' && text[1] != '<';
}

static bool require(const struct xml_element *element, const char *name, struct span *value,
                    struct srl_error *error)
{
    *value = xml_attribute(element, name);
    return value->length > 0 ||
           fail_at(error, element->line, "the <%s> has no %s; add it", element->name, name);
}

static bool start_root(struct graphml *graphml, const struct xml_element *element,
                       struct frame *frame, struct srl_error *error)
{
    struct span name = span_of(element->name);

    graphml->space = element->space;
    frame->place = IN_ROOT;
    if (span_says(name, "graphml"))
        return true;
    if (span_says(name, "html"))
        return fail(error, SRL_ERROR_INPUT,
                    "the file is an HTML page, not a topology; download the raw file");
    return fail_at(error, element->line,
                   "the XML starts with <%.*s>, not <graphml>; export the graph as GraphML",
                   SHOWN(name));
}

static bool start_key(struct graphml *graphml, const struct xml_element *element,
                      struct frame *frame, struct srl_error *error)
{
    frame->place = IN_KEY;
    return key_declare(&graphml->graph, graphml->reading->options, element, &graphml->key, error);
}

static bool start_default(struct graphml *graphml, const struct xml_element *element,
                          struct frame *frame, struct srl_error *error)
{
    (void)element, (void)error;
    frame->place = IN_DEFAULT;
    data_open(&graphml->data, true, NULL, NONE);
    return true;
}

static bool start_graph(struct graphml *graphml, const struct xml_element *element,
                        struct frame *frame, struct srl_error *error)
{
    struct span edges = xml_attribute(element, "edgedefault");
    struct span id = xml_attribute(element, "id");
    const struct frame *parent = frame - 1;

    if (parent->place == IN_ROOT) {
        if (!choice_takes(&graphml->choice, id.text ? id : span_of("")))
            return true;
        graph_clear(&graphml->graph);
    }
    if (parent->place == IN_NODE)
        graphml->graph.nodes[parent->owner].is_group = true;
    frame->place = IN_GRAPH;
    frame->is_directed = span_says(edges, "directed");
    return frame->is_directed || edges.length == 0 || span_says(edges, "undirected") ||
           fail_at(error, element->line, "edgedefault is \"%.*s\"; give directed or undirected",
                   SHOWN(edges));
}

/* Files written by hand often say <node id="a" role="agent"/>. */
static bool take_inline_values(struct graphml *graphml, const struct xml_element *element,
                               uint32_t node, struct srl_error *error)
{
    for (size_t i = 0; i < element->attribute_count && element->attribute_count > 1; i++) {
        struct xml_attribute attribute = xml_attribute_at(element, i);
        char key[LONGEST_NAME];

        if (attribute.has_prefix ||
            !graph_wants(graphml->reading->options, span_of(attribute.name)))
            continue;
        /* The space keeps this key apart from any declared one, and names are trimmed. */
        snprintf(key, sizeof key, " %s", attribute.name);
        if (!attributes_set(&graphml->graph.node_attributes, node, span_of(key), attribute.value,
                            error))
            return false;
    }
    return true;
}

static bool start_node(struct graphml *graphml, const struct xml_element *element,
                       struct frame *frame, struct srl_error *error)
{
    struct span id;

    frame->place = IN_NODE;
    return require(element, "id", &id, error) &&
           graph_declare(&graphml->graph, id, element->line, &frame->owner, error) &&
           take_inline_values(graphml, element, frame->owner, error);
}

static bool start_edge(struct graphml *graphml, const struct xml_element *element,
                       struct frame *frame, struct srl_error *error)
{
    struct graph *graph = &graphml->graph;
    struct span directed = xml_attribute(element, "directed");
    bool one_way = frame[-1].is_directed;
    struct span source;
    struct span target;

    if (directed.length > 0 && !span_parse_boolean(directed, &one_way))
        return fail_at(error, element->line, "directed is \"%.*s\"; give true or false",
                       SHOWN(directed));
    frame->place = IN_EDGE;
    frame->owner = (uint32_t)graph->edge_count;
    return require(element, "source", &source, error) &&
           require(element, "target", &target, error) &&
           graph_add_edge(graph, source, target, one_way ? DIRECTION_ONE_WAY : DIRECTION_BOTH_WAYS,
                          element->line, error) &&
           (!graphml->reading->is_candidates ||
            attributes_set(&graph->edge_attributes, frame->owner, span_of(" cost"),
                           xml_attribute(element, "cost"), error));
}

static bool start_hyperedge(struct graphml *graphml, const struct xml_element *element,
                            struct frame *frame, struct srl_error *error)
{
    (void)graphml, (void)element, (void)error;
    frame->place = IN_HYPEREDGE;
    return true;
}

static bool start_endpoint(struct graphml *graphml, const struct xml_element *element,
                           struct frame *frame, struct srl_error *error)
{
    struct span id;
    uint32_t node;

    if (!require(element, "node", &id, error) ||
        !graph_mention(&graphml->graph, id, element->line, &node, error))
        return false;
    frame[-1].owner++;
    buffer_append(&graphml->ends, &node, sizeof node);
    return buffer_check(&graphml->ends, error);
}

static struct attributes *attributes_of(struct graphml *graphml, const struct frame *owner)
{
    return owner->place == IN_NODE ? &graphml->graph.node_attributes
                                   : &graphml->graph.edge_attributes;
}

static bool start_data(struct graphml *graphml, const struct xml_element *element,
                       struct frame *frame, struct srl_error *error)
{
    const struct frame *parent = frame - 1;
    bool of_node = parent->place == IN_NODE;

    if (!of_node && !(parent->place == IN_EDGE && graphml->reading->is_candidates))
        return true;

    struct attributes *table = attributes_of(graphml, parent);
    struct span id = xml_attribute(element, "key");
    if (id.text && !attributes_key(table, id, &frame->key, error))
        return false;
    frame->place = IN_DATA;
    data_open(&graphml->data, id.text && !table->keys[frame->key].is_unwanted,
              of_node ? table : NULL, parent->owner);
    return true;
}

static bool start_locator(struct graphml *graphml, const struct xml_element *element,
                          struct frame *frame, struct srl_error *error)
{
    (void)graphml, (void)frame;
    return fail_at(error, element->line,
                   "a <locator> points to another file, which is not read; put its content here");
}

#define IN(place) (1U << (place))
#define ANYWHERE (~0U)

/* The most frequent first. An element without a function has nothing that we need. */
static const struct grammar {
    const char *name;
    unsigned parents;
    start_fn *start;
} grammar[] = {
    {"edge", IN(IN_GRAPH), start_edge},
    {"data", ANYWHERE, start_data},
    {"node", IN(IN_GRAPH), start_node},
    {"endpoint", IN(IN_HYPEREDGE), start_endpoint},
    {"hyperedge", IN(IN_GRAPH), start_hyperedge},
    {"graph", ANYWHERE & ~IN(IN_KEY), start_graph},
    {"key", IN(IN_ROOT) | IN(IN_GRAPH), start_key},
    {"default", IN(IN_KEY), start_default},
    {"locator", ANYWHERE, start_locator},
    {"port", ANYWHERE, NULL},
    {"desc", ANYWHERE, NULL},
};

static bool is_foreign(const struct graphml *graphml, const struct xml_element *element)
{
    if (element->space == graphml->space || !element->space)
        return false;
    return !strstr(element->space, "graphdrawing.org") &&
           !(graphml->space && strcmp(element->space, graphml->space) == 0);
}

/* The next element is most often like the last, and libxml2 keeps one copy of each name. */
static const struct grammar *rule_for(struct graphml *graphml, const char *name)
{
    if (name == graphml->last_name)
        return graphml->last_rule;
    graphml->last_name = name;
    graphml->last_rule = NULL;
    for (size_t i = 0; i < COUNT_OF(grammar) && !graphml->last_rule; i++)
        if (span_alike(span_of(name), span_of(grammar[i].name)))
            graphml->last_rule = &grammar[i];
    return graphml->last_rule;
}

static bool start_structure(struct graphml *graphml, const struct xml_element *element,
                            struct frame *frame, struct srl_error *error)
{
    const struct grammar *rule = rule_for(graphml, element->name);

    if (is_foreign(graphml, element)) {
        graphml->unknown_elements += frame[-1].place == IN_GRAPH;
        return true;
    }
    if (rule && !(rule->parents & IN(frame[-1].place)))
        return fail_at(error, element->line,
                       "GraphML has no place for a <%s> here; check the tags around it",
                       rule->name);
    if (rule)
        return !rule->start || rule->start(graphml, element, frame, error);
    /* It might be a misspelt edge, or hold edges. */
    if (frame[-1].place == IN_GRAPH && !element->has_prefix)
        return fail_at(error, element->line,
                       "GraphML has no <%.*s>; a graph holds <node>, <edge> and <hyperedge>",
                       SHOWN(span_of(element->name)));
    graphml->unknown_elements++;
    return true;
}

/* The elements within these have no frames. */
static bool holds_data(const struct frame *frame)
{
    return frame->place == IN_DATA || frame->place == IN_DEFAULT;
}

static bool on_start(void *context, const struct xml_element *element, struct srl_error *error)
{
    struct graphml *graphml = context;
    const struct frame *parent = &graphml->frames[graphml->depth];

    if (holds_data(parent))
        return data_start_element(&graphml->data, element, error);

    struct frame *frame = &graphml->frames[++graphml->depth];
    *frame = (struct frame){.place = IGNORED, .line = element->line};
    if (parent->place == AT_START)
        return start_root(graphml, element, frame, error);
    return parent->place == IGNORED || start_structure(graphml, element, frame, error);
}

static void on_text(void *context, struct span text)
{
    struct graphml *graphml = context;

    if (holds_data(&graphml->frames[graphml->depth]))
        data_add_text(&graphml->data, text);
}

/* The ends wait on a stack, as a hyperedge can hold a graph with more hyperedges. */
static bool end_hyperedge(struct graphml *graphml, const struct frame *frame,
                          struct srl_error *error)
{
    uint32_t node;

    if (frame->owner == 0)
        return fail_at(error, frame->line, "the <hyperedge> has no <endpoint>; add its ends");
    for (uint32_t i = 0; i < frame->owner; i++) {
        graphml->ends.length -= sizeof node;
        memcpy(&node, graphml->ends.data + graphml->ends.length, sizeof node);
        if (!graph_add_hyper_end(&graphml->graph, node, error))
            return false;
    }
    return graph_add_hyper_end(&graphml->graph, NONE, error);
}

static bool end_data(struct graphml *graphml, const struct frame *frame, struct srl_error *error)
{
    struct span value;

    if (!data_value(&graphml->data, &value, error))
        return false;
    if (frame->place == IN_DEFAULT)
        return key_set_default(&graphml->graph, graphml->key, value, error);
    return value.length == 0 ||
           key_add_value(attributes_of(graphml, frame - 1), graphml->reading->options,
                         frame[-1].owner, frame->key, value, error);
}

static bool on_end(void *context, struct srl_error *error)
{
    struct graphml *graphml = context;
    const struct frame *frame = &graphml->frames[graphml->depth];

    if (graphml->data.depth > 0)
        return data_end_element(&graphml->data, error);
    graphml->depth--;
    if (holds_data(frame))
        return end_data(graphml, frame, error);
    return frame->place != IN_HYPEREDGE || end_hyperedge(graphml, frame, error);
}

bool graphml_read(struct reading *reading, struct srl_error *error)
{
    struct graphml graphml = {.reading = reading, .choice = choice_start(reading, "graph")};
    const struct xml_handlers handlers = {on_start, on_end, on_text, &graphml};
    bool ok =
        xml_parse(&reading->input, &handlers, error) && choice_check(&graphml.choice, error) &&
        reading_warn_count(reading, "ignored", graphml.unknown_elements,
                           "element that is not GraphML", "elements that are not GraphML", error) &&
        graph_settle(&graphml.graph, error) && graph_map(&graphml.graph, reading, error);

    graph_release(&graphml.graph);
    data_release(&graphml.data);
    buffer_release(&graphml.ends);
    return ok;
}
