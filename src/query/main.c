/* srld-query: what broke, when, and what to do, from the history that srld keeps. */
#include "query/commands.h"
#include "query/query.h"

static const struct args_command *const commands[] = {
    &list_command,   &show_command,   &history_command, &diff_command, &alerts_command,
    &export_command, &report_command, &check_command,   NULL,
};

static const struct args_option common_options[] = {
    {"database", "FILE", "the history; else $SRLD_DATABASE, else the one in srld.yaml", 0},
    {"json", NULL, "print one JSON object per line", 0},
    {0},
};

static const struct args_group groups[] = {
    {"Options of every command", common_options},
    {0},
};

static const struct args_program program = {
    .name = PROGRAM,
    .summary = "Answer what broke, when, and what to do, from the history that srld keeps.",
    .commands = commands,
    .default_command = &list_command,
    .groups = groups,
    .epilogue = "NAME may omit its extension where that is unique.\n" WHEN_HELP "\n"
                "Examples:\n"
                "  srld-query                         every topology, the worst first\n"
                "  srld-query show plant              what broke, when, and the repair\n"
                "  srld-query diff plant --from 1d    the links that came and went in a day\n"
                "  srld-query report status.html      all of it as one page\n",
    .failure_status = QUERY_FAILED,
};

int main(int argc, char **argv)
{
    return args_main(&program, argc, argv);
}
