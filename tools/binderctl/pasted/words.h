/* SPDX-License-Identifier: MIT */
/* The words of a state file. Line breaks are only a hint, since a copy may have moved them. */
#ifndef PASTED_WORDS_H
#define PASTED_WORDS_H

#include <stdbool.h>
#include <stddef.h>

#include "state/schema.h"

struct word {
	const char *at;
	size_t length;		/* 0 at the end of the text */
	size_t breaks;		/* the line breaks since the word before */
	size_t key_length;	/* 0 unless it is key=value */
};

/* The first word at or after @from. */
struct word word_at(const char *from);
struct word word_after(struct word word);
bool word_is(struct word word, const char *string);
bool is_lower_case(struct word word);

/* The end of the text counts as the start of a line. */
bool starts_line(struct word word);

/* The type of the record that begins with @word, or NULL. */
const struct record_type *record_type_at(struct word word);

#endif
