/*
 * libFuzzer's entry to one reader, which FUZZ_FORMAT names. Any input must give an error or a
 * pattern, and a pattern must come back the same from every format that it is written in.
 */
#include <stdlib.h>

#include "base/memory.h"
#include "formats/files.h"
#include "tests/unit/support/round_trip.h"

#ifndef FUZZ_FORMAT
#define FUZZ_FORMAT "yaml"
#endif

enum {
    LARGEST_ROUND_TRIP = 2000
};

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

/* The length of an input picks one of these, so that the inputs stay ordinary files. */
static const char *const variations[][2] = {
    {"max-agents", "1"},       {"mapping", "incidence"}, {"mapping", "adjacency"},
    {"controllers", "[cps]*"}, {"agents", "kind=*l?"},   {"transpose", "true"},
    {"keep-zeros", "true"},    {"graph", "2"},           {"fail-link", "1,1"},
};

static void check(const struct srl_topology *topology)
{
    static const char *const formats[] = {"graphml", "mtx", "yaml"};
    const struct srl_pattern *pattern = topology->pattern;
    struct srl_error error;

    if (srl_pattern_agent_count(pattern) + srl_pattern_controller_count(pattern) >
        LARGEST_ROUND_TRIP)
        return;
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        if (!round_trip(pattern, formats[i], &error)) {
            fprintf(stderr, "%s: %s\n", formats[i], error.message);
            abort();
        }
    }
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const char *const *variation = variations[size % COUNT_OF(variations)];
    struct srl_error error = {0};
    struct srl_read_options *options = srl_read_options_new(&error);
    FILE *stream = fmemopen((void *)data, size, "rb");

    if (!options || !stream || !srl_read_options_set(options, "format", FUZZ_FORMAT, &error) ||
        !srl_read_options_set(options, variation[0], variation[1], &error))
        abort();

    /* Candidates take their format from the content, so this also reaches the other readers. */
    struct srl_topology *topology =
        size % 4 == 0 ? srl_topology_read_candidates(stream, options, NULL, &error)
                      : srl_topology_read(stream, options, NULL, &error);
    if (topology)
        check(topology);
    else if (error.cause == 0 || error.cause == SRL_ERROR_INTERNAL || error.message[0] == '\0')
        abort();
    srl_topology_free(topology);
    srl_read_options_free(options);
    fclose(stream);
    return 0;
}
