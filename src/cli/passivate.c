/* srl passivate: whether the network can make its agents passive, and above what common gain. */
#include <inttypes.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/number.h"
#include "cli/commands.h"
#include "cli/indices.h"
#include "cli/job.h"
#include "passivity/passivation.h"
#include "report/lists.h"
#include "report/members.h"

enum {
    NAMES_SHOWN = 8,
    TEXT_DIGITS = 7,
    JSON_DIGITS = 10,
};

struct answer {
    const char *path;
    struct srl_topology *topology;
    double *indices;
    struct passivation found;
};

static double rounded(double value, int digits)
{
    char text[NUMBER_TEXT_SIZE];

    snprintf(text, sizeof text, "%.*g", digits, value);
    return strtod(text, NULL);
}

static uint32_t count_passive(const struct answer *answer)
{
    uint32_t count = 0;

    for (uint32_t agent = 0; agent < answer->topology->pattern->sparsity.agents; agent++)
        count += answer->indices[agent] > 0;
    return count;
}

static void name_agents(struct buffer *text, const struct answer *answer, const uint32_t *agents,
                        size_t count)
{
    list_named(text, "agent", &answer->topology->pattern->agent_names, agents, count, NAMES_SHOWN);
}

static void describe_obstacle(struct buffer *text, const struct answer *answer)
{
    const struct passivation *found = &answer->found;

    buffer_puts(text, "no controller sees some motion of ");
    name_agents(text, answer, found->dependent, found->dependent_count);
    buffer_printf(
        text, ", so no gain acts on it, and %s not make it passive",
        plural(found->dependent_count, "the agent's own index does", "the agents' own indices do"));
}

static void describe_rank_gap(struct buffer *text, const struct answer *answer, bool diffusive)
{
    const struct passivation *found = &answer->found;

    buffer_printf(text,
                  "the numerical rank, %" PRIu32 ", is below the structural rank, %" PRIu32 ": ",
                  found->numerical_rank, found->structural_rank);
    if (diffusive) {
        buffer_puts(text, "diffusive controllers see only differences, so they miss agents that "
                          "all move together; a controller with a single agent anchors its group");
        return;
    }
    buffer_puts(text, "with every link at weight 1, the rows of ");
    name_agents(text, answer, found->dependent, found->dependent_count);
    buffer_printf(text, " are linearly dependent; almost any other weights on the same links would "
                        "reach the structural rank");
}

static void write_json(struct json *json, const struct answer *answer, struct buffer *text)
{
    const struct passivation *found = &answer->found;

    json_boolean(json, "possible", found->possible);
    if (found->possible) {
        json_real(json, "gain", rounded(found->gain, JSON_DIGITS));
    } else {
        describe_obstacle(text, answer);
        json_string(json, "reason", buffer_text(text));
    }
    json_integer(json, "numerical_rank", found->numerical_rank);
    json_integer(json, "structural_rank", found->structural_rank);
    members_warnings(json, answer->topology, NULL);
}

static void describe_cause(struct buffer *text, const struct answer *answer)
{
    const struct passivation *found = &answer->found;

    if (!found->possible) {
        buffer_puts(text, "The reason: ");
        describe_obstacle(text, answer);
    } else if (found->limiting_count > 0) {
        buffer_puts(text, "The motion that needs this gain is mostly that of ");
        name_agents(text, answer, found->limiting, found->limiting_count);
    } else if (count_passive(answer) == answer->topology->pattern->sparsity.agents) {
        buffer_puts(text, "Every index is positive, so the agents are passive already");
    } else {
        buffer_puts(text, "No index is negative, so the least coupling is enough");
    }
    buffer_puts(text, ".");
}

static void write_text(const struct job *job, const struct answer *answer, struct buffer *text)
{
    const struct passivation *found = &answer->found;
    char gain[NUMBER_TEXT_SIZE];

    if (found->possible)
        buffer_printf(text, "Any common gain above %s makes the agents passive.",
                      number_format(rounded(found->gain, TEXT_DIGITS), gain));
    else
        buffer_puts(text, "Passivation is impossible, at any gain.");
    text_write_verdict(job->out, job->style, answer->path, found->possible ? TONE_GOOD : TONE_BAD,
                       buffer_text(text));

    buffer_clear(text);
    describe_cause(text, answer);
    text_write_paragraph(job->out, job->style, buffer_text(text));

    buffer_clear(text);
    buffer_printf(text, "Numerical rank %" PRIu32 " and structural rank %" PRIu32 ", for ",
                  found->numerical_rank, found->structural_rank);
    list_count(text, answer->topology->pattern->sparsity.agents, "agent");
    buffer_puts(text, ".");
    text_write_paragraph(job->out, job->style, buffer_text(text));
}

static int deliver(struct job *job, const struct answer *answer)
{
    struct buffer text = {0};
    struct srl_error error;
    struct json json;
    bool ok = true;

    if (answer->found.numerical_rank < answer->found.structural_rank) {
        describe_rank_gap(&text, answer, args_has(job->args, "diffusive"));
        ok = buffer_check(&text, &error) &&
             job_note(job, answer->topology, buffer_text(&text), &error);
        buffer_clear(&text);
    }
    if (ok) {
        job_begin_answer(job, answer->path, &json);
        if (job->json)
            write_json(&json, answer, &text);
        else
            write_text(job, answer, &text);
        job_end_answer(job, &json);
        ok = buffer_check(&text, &error);
    }
    buffer_release(&text);
    if (!ok)
        return job_fail(job, answer->path, &error);
    return answer->found.possible ? STATUS_DONE : STATUS_FALLS_SHORT;
}

static bool has_limits(const struct sparsity *sparsity)
{
    for (uint32_t controller = 0; controller < sparsity->controllers; controller++)
        if (sparsity->max_agents[controller] > 1)
            return true;
    return false;
}

static bool warn_of_discards(struct job *job, const struct answer *answer, struct srl_error *error)
{
    struct srl_topology *topology = answer->topology;

    if (topology->had_values &&
        !job_warn(job, answer->path, topology,
                  "the matrix values are discarded; passivation gives every link the weight 1",
                  error))
        return false;
    return !has_limits(&topology->pattern->sparsity) ||
           job_warn(job, answer->path, topology,
                    "max_agents is ignored; in passivation a controller has one signal for all "
                    "its agents",
                    error);
}

static int work_out(struct job *job, struct answer *answer, double index)
{
    const char *indices_path = args_value(job->args, "indices");
    const struct srl_pattern *pattern = answer->topology->pattern;
    struct srl_error error;

    answer->indices = indices_gather(indices_path, index, pattern, &error);
    if (!answer->indices)
        return job_fail(job, indices_path, &error);
    if (!warn_of_discards(job, answer, &error) ||
        !passivation_find(&answer->found, pattern, answer->indices,
                          args_has(job->args, "diffusive"), job->progress, &error))
        return job_fail(job, answer->path, &error);
    return deliver(job, answer);
}

static int passivate_file(struct job *job)
{
    const struct args *args = job->args;
    const char *indices_path = args_value(args, "indices");
    struct answer answer = {.path = args->operands[0]};
    struct srl_error error;
    double index = NAN;

    if (!indices_path && !args_has(args, "index"))
        return args_refuse(args, "give the agents' passivity index with --index RHO, or one for "
                                 "each with --indices FILE");
    if (indices_path && strcmp(indices_path, "-") == 0 && strcmp(answer.path, "-") == 0)
        return args_refuse(args, "standard input can be read only once; put the indices in a file");
    if (!args_real(args, "index", -HUGE_VAL, &index, &error))
        return args_refuse(args, "%s", error.message);

    answer.topology = job_read(job, answer.path);
    int status = answer.topology ? work_out(job, &answer, index) : STATUS_FAILED;
    passivation_release(&answer.found);
    free(answer.indices);
    srl_topology_free(answer.topology);
    return status;
}

static int run(const struct args *args)
{
    return job_run(args, passivate_file);
}

static const struct args_option options[] = {
    {"index", "RHO", "the agents' passivity index; negative when they are short of passivity", 0},
    {"indices", "FILE", "a YAML mapping from agents to indices; --index covers the rest", 0},
    {"diffusive", NULL, "a controller of two agents acts on their difference", 0},
    {0},
};

const struct args_command passivate_command = {
    .name = "passivate",
    .usage = "FILE [--index RHO] [--indices FILE] [OPTION]...",
    .summary = "Find the common gain that makes the agents passive",
    .least_operands = 1,
    .most_operands = 1,
    .options = options,
    .epilogue = "Up to 10000 agents, and any number of controllers. An agent adds to the\n"
                "numerical rank if its row lies more than 1e-7 times the longest row from the\n"
                "others' span.\n"
                "\n"
                "Examples:\n"
                "  srl passivate plant.yaml --index -2 --fail-controller plc1\n"
                "  srl passivate grid.graphml --mapping incidence --diffusive --indices rho.yaml\n",
    .run = run,
};
