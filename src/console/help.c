#include "console/help.h"

#include "report/wrap.h"

enum {
    LINE_COLUMNS = 79,
    COMMAND_COLUMNS = 14, /* where the description of a command starts */
    OPTION_COLUMNS = 28,  /* and that of an option */
};

const struct args_option help_options[] = {
    {"help", NULL, "show this help", 'h'},
    {"version", NULL, "show the version", 0},
    {0},
};

/* Ends a line that has `column` columns so far with `text`, wrapped and aligned at `indent`. */
static void write_aligned(FILE *out, int column, int indent, const char *text)
{
    if (column >= indent - 1) {
        fputc('\n', out);
        column = 0;
    }
    do {
        const char *line = text;
        int length = (int)wrap_take_line(&text, (size_t)(LINE_COLUMNS - indent));

        fprintf(out, "%*s%.*s\n", indent - column, "", length, line);
        column = 0;
    } while (*text);
}

static void write_options(FILE *out, const struct args_option *options)
{
    for (const struct args_option *option = options; option && option->name; option++) {
        int column = fprintf(out, "  ");

        if (option->letter)
            column += fprintf(out, "-%c, ", option->letter);
        column += fprintf(out, "--%s", option->name);
        if (option->value)
            column += fprintf(out, " %s", option->value);
        write_aligned(out, column, OPTION_COLUMNS, option->help);
    }
}

static void write_all_options(FILE *out, const struct args_program *program,
                              const struct args_option *own)
{
    fputs("\nOptions:\n", out);
    write_options(out, own);
    write_options(out, help_options);
    for (const struct args_group *group = program->groups; group && group->heading; group++) {
        fprintf(out, "\n%s:\n", group->heading);
        write_options(out, group->options);
    }
}

static void write_command_help(FILE *out, const struct args_program *program,
                               const struct args_command *command)
{
    const char *summary = command->summary ? command->summary : program->summary;

    fprintf(out, "Usage: %s", program->name);
    if (command->name)
        fprintf(out, " %s", command->name);
    if (command->usage && command->usage[0])
        fprintf(out, " %s", command->usage);
    fprintf(out, "\n\n%s\n", summary);
    write_all_options(out, program, command->options);
    if (command->epilogue)
        fprintf(out, "\n%s", command->epilogue);
}

static void write_program_help(FILE *out, const struct args_program *program)
{
    fprintf(out, "Usage: %s %s [ARGUMENT]... [OPTION]...\n\n%s\n\nCommands:\n", program->name,
            program->default_command ? "[COMMAND]" : "COMMAND", program->summary);
    for (const struct args_command *const *command = program->commands; *command; command++)
        write_aligned(out, fprintf(out, "  %s", (*command)->name), COMMAND_COLUMNS,
                      (*command)->summary);
    write_all_options(out, program, NULL);
    if (program->epilogue)
        fprintf(out, "\n%s", program->epilogue);
    fprintf(out, "\nFor a command's own options, run '%s COMMAND --help'.\n", program->name);
}

void help_write(FILE *out, const struct args_program *program, const struct args_command *command)
{
    if (command)
        write_command_help(out, program, command);
    else
        write_program_help(out, program);
}
