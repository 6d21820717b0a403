/* The commands of srl, each in a file of its name. */
#ifndef CLI_COMMANDS_H
#define CLI_COMMANDS_H

#include "console/args.h"

extern const struct args_command analyze_command;
extern const struct args_command repair_command;
extern const struct args_command convert_command;
extern const struct args_command draw_command;
extern const struct args_command passivate_command;

#endif
