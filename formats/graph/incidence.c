#include "formats/graph/incidence.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "formats/limits.h"

/* A longer name is cut, which leaves room for "..." and its number. */
enum {
    LONGEST_STEM = LONGEST_NAME - 16
};

struct incident_end {
    const char *name;
    uint32_t agent;
};

bool incidence_add_end(struct incidence *incidence, uint32_t agent, struct srl_error *error)
{
    struct incident_end *ends = array_reserve(incidence->ends, &incidence->end_capacity,
                                              incidence->end_count + 1, sizeof *ends, error);

    if (!ends)
        return false;
    incidence->ends = ends;
    ends[incidence->end_count++] =
        (struct incident_end){names_get(&incidence->draft->names[SIDE_AGENT], agent), agent};
    return true;
}

static int compare_ends(const void *left, const void *right)
{
    const struct incident_end *a = left;
    const struct incident_end *b = right;

    return strcmp(a->name, b->name);
}

static void join_names(struct incidence *incidence)
{
    struct buffer *name = &incidence->name;

    buffer_clear(name);
    for (size_t i = 0; i < incidence->end_count && name->length <= LONGEST_STEM; i++) {
        buffer_puts(name, i > 0 ? "--" : "");
        buffer_puts(name, incidence->ends[i].name);
    }
    if (name->length > LONGEST_STEM) {
        name->length = utf8_valid_length(name->data, LONGEST_STEM);
        buffer_puts(name, "...");
    }
}

static bool try_name(struct incidence *incidence, uint32_t *controller, struct srl_error *error)
{
    const struct buffer *name = &incidence->name;

    return buffer_check(name, error) && draft_add_name(incidence->draft, SIDE_CONTROLLER,
                                                       span_of_buffer(name), 0, controller, error);
}

static bool add_controller(struct incidence *incidence, uint32_t *controller,
                           struct srl_error *error)
{
    uint32_t count = incidence->draft->names[SIDE_CONTROLLER].count;
    uint32_t *namesakes = array_reserve(incidence->namesakes, &incidence->namesake_capacity,
                                        (size_t)count + 1, sizeof *namesakes, error);

    if (!namesakes)
        return false;
    incidence->namesakes = namesakes;
    namesakes[count] = 0;
    join_names(incidence);
    if (!try_name(incidence, controller, error))
        return false;

    size_t stem = incidence->name.length;
    for (uint32_t first = *controller; *controller != count;) {
        incidence->name.length = stem;
        buffer_printf(&incidence->name, "#%" PRIu32, ++namesakes[first] + 1);
        if (!try_name(incidence, controller, error))
            return false;
    }
    return true;
}

bool incidence_couple(struct incidence *incidence, double cost, struct srl_error *error)
{
    const struct incident_end *ends = incidence->ends;
    uint32_t controller;

    qsort(incidence->ends, incidence->end_count, sizeof *ends, compare_ends);
    if (!add_controller(incidence, &controller, error))
        return false;
    for (size_t i = 0; i < incidence->end_count; i++)
        if ((i == 0 || ends[i].agent != ends[i - 1].agent) &&
            !draft_add_link(incidence->draft, ends[i].agent, controller, cost, error))
            return false;
    incidence->end_count = 0;
    return true;
}

void incidence_release(struct incidence *incidence)
{
    free(incidence->ends);
    free(incidence->namesakes);
    buffer_release(&incidence->name);
}
