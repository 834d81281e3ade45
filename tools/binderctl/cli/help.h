/* SPDX-License-Identifier: MIT */
/* The commands and options that there are. */
#ifndef USAGE_H
#define USAGE_H

#include "binderctl.h"

struct command {
	const char *name;
	enum status (*run)(char **arguments);
	int least, most;	/* arguments */
	const char *letters;	/* the options that it takes */
	const char *synopsis, *summary;
};

struct flag {
	unsigned char letter;
	const char *name;
	const char *argument;	/* NULL if it takes none */
	const char *summary;
};

extern const struct flag flags[];
extern const size_t flag_count;

/* Exits with a usage error if there is none. */
const struct command *find_command(const char *name);

void print_help(FILE *to);

#endif
