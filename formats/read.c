/* Reading a topology: the steps that all formats share. */
#include <inttypes.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/number.h"
#include "formats/failures.h"
#include "formats/files.h"
#include "formats/format.h"

static bool refuse_empty(struct srl_error *error)
{
    return fail(error, SRL_ERROR_INPUT, "the file is empty; a topology needs at least one agent");
}

static const struct format *choose_format(const struct reading *reading, struct srl_error *error)
{
    const struct input *input = &reading->input;
    const char *name = read_options_get(reading->options, OPTION_FORMAT);

    if (input->ended && input->text[strspn(input->text, WHITE_SPACE)] == '\0') {
        refuse_empty(error);
        return NULL;
    }
    if (name && !reading->is_candidates)
        return format_named(name, error);
    return format_of_content(input->text, error);
}

static uint32_t usual_max_agents(const struct srl_read_options *options)
{
    const char *text = read_options_get(options, OPTION_MAX_AGENTS);
    int64_t value;

    return text && number_parse_integer(text, 1, MOST_MAX_AGENTS, &value) ? (uint32_t)value : 1;
}

static bool add_last_warnings(struct reading *reading, const struct srl_pattern *pattern,
                              struct srl_error *error)
{
    const struct draft *draft = &reading->draft;

    if (reading->input.doubtful_line > 0 &&
        !reading_warn(reading, error,
                      "line %" PRIu64 " is not UTF-8, and was read as Windows-1252; if names look "
                      "wrong, save the file as UTF-8",
                      reading->input.doubtful_line))
        return false;
    return reading_warn_count(reading, "merged",
                              draft->links.count - srl_pattern_link_count(pattern),
                              "repeated or parallel link", "repeated or parallel links", error) &&
           reading_warn_count(reading, "ignored max_agents on", draft->limits_ignored, "agent",
                              "agents", error);
}

/* Moves the result of a reader into the topology. */
static bool finish(struct reading *reading, struct srl_topology *topology, struct srl_error *error)
{
    topology->pattern = draft_finish(&reading->draft, usual_max_agents(reading->options), error);
    if (!topology->pattern || !add_last_warnings(reading, topology->pattern, error))
        return false;
    draft_release(&reading->draft);

    topology->mapping = reading->mapping;
    topology->had_values = reading->had_values;
    topology->title = reading->title;
    topology->description = reading->description;
    topology->warnings = reading->warnings.items;
    topology->warning_count = reading->warnings.count;
    reading->title = reading->description = NULL;
    reading->warnings = (struct strings){0};
    return reading->is_candidates || failures_apply(&topology->pattern, reading->options, error);
}

struct srl_topology *reading_finish(struct reading *reading, const char *format,
                                    struct srl_error *error)
{
    struct srl_topology *topology = array_zeroed(1, sizeof *topology, error);

    if (topology && finish(reading, topology, error)) {
        topology->format = format;
        return topology;
    }
    srl_topology_free(topology);
    return NULL;
}

static struct srl_topology *read_input(struct reading *reading, struct srl_error *error)
{
    const struct format *format = choose_format(reading, error);

    if (!format)
        return NULL;
    if (format->read(reading, error))
        return reading_finish(reading, format->name, error);
    input_explain(&reading->input, error);
    return NULL;
}

static struct srl_topology *read_stream(FILE *stream, const struct srl_read_options *options,
                                        bool is_candidates, const struct srl_progress *progress,
                                        struct srl_error *error)
{
    static const struct srl_read_options no_options;
    struct reading reading = {.options = options ? options : &no_options,
                              .is_candidates = is_candidates};
    struct srl_topology *topology = NULL;

    reading.draft.transposed = read_options_get(reading.options, OPTION_TRANSPOSE) != NULL;
    if (input_open(&reading.input, stream, progress, error))
        topology = read_input(&reading, error);
    reading_release(&reading);
    return topology;
}

struct srl_topology *srl_topology_read(FILE *input, const struct srl_read_options *options,
                                       const struct srl_progress *progress, struct srl_error *error)
{
    return read_stream(input, options, false, progress, error);
}

struct srl_topology *srl_topology_read_candidates(FILE *input,
                                                  const struct srl_read_options *options,
                                                  const struct srl_progress *progress,
                                                  struct srl_error *error)
{
    return read_stream(input, options, true, progress, error);
}

/* Reads and closes a stream that was just opened, or says why it was not. */
static struct srl_topology *read_opened(FILE *stream, const struct srl_read_options *options,
                                        bool is_candidates, const struct srl_progress *progress,
                                        struct srl_error *error)
{
    if (!stream) {
        (void)fail_errno(error, "cannot open");
        return NULL;
    }

    struct srl_topology *topology = read_stream(stream, options, is_candidates, progress, error);
    if (stream != stdin)
        fclose(stream);
    return topology;
}

static FILE *open_path(const char *path)
{
    return strcmp(path, "-") == 0 ? stdin : fopen(path, "rbe");
}

struct srl_topology *topology_read_path(const char *path, const struct srl_read_options *options,
                                        const struct srl_progress *progress,
                                        struct srl_error *error)
{
    return read_opened(open_path(path), options, false, progress, error);
}

struct srl_topology *candidates_read_path(const char *path, const struct srl_read_options *options,
                                          const struct srl_progress *progress,
                                          struct srl_error *error)
{
    return read_opened(open_path(path), options, true, progress, error);
}

struct srl_topology *topology_read_bytes(const void *bytes, size_t length,
                                         const struct srl_read_options *options,
                                         const struct srl_progress *progress,
                                         struct srl_error *error)
{
    if (length == 0) {
        refuse_empty(error);
        return NULL;
    }
    return read_opened(fmemopen((void *)bytes, length, "rb"), options, false, progress, error);
}

const char *topology_extension(const char *path)
{
    const char *extension;
    const struct format *format = format_of_path(path, &extension);

    return format && format->read ? extension : NULL;
}

void srl_topology_free(struct srl_topology *topology)
{
    if (!topology)
        return;
    srl_pattern_free(topology->pattern);
    free(topology->title);
    free(topology->description);
    strings_release(&(struct strings){topology->warnings, topology->warning_count, 0});
    free(topology);
}
