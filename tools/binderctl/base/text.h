/* SPDX-License-Identifier: MIT */
/*
 * Text, tables and JSON. Names are chosen by whoever runs a process or adds a
 * service, so none is printed except through printable() or json_text().
 */
#ifndef OUTPUT_H
#define OUTPUT_H

#include <stdbool.h>
#include <stddef.h>

#define ARRAY_SIZE(array)	(sizeof(array) / sizeof(*(array)))
#define FORMATS(format_, rest)	__attribute((format(printf, format_, rest)))

/* Exits if there is no memory. */
void *checked(void *allocation);

/* Makes room for element @count of an array that started as NULL, and zeroes it. */
void *grow(void *array, size_t count, size_t size);

/* The strings below last until text_release(), which long-running commands call. */
const char *text(const char *format, ...) FORMATS(1, 2);
void text_release(void);

/* @raw, with \xHH for each byte that is not part of a visible character. */
const char *printable(const char *raw);

/* The same between double quotes, with any of its own as \x22. */
const char *quoted(const char *raw);

const char *hex_text(const void *bytes, size_t size);
const char *size_text(long long bytes);
const char *duration_text(long long microseconds);

/* "?" for a negative age, which is an unknown one. */
const char *age_text(long long milliseconds);

const char *joined(const char *const *parts, size_t count, const char *separator);
const char *plural(long long count, const char *noun);

/* A number, or the letters of one of the framework's own codes, such as _PNG. */
const char *code_text(long long code);

/* @cell with spaces to fill @width, and at least one. */
const char *padded(const char *cell, int width);

/* "812 (player)" */
const char *process_text(long long pid, const char *name);

enum colour { BOLD = 1, RED = 31, GREEN = 32, YELLOW = 33 };

/* Adds colour if the output is a terminal that wants it. */
const char *paint(enum colour colour, const char *plain);

/* Ends a line that has reached @column. A terminal gets @words folded to its width. */
void print_folded(int column, const char *words);

struct table {
	const char *alignment;		/* 'l' or 'r' for each column */
	const char **cells;
	size_t count;
};

/* Takes one printable string for each column. The first row is the heading. */
void table_row(struct table *table, ...);

/* Prints at most @max_rows rows, and empties the table. */
void table_print(struct table *table, size_t max_rows);

/* @key is NULL at the top and inside an array. Each value at the top is one line. */
void json_object(const char *key);
void json_array(const char *key);
void json_end(void);
void json_text(const char *key, const char *raw);
void json_number(const char *key, long long value);
void json_literal(const char *key, const char *json);
void json_bool(const char *key, bool value);

#endif
