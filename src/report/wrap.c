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

size_t wrap_take_line(const char **text, size_t columns)
{
    const char *start = *text;
    const char *end = start;
    size_t used = 0;

    while (*end) {
        const char *next = end_of_word(end);

        used += escape_columns(end, (size_t)(next - end));
        if (used > columns && end > start)
            break;
        end = next;
    }
    *text = end + strspn(end, " ");
    return (size_t)(end - start);
}
