/* --help, from the tables of console/args.h. */
#ifndef CONSOLE_HELP_H
#define CONSOLE_HELP_H

#include <stdio.h>

#include "console/args.h"

/* --help and --version, which every command takes. */
extern const struct args_option help_options[];

/* Describes one command, or with NULL the program and its commands. */
void help_write(FILE *out, const struct args_program *program, const struct args_command *command);

#endif
