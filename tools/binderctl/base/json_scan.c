// SPDX-License-Identifier: MIT
#include <stddef.h>
#include <string.h>

#include "base/json_scan.h"
#include "base/strings.h"

/* What follows @mark and the spaces round it, or NULL if something else is at @at. */
static const char *past(const char *at, char mark)
{
	if (!at)
		return NULL;
	at += strspn(at, SPACES);
	return *at == mark ? at + 1 + strspn(at + 1, SPACES) : NULL;
}

/* From an opening quote to the closing one, or to the end of the text. */
static const char *closing_quote(const char *at)
{
	for (at++; *at && *at != '"'; at++) {
		if (*at == '\\' && at[1])
			at++;
	}
	return at;
}

static const char *end_of_value(const char *at)
{
	size_t depth = 0;

	for (; at && *at; at++) {
		if (!depth && strchr(",:]}", *at))
			return at;
		if (*at == '"')
			at = closing_quote(at);
		if (!*at)
			break;
		if (*at == '[' || *at == '{')
			depth++;
		else if (*at == ']' || *at == '}')
			depth--;
	}
	return NULL;
}

const char *scan_first(const char *array)
{
	return past(array, '[');
}

const char *scan_next(const char *element)
{
	return past(end_of_value(element), ',');
}

const char *scan_string(const char *value)
{
	if (!value || *value != '"' || value[1 + strcspn(value + 1, "\\\"")] != '"')
		return NULL;
	return before(value + 1, "\"");
}

const char *scan_member(const char *object, const char *key)
{
	const char *value;

	for (const char *at = past(object, '{'); at; at = scan_next(value)) {
		const char *name = scan_string(at);

		value = past(end_of_value(at), ':');
		if (name && !strcmp(name, key))
			return value;
	}
	return NULL;
}
