/* SPDX-License-Identifier: MIT */
/* Words in a string, and lists with commas. Results last until text_release(). */
#ifndef WORDLIST_H
#define WORDLIST_H

#include <stdbool.h>

#define SPACES		" \t\r\n"
#define DIGITS		"0123456789"

/* What is left of a no-break space at the end of a parameter that the kernel has cut there. */
#define KERNEL_CUT	0xc2

/* The next word of *@rest, which it moves on; or NULL. No word is empty. */
const char *next_word(const char **rest, const char *separators);

/* The same for parameters, where double quotes hold a word together and are dropped. */
const char *next_parameter(const char **rest);

bool list_has(const char *list, const char *word);

/* @list with those words of the list @more that it lacks. */
const char *list_with(const char *list, const char *more);

/* What follows @prefix in @string, or NULL if it starts otherwise. */
const char *after(const char *string, const char *prefix);

/* What comes before the first of @stops. */
const char *before(const char *string, const char *stops);

bool consists_of(const char *string, const char *characters);

/* Whether it has only ASCII's letters and digits, ".", "_", "-" and those of @more. */
bool is_plain(const char *string, const char *more);

const char *replaced(const char *string, const char *old, const char *new);

/* The names that our module takes from this value of devices=, as a list. */
const char *names_in(const char *value);

/* @pasted with the ASCII that web pages and word processors have replaced. */
const char *in_ascii(const char *pasted);

#endif
