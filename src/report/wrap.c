#include "report/wrap.h"

#include <string.h>

#include "report/escape.h"

/* The end of the word that starts after any spaces at `text`. */
static const char *end_of_word(const char *text)
{
    do {
        if (strncmp(text, LINK_ARROW, strlen(LINK_ARROW)) == 0)
            text += strlen(LINK_ARROW);
        text += strspn(text, " ");
        text += strcspn(text, " ");
    } while (strncmp(text, LINK_ARROW, strlen(LINK_ARROW)) == 0);
    return text;
}

/* Where a line from `start` to `end` would break within brackets, the space before them. */
static const char *before_open_bracket(const char *start, const char *end)
{
    while (--end > start && *end != ')')
        if (end[0] == ' ' && end[1] == '(')
            return end;
    return NULL;
}

size_t wrap_take_line(const char **text, size_t columns)
{
    return wrap_take_measured(text, columns, escape_columns);
}

size_t wrap_take_measured(const char **text, size_t room,
                          size_t (*measure)(const char *text, size_t length))
{
    const char *start = *text;
    const char *end = start;
    size_t used = 0;

    while (*end) {
        const char *next = end_of_word(end);

        used += measure(end, (size_t)(next - end));
        if (used > room && end > start)
            break;
        end = next;
    }

    /* A closing remark in brackets reads better whole. */
    const char *remark = *end ? before_open_bracket(start, end) : NULL;
    if (remark && measure(remark + 1, strlen(remark + 1)) <= room)
        end = remark;
    *text = end + strspn(end, " ");
    return (size_t)(end - start);
}
