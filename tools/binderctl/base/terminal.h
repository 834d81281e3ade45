/* SPDX-License-Identifier: MIT */
/*
 * Text as a terminal shows it. Names are chosen by whoever runs a process or adds a
 * service, so none is printed except through printable() or json_text().
 */
#ifndef BASE_TERMINAL_H
#define BASE_TERMINAL_H

#include <stdbool.h>

/* @raw, with \xHH for each byte that is not part of a visible character. */
const char *printable(const char *raw);

/* Whether @word is @raw, or what printable() makes of it. */
bool is_spelt(const char *raw, const char *word);

/* As printable(), between double quotes, with any of its own as \x22. */
const char *quoted(const char *raw);

enum colour { BOLD = 1, RED = 31, GREEN = 32, YELLOW = 33 };

/* Adds colour if the output is a terminal that wants it. */
const char *paint(enum colour colour, const char *plain);

/* The columns that the printable string @cell takes. */
int cell_width(const char *cell);

/* @cell with spaces to fill @width, and at least one. */
const char *padded(const char *cell, int width);

/* Ends a line that has reached @column. A terminal gets @words folded to its width. */
void print_folded(int column, const char *words);

#endif
