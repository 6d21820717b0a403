#include "formats/reading.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/number.h"

bool reading_warn(struct reading *reading, struct srl_error *error, const char *format, ...)
{
    struct buffer text = {0};
    va_list arguments;

    va_start(arguments, format);
    buffer_vprintf(&text, format, arguments);
    va_end(arguments);
    return strings_adopt(&reading->warnings, buffer_take(&text, error), error);
}

bool reading_warn_count(struct reading *reading, const char *verb, uint64_t count, const char *one,
                        const char *many, struct srl_error *error)
{
    return count == 0 ||
           reading_warn(reading, error, "%s %" PRIu64 " %s", verb, count, plural(count, one, many));
}

bool reading_ignore(struct reading *reading, enum read_option_id option, const char *why,
                    struct srl_error *error)
{
    /* Candidates share the options of their topology, where these may well have an effect. */
    if (reading->is_candidates || !read_options_get(reading->options, option))
        return true;
    return reading_warn(reading, error, "ignored --%s, as %s", read_option_table[option].name, why);
}

bool reading_set_direct(struct reading *reading, struct srl_error *error)
{
    const char *why = "the file itself lists agents and controllers";

    reading->mapping = "direct";
    return reading_ignore(reading, OPTION_MAPPING, why, error) &&
           reading_ignore(reading, OPTION_AGENTS, why, error) &&
           reading_ignore(reading, OPTION_CONTROLLERS, why, error);
}

void reading_release(struct reading *reading)
{
    input_release(&reading->input);
    draft_release(&reading->draft);
    free(reading->title);
    free(reading->description);
    strings_release(&reading->warnings);
}
