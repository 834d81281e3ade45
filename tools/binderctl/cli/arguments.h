/* SPDX-License-Identifier: MIT */
/* From the command line to the options and a command. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

#include "base/status.h"
#include "cli/command.h"

/* Runs the one of @commands, which ends with NULL, that @argv names. */
enum status run_command_line(const struct command *const *commands, int argc, char **argv);

#endif
