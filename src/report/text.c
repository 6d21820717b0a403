#include "report/text.h"

#include <inttypes.h>
#include <string.h>

#include "report/escape.h"
#include "report/lists.h"
#include "report/phrases.h"
#include "report/wrap.h"

#define INDENT "  "
#define BOLD "\033[1m"
#define PLAIN "\033[0m"

enum {
    WIDEST_LINE = 100, /* longer ones are hard to read */
    NARROWEST_LINE = 20,
    MOST_NAMES = 8,
    MOST_ROWS = 20,
};

/* An answer being written, with the paragraph in hand. */
struct answer {
    FILE *out;
    struct text_style style;
    struct buffer text;
};

/* The columns that are left on a line after `used`. */
static size_t room_after(struct text_style style, size_t used)
{
    size_t columns = style.columns < WIDEST_LINE ? style.columns : WIDEST_LINE;

    if (columns == 0)
        return SIZE_MAX;
    return columns > used + NARROWEST_LINE ? columns - used : NARROWEST_LINE;
}

/* Goes on from column `used`, and indents further lines. Leaves the last line open. */
static void write_wrapped(FILE *out, struct text_style style, size_t used, const char *text)
{
    while (*text) {
        const char *line = text;

        escape_terminal_part(out, line, wrap_take_line(&text, room_after(style, used)));
        if (*text)
            fputs("\n" INDENT, out);
        used = strlen(INDENT);
    }
}

void text_write_verdict(FILE *out, struct text_style style, const char *name, enum text_tone tone,
                        const char *verdict)
{
    static const char *const colours[] = {
        [TONE_GOOD] = "\033[32m",
        [TONE_DOUBTFUL] = "\033[33m",
        [TONE_BAD] = "\033[31m",
    };

    fputs(style.colour ? BOLD : "", out);
    escape_terminal(out, name);
    fprintf(out, ": %s", style.colour ? colours[tone] : "");
    write_wrapped(out, style, escape_columns(name, strlen(name)) + strlen(": "), verdict);
    fputs(style.colour ? PLAIN "\n" : "\n", out);
}

void text_write_paragraph(FILE *out, struct text_style style, const char *text)
{
    if (!text[0])
        return;
    fputs("\n" INDENT, out);
    write_wrapped(out, style, strlen(INDENT), text);
    fputc('\n', out);
}

static void end_paragraph(struct answer *answer)
{
    text_write_paragraph(answer->out, answer->style, buffer_text(&answer->text));
    buffer_clear(&answer->text);
}

static bool end_answer(struct answer *answer, struct srl_error *error)
{
    bool ok = buffer_check(&answer->text, error);

    buffer_release(&answer->text);
    return ok;
}

static void write_rest(struct answer *answer, size_t count)
{
    if (count > MOST_ROWS)
        fprintf(answer->out, INDENT INDENT "and %zu more; --json lists them all\n",
                count - MOST_ROWS);
}

/* Puts a repair's sentence in hand, ready for its links to follow. */
static void introduce_repair(struct answer *answer, const struct srl_pattern *pattern,
                             const struct srl_repair *repair)
{
    phrase_repair(&answer->text, pattern, repair, 0);
    if (repair->link_count > 0 && !answer->text.failed)
        answer->text.data[answer->text.length - 1] = ':';
}

/* One to a line and never cut, since someone will work from this list. */
static void write_added_links(struct answer *answer, const struct srl_pattern *pattern,
                              const struct srl_repair *repair)
{
    for (size_t i = 0; i < repair->link_count && i < MOST_ROWS; i++) {
        struct srl_link link = repair->links[i];

        fputs(INDENT INDENT, answer->out);
        escape_terminal(answer->out, names_get(&pattern->agent_names, link.agent));
        fputs(LINK_ARROW, answer->out);
        escape_terminal(answer->out, names_get(&pattern->controller_names, link.controller));
        fputc('\n', answer->out);
    }
    write_rest(answer, repair->link_count);
}

/* A row for each agent, with its controller in each matching. */
static void write_matchings(struct answer *answer, const struct assessment *assessment)
{
    const struct srl_pattern *pattern = assessment->topology->pattern;
    size_t agents = pattern->sparsity.agents;
    size_t count = (size_t)assessment->analysis->strong_resilience + 1;

    if (count == 1)
        buffer_puts(&answer->text, "Each agent's controller in one matching:");
    else
        buffer_printf(&answer->text,
                      "Each agent's controllers in %zu matchings that share no link:", count);
    end_paragraph(answer);
    for (uint32_t agent = 0; agent < agents && agent < MOST_ROWS; agent++) {
        uint32_t controllers[MOST_NAMES];

        for (size_t k = 0; k < count && k < MOST_NAMES; k++)
            controllers[k] = assessment->analysis->matchings[k * agents + agent];
        list_names(&answer->text, &pattern->agent_names, &agent, 1, 1);
        buffer_puts(&answer->text, LINK_ARROW);
        list_names(&answer->text, &pattern->controller_names, controllers, count, MOST_NAMES);
        fprintf(answer->out, INDENT INDENT "%s\n", buffer_text(&answer->text));
        buffer_clear(&answer->text);
    }
    write_rest(answer, agents);
}

static enum text_tone tone_of(const struct assessment *assessment)
{
    if (assessment_is_below_threshold(assessment) || assessment->analysis->strong_resilience < 0)
        return TONE_BAD;
    return assessment->analysis->strong_resilience == 0 ? TONE_DOUBTFUL : TONE_GOOD;
}

static void write_subject(struct answer *answer, const struct srl_topology *topology)
{
    if (topology->title && topology->title[0]) {
        escape_terminal_cut(&answer->text, topology->title, WIDEST_LINE);
        buffer_puts(&answer->text, ": ");
    }
    phrase_size(&answer->text, topology->pattern);
    end_paragraph(answer);
    phrase_mapping(&answer->text, topology);
    end_paragraph(answer);
}

bool text_write_assessment(FILE *out, struct text_style style, const char *name,
                           const struct assessment *assessment, struct srl_error *error)
{
    const struct srl_pattern *pattern = assessment->topology->pattern;
    struct answer answer = {.out = out, .style = style};

    phrase_verdict(&answer.text, assessment);
    text_write_verdict(out, style, name, tone_of(assessment), buffer_text(&answer.text));
    buffer_clear(&answer.text);
    write_subject(&answer, assessment->topology);

    phrase_bottleneck(&answer.text, assessment, MOST_NAMES);
    end_paragraph(&answer);
    phrase_shortage(&answer.text, pattern);
    end_paragraph(&answer);
    phrase_resilience(&answer.text, assessment, MOST_ROWS);
    end_paragraph(&answer);
    phrase_critical(&answer.text, assessment, MOST_NAMES);
    end_paragraph(&answer);
    if (assessment->analysis->matchings && assessment->analysis->strong_resilience >= 0)
        write_matchings(&answer, assessment);
    if (assessment->repair) {
        introduce_repair(&answer, pattern, assessment->repair);
        end_paragraph(&answer);
        write_added_links(&answer, pattern, assessment->repair);
    }
    return end_answer(&answer, error);
}

bool text_write_repair(FILE *out, struct text_style style, const char *name,
                       const struct srl_topology *topology, const struct srl_repair *repair,
                       struct srl_error *error)
{
    struct answer answer = {.out = out, .style = style};

    introduce_repair(&answer, topology->pattern, repair);
    text_write_verdict(out, style, name, repair->possible ? TONE_GOOD : TONE_BAD,
                       buffer_text(&answer.text));
    buffer_clear(&answer.text);
    write_added_links(&answer, topology->pattern, repair);

    phrase_shortage(&answer.text, topology->pattern);
    end_paragraph(&answer);
    phrase_mapping(&answer.text, topology);
    end_paragraph(&answer);
    return end_answer(&answer, error);
}
