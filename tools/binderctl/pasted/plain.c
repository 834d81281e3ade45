// SPDX-License-Identifier: MIT
#include <ctype.h>
#include <stdbool.h>
#include <string.h>

#include "base/memory.h"
#include "base/strings.h"
#include "pasted/plain.h"
#include "pasted/typography.h"

#define LATIN_1_NO_BREAK_SPACE	0xa0

/* No replacement is longer than what it replaces. */
static const struct {
	const char *mark, *plain;
} marks[] = {
	{ "\t", " " }, { "\f", " " }, { "\x1a", " " },
	{ NO_BREAK_SPACE, " " }, { ZERO_WIDTH_SPACE, "" }, { BYTE_ORDER_MARK, "" },
};

/* @from follows the ESC and the "[" of a terminal's sequence, such as a colour. */
static const char *skip_sequence(const char *from)
{
	from += strspn(from, DIGITS ";?");
	return *from >= '@' && *from <= '~' ? from + 1 : from;
}

/* Copies what is not printable ASCII in its plainest form, and returns what follows it. */
static const char *copy_special(const char *from, char **to, bool follows_ascii)
{
	if (after(from, "\033["))
		return skip_sequence(from + 2);
	for (size_t i = 0; i < ARRAY_SIZE(marks); i++) {
		const char *rest = *from == *marks[i].mark ? after(from, marks[i].mark) : NULL;

		if (rest) {
			*to = mempcpy(*to, marks[i].plain, strlen(marks[i].plain));
			return rest;
		}
	}
	if (*from == '\r') {
		/* A terminal, and adb after it, each put one before a line feed. */
		if (from[1] != '\r' && from[1] != '\n')
			*(*to)++ = '\n';
	} else if ((unsigned char)*from == LATIN_1_NO_BREAK_SPACE && follows_ascii) {
		/* Anywhere else, this byte may be part of a character of UTF-8. */
		*(*to)++ = ' ';
	} else {
		*(*to)++ = *from ?: '?';
	}
	return from + 1;
}

void make_plain(char *contents, size_t size)
{
	const char *from = contents;
	bool in_margin = true;
	char *to = contents;

	while (from < contents + size) {
		char *copied = to;

		if (*from >= ' ' && *from <= '~')
			*to++ = *from++;
		else
			from = copy_special(from, &to, to == contents || isascii(to[-1]));
		if (to == copied)
			continue;
		/* Mail quotes a line with '>'. */
		if (in_margin && *copied == '>')
			*copied = ' ';
		if (*copied != ' ')
			in_margin = *copied == '\n';
	}
	*to = '\0';
}
