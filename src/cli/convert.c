/* srl convert: the same pattern in another format. */
#include "cli/commands.h"
#include "cli/remarks.h"
#include "formats/files.h"
#include "report/members.h"

static void answer(struct job *job, const struct srl_topology *topology, const char *format)
{
    struct json json;

    job_begin_answer(job, job->args->operands[0], &json);
    if (job->json) {
        json_string(&json, "format", topology->format);
        json_string(&json, "mapping", topology->mapping);
        members_size(&json, topology->pattern);
        json_string(&json, "output", job->args->operands[1]);
        json_string(&json, "to", format);
        members_warnings(&json, topology, NULL);
    }
    job_end_answer(job, &json);
}

static int convert(struct job *job)
{
    const char *path = job->args->operands[0];
    const char *output = job->args->operands[1];
    struct srl_error error;
    const char *format = output_format(output, args_value(job->args, "to"), NULL, &error);

    if (!format)
        return job_fail(job, output, &error);
    job_make_way_for(job, output);

    struct srl_topology *topology = job_read(job, path);
    if (!topology)
        return STATUS_FAILED;

    bool ok = remarks_on_values(job, path, topology, &error);
    job_begin_writing(job);
    ok = ok && topology_write_path(topology, output, format, &error);
    if (ok)
        answer(job, topology, format);
    srl_topology_free(topology);
    return ok ? STATUS_DONE : job_fail(job, output, &error);
}

static int run(const struct args *args)
{
    return job_run(args, convert);
}

static const struct args_option options[] = {
    {"to", "graphml|mtx|yaml|dot", "write this format, whatever the extension of OUT", 0},
    {0},
};

const struct args_command convert_command = {
    .name = "convert",
    .usage = "IN OUT [OPTION]...",
    .summary = "Write a topology as GraphML, Matrix Market, YAML or DOT",
    .least_operands = 2,
    .most_operands = 2,
    .options = options,
    .epilogue = "Examples:\n"
                "  srl convert plant.yaml plant.graphml\n"
                "  srl convert lab.clab.yml - --controllers 'spine*' --to yaml\n",
    .run = run,
};
