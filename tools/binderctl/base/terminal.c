// SPDX-License-Identifier: MIT
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>
#include <wchar.h>

#include "base/terminal.h"
#include "base/text.h"

#define MIN_FOLD	30
#define ESCAPE		0x1b

/* The bytes of the character at @at and its @width, or 0 if it would not show. */
static size_t visible_character(const char *at, int *width)
{
	mbstate_t state = { 0 };
	wchar_t character;
	ssize_t size = mbrtowc(&character, at, strnlen(at, MB_CUR_MAX), &state);

	*width = size > 0 ? wcwidth(character) : 0;
	return *width > 0 ? size : 0;
}

/* Each of @reserved is escaped although it would show. */
static const char *escaped(const char *raw, const char *reserved)
{
	char *result = text_adopt(malloc(4 * strlen(raw) + 1)), *to = result;
	int width;

	while (*raw) {
		size_t size = strchr(reserved, *raw) ? 0 : visible_character(raw, &width);

		if (size)
			to = mempcpy(to, raw, size);
		else
			to += sprintf(to, "\\x%02x", (unsigned char)*raw);
		raw += size ?: 1;
	}
	*to = '\0';
	return result;
}

const char *printable(const char *raw)
{
	return escaped(raw, "\\");
}

bool is_spelt(const char *raw, const char *word)
{
	return !strcmp(raw, word) || !strcmp(printable(raw), word);
}

const char *quoted(const char *raw)
{
	return text("\"%s\"", escaped(raw, "\\\""));
}

const char *paint(enum colour colour, const char *plain)
{
	const char *refusal = getenv("NO_COLOR"), *terminal = getenv("TERM");

	if (!isatty(STDOUT_FILENO) || (refusal && *refusal) || !strcmp(terminal ?: "", "dumb"))
		return plain;
	return text("%c[%dm%s%c[0m", ESCAPE, colour, plain, ESCAPE);
}

/* Any escape sequence in a cell is paint()'s. */
int cell_width(const char *cell)
{
	int total = 0, width;

	while (*cell) {
		if (*cell >= ' ' && *cell <= '~') {
			cell++;
			total++;
			continue;
		}
		if (*cell == ESCAPE) {
			cell = strchr(cell, 'm') + 1;
			continue;
		}
		cell += visible_character(cell, &width) ?: 1;
		total += width;
	}
	return total;
}

const char *padded(const char *cell, int width)
{
	int missing = width - cell_width(cell);

	return text("%s%*s", cell, missing > 1 ? missing : 1, "");
}

void print_folded(int column, const char *words)
{
	struct winsize window = { 0 };
	int at = column;

	if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &window) || window.ws_col < column + MIN_FOLD) {
		puts(words);
		return;
	}
	for (bool first = true; *words; first = false) {
		const char *word = text("%.*s", (int)strcspn(words, " "), words);
		int width = cell_width(word);

		if (!first && at + 1 + width > window.ws_col)
			at = printf("\n%*s", column, "") - 1;
		else if (!first)
			at += printf(" ");
		fputs(word, stdout);
		at += width;
		words += strlen(word);
		words += *words == ' ';
	}
	putchar('\n');
}
