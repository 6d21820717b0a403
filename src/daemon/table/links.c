#include "daemon/table/links.h"

#include <stdlib.h>

#include "base/memory.h"
#include "base/utf8.h"
#include "formats/reading.h"

void table_links_add(struct buffer *rows, struct bytes agent, struct bytes controller)
{
    buffer_append(rows, agent.data, agent.length);
    buffer_append(rows, "", 1);
    buffer_append(rows, controller.data, controller.length);
    buffer_append(rows, "", 1);
}

static const char *after(const char *name)
{
    return name + strlen(name) + 1;
}

static int compare_rows(const void *left, const void *right)
{
    const char *one = *(const char *const *)left;
    const char *other = *(const char *const *)right;
    int order = strverscmp(one, other);

    return order != 0 ? order : strverscmp(after(one), after(other));
}

bool table_links_sort(struct buffer *rows, size_t count, struct srl_error *error)
{
    const char **starts = array_new(count, sizeof *starts, error);
    struct buffer sorted = {0};

    if (!starts)
        return false;
    for (size_t i = 0; i < count; i++)
        starts[i] = i == 0 ? rows->data : after(after(starts[i - 1]));
    qsort(starts, count, sizeof *starts, compare_rows);
    for (size_t i = 0; i < count; i++)
        buffer_append(&sorted, starts[i], (size_t)(after(after(starts[i])) - starts[i]));
    free(starts);
    buffer_release(rows);
    *rows = sorted;
    return buffer_check(rows, error);
}

static bool add_end(struct draft *draft, enum side side, const char *name, uint32_t *index,
                    struct srl_error *error)
{
    struct span span = span_of(name);

    if (utf8_valid_length(span.text, span.length) != span.length)
        return fail(error, SRL_ERROR_INPUT,
                    "the %s \"%.*s\" is not UTF-8; store it as UTF-8, or select hex() of it",
                    side_noun(side), SHOWN(span));
    return span.length == 0 || draft_add_name(draft, side, span, 0, index, error);
}

static bool add_row(struct draft *draft, const char *agent, const char *controller,
                    struct srl_error *error)
{
    struct srl_link link = {NONE, NONE};

    if (!add_end(draft, SIDE_AGENT, agent, &link.agent, error) ||
        !add_end(draft, SIDE_CONTROLLER, controller, &link.controller, error))
        return false;
    return link.agent == NONE || link.controller == NONE ||
           draft_add_link(draft, link.agent, link.controller, 1, error);
}

static bool add_rows(struct reading *reading, const char *row, const char *end,
                     struct srl_error *error)
{
    uint64_t blank_rows = 0;

    for (; row < end; row = after(after(row))) {
        if (!add_row(&reading->draft, row, after(row), error))
            return false;
        blank_rows += !row[0] && !after(row)[0];
    }
    return reading_warn_count(reading, "left out", blank_rows,
                              "row with neither agent nor controller",
                              "rows with neither agent nor controller", error);
}

struct srl_topology *table_links_read(const void *bytes, size_t length,
                                      const struct srl_read_options *options,
                                      const struct srl_progress *progress, struct srl_error *error)
{
    struct reading reading = reading_start(options);
    struct srl_topology *topology = NULL;

    (void)progress;
    if (reading_set_direct(&reading, error) &&
        add_rows(&reading, bytes, (const char *)bytes + length, error))
        topology = reading_finish(&reading, "table", error);
    reading_release(&reading);
    return topology;
}
