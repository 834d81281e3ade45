/* SPDX-License-Identifier: MIT */
/* What each file of commands/ defines, for the table in main.c. */
#ifndef CLI_COMMAND_H
#define CLI_COMMAND_H

#include <stdbool.h>

#include "base/status.h"

struct command {
	const char *name, *synopsis, *summary;
	const char *letters;		/* the options that it takes */
	int least, most;		/* how many arguments it takes */
	int options_end_after;		/* this many arguments; 0 if they may stand anywhere */

	/*
	 * Whether @next, which follows these @count @arguments, is one too even if it looks like
	 * an option. May be NULL.
	 */
	bool (*is_argument)(char *const *arguments, int count, const char *next);

	/* @arguments ends with NULL. */
	enum status (*run)(char **arguments);
};

#endif
