/* SPDX-License-Identifier: MIT */
/* Words in a string, and lists with commas. */
#ifndef BASE_STRINGS_H
#define BASE_STRINGS_H

#include <stdbool.h>
#include <stddef.h>

#define SPACES		" \t\r\n"
#define DIGITS		"0123456789"

/* The next word of *@rest, which it moves on; or NULL. No word is empty. */
const char *next_word(const char **rest, const char *separators);

bool list_has(const char *list, const char *word);

/* @list with those words of the list @more that it lacks. */
const char *list_with(const char *list, const char *more);

/* What follows @prefix in @string, or NULL if it starts otherwise. */
const char *after(const char *string, const char *prefix);

/* What comes before the first of @stops. */
const char *before(const char *string, const char *stops);

bool has_suffix(const char *string, const char *suffix);
bool consists_of(const char *string, const char *characters);

/* Whether it has only ASCII's letters and digits, ".", "_", "-" and those of @more. */
bool is_plain(const char *string, const char *more);

const char *replaced(const char *string, const char *old, const char *new);
const char *joined(const char *const *parts, size_t count, const char *separator);

#endif
