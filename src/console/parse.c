#include "console/parse.h"

#include <ctype.h>
#include <stdio.h>
#include <string.h>

#include "base/suggest.h"
#include "console/help.h"

enum {
    NAME_SIZE = 64, /* more than any option's name takes */
};

/* An option as it was typed. */
struct typed {
    char name[NAME_SIZE]; /* what follows the dashes, up to any = */
    const char *dashes;
    const char *value; /* joined to it; else NULL */
};

/* "-" names a standard stream, and "-1" is a number. */
static bool is_option(const char *word)
{
    return word[0] == '-' && word[1] != '\0' && !isdigit((unsigned char)word[1]);
}

static struct typed split_option(const char *word)
{
    struct typed typed = {.dashes = word[1] == '-' ? "--" : "-"};
    const char *name = word + strlen(typed.dashes);
    size_t length = strcspn(name, "=");

    snprintf(typed.name, sizeof typed.name, "%.*s", (int)length, name);
    typed.value = name[length] == '=' ? name + length + 1 : NULL;
    return typed;
}

/* Looks through a table, and lets `nearest`, which may be NULL, consider its other names. */
static const struct args_option *find_in(const struct args_option *options,
                                         const struct typed *typed, struct suggestion *nearest)
{
    bool is_long = strcmp(typed->dashes, "--") == 0;

    for (const struct args_option *option = options; option && option->name; option++) {
        if (is_long ? strcmp(typed->name, option->name) == 0
                    : option->letter && typed->name[0] == option->letter && !typed->name[1])
            return option;
        if (nearest)
            suggestion_consider(nearest, option->name);
        if (nearest && !nearest->best && strlen(typed->name) > 2 &&
            strncmp(typed->name, option->name, strlen(typed->name)) == 0)
            *nearest = (struct suggestion){typed->name, option->name, SIZE_MAX};
    }
    return NULL;
}

/* Looks among the options of `command`, which may be NULL, and those that all commands take. */
static const struct args_option *find_option(const struct args_program *program,
                                             const struct args_command *command,
                                             const struct typed *typed, struct suggestion *nearest)
{
    const struct args_option *option = command ? find_in(command->options, typed, nearest) : NULL;

    for (const struct args_group *group = program->groups; group && group->heading; group++)
        if (!option)
            option = find_in(group->options, typed, nearest);
    return option ? option : find_in(help_options, typed, nearest);
}

/* The first command that takes an option, or NULL. */
static const struct args_command *find_owner(const struct args_program *program,
                                             const struct typed *typed)
{
    const struct args_command *const *command = program->commands;

    while (*command && !find_option(program, *command, typed, NULL))
        command++;
    return *command;
}

/* The first word that is neither an option nor an option's value. */
static char **find_first_operand(const struct args_program *program, char **words)
{
    for (; *words && is_option(*words); words++) {
        if (strcmp(*words, "--") == 0)
            return words + 1;

        struct typed typed = split_option(*words);
        const struct args_command *owner = find_owner(program, &typed);
        if (owner && find_option(program, owner, &typed, NULL)->value && !typed.value && words[1])
            words++;
    }
    return words;
}

static bool choose_command(struct args *args, const char *word, struct srl_error *error)
{
    struct suggestion nearest = {.typed = word};

    for (const struct args_command *const *command = args->program->commands; *command; command++) {
        if (strcmp(word, (*command)->name) == 0) {
            args->command = *command;
            return true;
        }
        suggestion_consider(&nearest, (*command)->name);
    }
    if (nearest.best)
        return fail(error, SRL_ERROR_ARGUMENT, "unknown command '%s'; did you mean '%s'?", word,
                    nearest.best);
    return fail(error, SRL_ERROR_ARGUMENT, "unknown command '%s'; start with one, such as '%s'",
                word, args->program->commands[0]->name);
}

static const struct args_option *resolve_option(const struct args *args, const struct typed *typed,
                                                struct srl_error *error)
{
    const struct args_program *program = args->program;
    const struct args_command *command = args->command ? args->command : program->default_command;
    struct suggestion nearest = {.typed = typed->name};
    const struct args_option *option = find_option(program, command, typed, &nearest);

    if (option)
        return option;

    const struct args_command *owner = find_owner(program, typed);
    if (owner)
        error_set(error, SRL_ERROR_ARGUMENT, 0, "%s%s does not apply here; '%s %s' takes it",
                  typed->dashes, typed->name, program->name, owner->name);
    else if (nearest.best)
        error_set(error, SRL_ERROR_ARGUMENT, 0, "unknown option %s%s; did you mean --%s?",
                  typed->dashes, typed->name, nearest.best);
    else
        error_set(error, SRL_ERROR_ARGUMENT, 0, "unknown option %s%s", typed->dashes, typed->name);
    return NULL;
}

/* A value may start with dashes, but one of our own options means that it was left out. */
static bool is_value(const struct args_program *program, const char *word)
{
    if (!word || strncmp(word, "--", 2) != 0)
        return word != NULL;

    struct typed typed = split_option(word);
    return !find_owner(program, &typed);
}

/* Takes the option at `*word`, and steps on to its value if that is the next word. */
static bool take_option(struct args *args, char ***word, struct srl_error *error)
{
    struct typed typed = split_option(**word);
    const struct args_option *option = resolve_option(args, &typed, error);

    if (!option)
        return false;
    if (!option->value && typed.value)
        return fail(error, SRL_ERROR_ARGUMENT, "--%s takes no value", option->name);
    if (option->value && !typed.value) {
        if (!is_value(args->program, (*word)[1]))
            return fail(error, SRL_ERROR_ARGUMENT, "%s%s needs a value; write %s%s %s",
                        typed.dashes, typed.name, typed.dashes, typed.name, option->value);
        typed.value = *++*word;
    }
    args->given[args->given_count++] =
        (struct args_given){option, option->value ? typed.value : "true"};
    return true;
}

bool parse_words(struct args *args, char **words, struct srl_error *error)
{
    char **command_word = NULL;
    bool options_ended = false;

    if (args->program->commands[0]->name)
        command_word = find_first_operand(args->program, words);
    else
        args->command = args->program->commands[0];
    if (command_word && *command_word && !choose_command(args, *command_word, error))
        return false;

    for (char **word = words; *word; word++) {
        if (word == command_word)
            continue;
        if (options_ended || !is_option(*word))
            args->operands[args->operand_count++] = *word;
        else if (strcmp(*word, "--") == 0)
            options_ended = true;
        else if (!take_option(args, &word, error))
            return false;
    }
    return true;
}
