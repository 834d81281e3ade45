/* SPDX-License-Identifier: MIT */
/* A state file as plain text, whatever mail or an editor has made of its bytes. */
#ifndef PASTED_INPUT_H
#define PASTED_INPUT_H

#include <stdbool.h>
#include <stddef.h>

#include "base/text.h"

#define MAX_INPUT_MIB	256
#define BLANKS		"\n "

struct input {
	char *name;		/* printable */
	char *text;		/* its only white space is BLANKS */
	bool live;		/* it comes straight from the driver */
	bool quiet;		/* losses are counted, and not told */
	size_t losses;
};

/* Reads all of @fd. Exits if that fails, or if it is too large or no text. */
void input_read(struct input *input, int fd, const char *name);
void input_free(struct input *input);

/* Where the last word ends. */
const char *input_end(const struct input *input);

/* Warns of something on the line of @at. A loss means that data is missing there. */
void input_note(const struct input *input, const char *at, const char *what);
void input_loss(struct input *input, const char *at, const char *format, ...) FORMATS(3, 4);

#endif
