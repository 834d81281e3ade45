/* SPDX-License-Identifier: MIT */
/* Matching text that may have been wrapped at any column. */
#ifndef PASTED_PATTERN_H
#define PASTED_PATTERN_H

#include <stdbool.h>

#define MAX_CAPTURES	12
#define MAX_CAPTURED	255

struct captures {
	long long numbers[MAX_CAPTURES];
	char word[MAX_CAPTURED + 1];
};

/*
 * Moves @at past @pattern if the text there matches it. White space counts in neither.
 * %d is a decimal number, %e one that ends its line, %c one hexadecimal digit, %x as few of
 * those as will do, and %s as few other characters. The numbers fill @captures in their order.
 */
bool match(const char **at, const char *pattern, struct captures *captures);

/* Whether the text at @at matches. */
bool looks_like(const char *at, const char *pattern);

#endif
