#include "formats/mtx/lines.h"

bool lines_next(struct lines *lines, bool *found, struct srl_error *error)
{
    struct input *input = lines->input;

    *found = false;
    while (!*found && !(input->ended && lines->used == input->length)) {
        const char *start = input->text + lines->used;
        const char *end = memchr(start, '\n', input->length - lines->used);

        if (!end && !input->ended) {
            if (!input_advance(input, lines->used, error))
                return false;
            lines->used = 0;
            continue;
        }
        lines->at = start;
        lines->end = end ? end : input->text + input->length;
        lines->used = end ? (size_t)(end + 1 - input->text) : input->length;
        lines->number++;
        lines_skip_blanks(lines);
        *found = lines->at < lines->end;
    }
    return true;
}
