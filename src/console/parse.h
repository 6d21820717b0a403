/* Turning argv into a struct args, by the tables of console/args.h. */
#ifndef CONSOLE_PARSE_H
#define CONSOLE_PARSE_H

#include "console/args.h"

/*
 * Parses `words`, which end with NULL. `args` comes with its program, and with room for as many
 * operands and options as there are words. Its command stays NULL unless one is named.
 */
bool parse_words(struct args *args, char **words, struct srl_error *error);

#endif
