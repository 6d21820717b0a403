#include "report/lists.h"

#include <inttypes.h>

#include "base/number.h"
#include "report/escape.h"
#include "report/wrap.h"

enum {
    NAME_COLUMNS = 80
};

static void append_name(struct buffer *text, const struct names *names, uint32_t index)
{
    escape_terminal_cut(text, names_get(names, index), NAME_COLUMNS);
}

static void append_separator(struct buffer *text, size_t position, size_t count)
{
    if (position > 0)
        buffer_puts(text, position + 1 == count ? " and " : ", ");
}

static void append_rest(struct buffer *text, size_t count, size_t most)
{
    if (count > most)
        buffer_printf(text, " and %zu more", count - most);
}

void list_count(struct buffer *text, uint64_t count, const char *noun)
{
    buffer_printf(text, "%" PRIu64 " %s%s", count, noun, plural(count, "", "s"));
}

void list_names(struct buffer *text, const struct names *names, const uint32_t *indices,
                size_t count, size_t most)
{
    for (size_t i = 0; i < count && i < most; i++) {
        append_separator(text, i, count);
        append_name(text, names, indices[i]);
    }
    append_rest(text, count, most);
}

void list_named(struct buffer *text, const char *noun, const struct names *names,
                const uint32_t *indices, size_t count, size_t most)
{
    buffer_printf(text, "%s%s ", noun, plural(count, "", "s"));
    list_names(text, names, indices, count, most);
}

void list_links(struct buffer *text, const struct srl_pattern *pattern,
                const struct srl_link *links, size_t count, size_t most)
{
    for (size_t i = 0; i < count && i < most; i++) {
        append_separator(text, i, count);
        append_name(text, &pattern->agent_names, links[i].agent);
        buffer_puts(text, LINK_ARROW);
        append_name(text, &pattern->controller_names, links[i].controller);
    }
    append_rest(text, count, most);
}
