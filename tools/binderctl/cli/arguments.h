/* SPDX-License-Identifier: MIT */
/* From the command line to the options and a command. */
#ifndef CLI_ARGUMENTS_H
#define CLI_ARGUMENTS_H

struct command;

/* Runs the one of @commands, which ends with NULL, that @argv names. Returns its status. */
int run_command_line(const struct command *const *commands, int argc, char **argv);

#endif
