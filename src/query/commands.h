/* The commands of srld-query, each in the file of its name. */
#ifndef QUERY_COMMANDS_H
#define QUERY_COMMANDS_H

#include "console/args.h"

extern const struct args_command list_command;
extern const struct args_command history_command;
extern const struct args_command show_command;
extern const struct args_command alerts_command;
extern const struct args_command diff_command;
extern const struct args_command export_command;
extern const struct args_command report_command;
extern const struct args_command check_command;

#endif
