/* SPDX-License-Identifier: MIT */
/* What terminals, editors and mail add to the text of a state file. */
#ifndef PASTED_PLAIN_H
#define PASTED_PLAIN_H

#include <stddef.h>

/*
 * Takes that out of the @size bytes at @contents, in place. What is left is a string whose
 * only white space is spaces and line feeds. It has as many lines, so warnings can count them.
 */
void make_plain(char *contents, size_t size);

#endif
