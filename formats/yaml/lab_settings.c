#include "formats/yaml/lab_settings.h"

#include <stdlib.h>

#include "base/memory.h"

/* The settings that steer inheritance, under names that no selector can ask for. */
#define OWN_KIND "=kind"
#define OWN_GROUP "=group"

/* One setting in every scope. */
struct inherited {
    struct column columns[SCOPE_COUNT];
};

/* A node's number in each scope; NONE where it belongs to nothing. */
struct lineage {
    uint32_t holders[SCOPE_COUNT];
};

const char *lab_scope_key(enum lab_scope scope)
{
    static const char *const keys[SCOPE_COUNT] = {"nodes", "groups", "kinds", "defaults"};

    return keys[scope];
}

/* Starts at a key. `is_label` keeps a label called "kind" or "group" from steering inheritance. */
static bool take_setting(struct document *document, struct attributes *values, uint32_t holder,
                         bool is_label, struct srl_error *error)
{
    const struct yml_event *event = &document->event;
    bool steers = !is_label && (span_is(event->value, "kind") || span_is(event->value, "group"));
    bool wanted = graph_wants(document->reading->options, event->value);
    struct span own = span_of(*event->value.text == 'k' ? OWN_KIND : OWN_GROUP);
    uint32_t key;

    if (!is_label && span_is(event->value, "links"))
        return fail_at(error, event->line,
                       "\"links\" stands among settings; indent it like \"nodes\", under topology");
    if (!wanted && !steers)
        return yml_skip(document->reader, error);
    if (!attributes_key(values, event->value, &key, error) || !document_next(document, error))
        return false;
    if (steers && event->kind != YML_SCALAR)
        return fail_at(error, event->line,
                       "the %s is a list or mapping; give one name, and fill in any {{ template }} "
                       "first",
                       own.text + 1);
    return (!steers || yml_is_null(event) ||
            attributes_set(values, holder, own, event->value, error)) &&
           document_take_attribute(document, values, holder, key, error);
}

/* Moves to a value that is a mapping or nothing, and says which. */
static bool enter(struct document *document, const char *what, bool *is_map,
                  struct srl_error *error)
{
    if (!document_next(document, error))
        return false;
    *is_map = document->event.kind == YML_MAP;
    if (*is_map || yml_is_null(&document->event))
        return true;
    error_set(error, SRL_ERROR_INPUT, 0, "%s is not a mapping", what);
    return refuse_dialect(document->event.line, error->message, error);
}

static bool read_labels(struct document *document, struct attributes *values, uint32_t holder,
                        struct srl_error *error)
{
    bool is_map;
    bool ok = enter(document, "labels", &is_map, error);

    while (ok && is_map && document_more(document, &ok, error))
        ok = take_setting(document, values, holder, true, error);
    return ok;
}

/* Starts at the key that names a node, a group, a kind or the defaults. */
static bool read_holder(struct lab_holders *holders, struct document *document,
                        struct srl_error *error)
{
    struct span name = document->event.value;
    uint32_t holder;
    bool is_map;
    bool ok = names_add(&holders->names, name.text, name.length, &holder, error) &&
              enter(document, "an entry under topology", &is_map, error);

    while (ok && is_map && document_more(document, &ok, error))
        ok = span_is(document->event.value, "labels")
                 ? read_labels(document, &holders->values, holder, error)
                 : take_setting(document, &holders->values, holder, false, error);
    return ok;
}

bool lab_settings_read(struct lab_settings *settings, struct document *document,
                       enum lab_scope scope, struct srl_error *error)
{
    const struct yml_event *event = &document->event;
    uint32_t node;
    bool is_map;

    if (scope == SCOPE_DEFAULTS)
        return read_holder(&settings->scopes[scope], document, error);

    bool ok = enter(document, lab_scope_key(scope), &is_map, error);
    while (ok && is_map && document_more(document, &ok, error))
        ok = (scope != SCOPE_NODE ||
              graph_declare(&document->graph, event->value, event->line, &node, error)) &&
             read_holder(&settings->scopes[scope], document, error);
    return ok && graph_settle(&document->graph, error);
}

static void inherited_release(struct inherited *setting)
{
    for (enum lab_scope scope = SCOPE_NODE; scope < SCOPE_COUNT; scope++)
        free(setting->columns[scope].texts);
}

/* Release `setting`, which starts zeroed, even on failure. */
static bool inherited_find(struct inherited *setting, const struct lab_settings *settings,
                           struct span name, struct srl_error *error)
{
    for (enum lab_scope scope = SCOPE_NODE; scope < SCOPE_COUNT; scope++) {
        const struct lab_holders *holders = &settings->scopes[scope];

        setting->columns[scope].name = name;
        if (!attributes_column(&holders->values, holders->names.count, &setting->columns[scope],
                               error))
            return false;
    }
    return true;
}

static struct span inherited_value(const struct inherited *setting,
                                   const struct lab_settings *settings,
                                   const struct lineage *lineage)
{
    struct span value = {"", 0};

    for (enum lab_scope scope = SCOPE_NODE; scope < SCOPE_COUNT && value.length == 0; scope++)
        if (lineage->holders[scope] != NONE)
            value = column_value(&settings->scopes[scope].values, &setting->columns[scope],
                                 lineage->holders[scope]);
    return value;
}

static uint32_t holder_named(const struct lab_settings *settings, enum lab_scope scope,
                             struct span name)
{
    uint32_t holder;

    return names_find(&settings->scopes[scope].names, name.text, name.length, &holder) ? holder
                                                                                       : NONE;
}

/* A group can give a node its kind, and a kind can give it its group. */
static bool trace_lineages(const struct lab_settings *settings, const struct graph *graph,
                           struct lineage *lineages, struct srl_error *error)
{
    struct inherited group = {0};
    struct inherited kind = {0};
    bool ok = inherited_find(&group, settings, span_of(OWN_GROUP), error) &&
              inherited_find(&kind, settings, span_of(OWN_KIND), error);

    for (uint32_t node = 0; ok && node < graph->ids.count; node++) {
        struct lineage *lineage = &lineages[node];
        uint32_t *holders = lineage->holders;

        *lineage = (struct lineage){
            {holder_named(settings, SCOPE_NODE, graph_id(graph, node)), NONE, NONE,
             holder_named(settings, SCOPE_DEFAULTS, span_of(lab_scope_key(SCOPE_DEFAULTS)))}};
        holders[SCOPE_GROUP] =
            holder_named(settings, SCOPE_GROUP, inherited_value(&group, settings, lineage));
        holders[SCOPE_KIND] =
            holder_named(settings, SCOPE_KIND, inherited_value(&kind, settings, lineage));
        holders[SCOPE_GROUP] =
            holder_named(settings, SCOPE_GROUP, inherited_value(&group, settings, lineage));
    }
    inherited_release(&group);
    inherited_release(&kind);
    return ok;
}

static bool apply_one(const struct lab_settings *settings, const struct lineage *lineages,
                      struct span name, struct graph *graph, struct srl_error *error)
{
    struct inherited setting = {0};
    uint32_t key;
    bool ok = attributes_key(&graph->node_attributes, name, &key, error) &&
              inherited_find(&setting, settings, name, error);

    for (uint32_t node = 0; ok && node < graph->ids.count; node++)
        ok = attributes_add(&graph->node_attributes, node, key,
                            inherited_value(&setting, settings, &lineages[node]), error);
    inherited_release(&setting);
    return ok;
}

/* Names ignore case, so one spelling of each is enough. */
static bool is_applied(const struct graph *graph, struct span name)
{
    const struct names *keys = &graph->node_attributes.ids;

    for (uint32_t key = 0; key < keys->count; key++)
        if (span_alike(name, span_of(names_get(keys, key))))
            return true;
    return false;
}

bool lab_settings_apply(const struct lab_settings *settings, struct graph *graph,
                        struct srl_error *error)
{
    struct lineage *lineages = array_new(graph->ids.count, sizeof *lineages, error);
    bool ok = lineages && trace_lineages(settings, graph, lineages, error);

    for (enum lab_scope scope = SCOPE_NODE; scope < SCOPE_COUNT; scope++) {
        const struct names *keys = &settings->scopes[scope].values.ids;

        for (uint32_t key = 0; ok && key < keys->count; key++) {
            struct span name = span_trim(span_of(names_get(keys, key)));

            ok = is_applied(graph, name) || apply_one(settings, lineages, name, graph, error);
        }
    }
    free(lineages);
    return ok;
}

void lab_settings_release(struct lab_settings *settings)
{
    for (enum lab_scope scope = SCOPE_NODE; scope < SCOPE_COUNT; scope++) {
        names_release(&settings->scopes[scope].names);
        attributes_release(&settings->scopes[scope].values);
    }
}
