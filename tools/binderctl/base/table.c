// SPDX-License-Identifier: MIT
#include <stdarg.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/table.h"
#include "base/terminal.h"

#define MAX_COLUMNS	16

void table_row(struct table *table, ...)
{
	size_t columns = strlen(table->alignment);
	bool heading = !table->count;
	va_list cells;

	va_start(cells, table);
	for (size_t i = 0; i < columns; i++) {
		const char *cell = va_arg(cells, const char *);

		table->cells = grow(table->cells, table->count, sizeof(*table->cells));
		table->cells[table->count++] = heading ? paint(BOLD, cell) : cell;
	}
	va_end(cells);
}

static void print_row(const char *alignment, const char *const *cells, const int *widths)
{
	int gap = 0;

	for (size_t i = 0; alignment[i]; i++) {
		int padding = widths[i] - cell_width(cells[i]);

		gap += alignment[i] == 'r' ? padding : 0;
		if (*cells[i]) {
			printf("%*s%s", gap, "", cells[i]);
			gap = 0;
		}
		gap += 2 + (alignment[i] == 'l' ? padding : 0);
	}
	putchar('\n');
}

void table_print(struct table *table, size_t max_rows)
{
	size_t columns = strlen(table->alignment);
	int widths[MAX_COLUMNS] = { 0 };

	for (size_t i = 0; i < table->count; i++) {
		int width = cell_width(table->cells[i]);

		if (width > widths[i % columns])
			widths[i % columns] = width;
	}
	for (size_t row = 0; row < table->count / columns && row < max_rows; row++)
		print_row(table->alignment, table->cells + row * columns, widths);
	free(table->cells);
	table->cells = NULL;
	table->count = 0;
}
