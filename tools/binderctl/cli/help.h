/* SPDX-License-Identifier: MIT */
/* The options that there are, and the help. */
#ifndef CLI_HELP_H
#define CLI_HELP_H

#include <stddef.h>
#include <stdio.h>

#include "cli/command.h"

struct flag {
	unsigned char letter;
	const char *name;
	const char *argument;	/* NULL if it takes none */
	const char *summary;
};

extern const struct flag known_flags[];
extern const size_t flag_count;

/* @commands ends with NULL. */
void print_help(FILE *to, const struct command *const *commands);

#endif
