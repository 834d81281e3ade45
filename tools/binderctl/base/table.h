/* SPDX-License-Identifier: MIT */
/* Tables whose columns line up. */
#ifndef BASE_TABLE_H
#define BASE_TABLE_H

#include <stddef.h>

struct table {
	const char *alignment;		/* 'l' or 'r' for each column */
	const char **cells;
	size_t count;
};

/* Takes one printable string for each column. The first row is the heading. */
void table_row(struct table *table, ...);

/* Prints at most @max_rows rows, and empties the table. */
void table_print(struct table *table, size_t max_rows);

#endif
