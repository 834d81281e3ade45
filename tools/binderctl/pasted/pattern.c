// SPDX-License-Identifier: MIT
#include <ctype.h>
#include <stddef.h>
#include <string.h>

#include "pasted/pattern.h"

/* These bound the work that one line can cause. */
#define MAX_GAP		200
#define MAX_DIGITS	18

static const char *skip_gap(const char *at)
{
	for (int i = 0; i < MAX_GAP && (*at == ' ' || *at == '\n'); i++)
		at++;
	return at;
}

static int hex_value(char digit)
{
	return isdigit((unsigned char)digit) ? digit - '0' : tolower(digit) - 'a' + 10;
}

static const char *match_decimal(const char *at, long long *number, bool may_be_wrapped)
{
	bool negative = *at == '-';
	const char *end = NULL;

	if (negative)
		at = skip_gap(at + 1);
	*number = 0;
	for (int i = 0; i < MAX_DIGITS && isdigit((unsigned char)*at); i++) {
		*number = *number * 10 + (*at - '0');
		end = at + 1;
		at = may_be_wrapped ? skip_gap(end) : end;
	}
	if (negative)
		*number = -*number;
	return end;
}

/* The next line may begin with digits of its own, such as a date. */
static const char *match_last_decimal(const char *at, long long *number)
{
	const char *end = match_decimal(at, number, true);

	if (!end || strchr("\n", end[strspn(end, " ")]))
		return end;
	return match_decimal(at, number, false);
}

static const char *match_from(const char *at, const char *pattern, long long *number, char *word);

static const char *match_hex(const char *at, const char *rest, long long *number, char *word)
{
	const char *end = NULL;

	*number = 0;
	for (int i = 0; !end && i < 8 && isxdigit((unsigned char)*at); i++) {
		*number = *number * 16 + hex_value(*at);
		at = skip_gap(at + 1);
		end = match_from(at, rest, number + 1, word);
	}
	return end;
}

static const char *match_word(const char *at, const char *rest, long long *number, char *word)
{
	const char *end = NULL;

	for (int i = 0; !end && i < MAX_CAPTURED && *at; i++) {
		word[i] = *at;
		word[i + 1] = '\0';
		at = skip_gap(at + 1);
		end = match_from(at, rest, number, word);
	}
	return end;
}

/* Returns where the match ends, or NULL. */
static const char *match_from(const char *at, const char *pattern, long long *number, char *word)
{
	for (; at && *pattern; pattern++) {
		if (*pattern == ' ')
			continue;
		at = skip_gap(at);
		if (*pattern != '%') {
			at = *at == *pattern ? at + 1 : NULL;
			continue;
		}
		switch (*++pattern) {
		case 'd':
			at = match_decimal(at, number++, true);
			break;
		case 'e':
			at = match_last_decimal(at, number++);
			break;
		case 'c':
			if (!isxdigit((unsigned char)*at))
				return NULL;
			*number++ = hex_value(*at++);
			break;
		case 'x':
			return match_hex(at, pattern + 1, number, word);
		default:
			return match_word(at, pattern + 1, number, word);
		}
	}
	return at;
}

bool match(const char **at, const char *pattern, struct captures *captures)
{
	const char *end = match_from(*at, pattern, captures->numbers, captures->word);

	if (end)
		*at = end;
	return end;
}

bool looks_like(const char *at, const char *pattern)
{
	struct captures unwanted;

	return match(&at, pattern, &unwanted);
}
