// SPDX-License-Identifier: MIT
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/strings.h"
#include "base/text.h"

const char *next_word(const char **rest, const char *separators)
{
	const char *start = *rest + strspn(*rest, separators);

	*rest = start + strcspn(start, separators);
	return *start ? before(start, separators) : NULL;
}

bool list_has(const char *list, const char *word)
{
	size_t length = strlen(word);

	while (*list) {
		size_t size = strcspn(list, ",");

		if (size == length && !memcmp(list, word, length))
			return true;
		list += size;
		list += strspn(list, ",");
	}
	return false;
}

const char *list_with(const char *list, const char *more)
{
	char *longer = checked(malloc(strlen(list) + strlen(more) + 2));
	char *end = stpcpy(longer, list);
	const char *word;

	while ((word = next_word(&more, ","))) {
		if (!list_has(longer, word))
			end = stpcpy(stpcpy(end, *longer ? "," : ""), word);
	}
	list = text("%s", longer);
	free(longer);
	return list;
}

const char *after(const char *string, const char *prefix)
{
	return strncmp(string, prefix, strlen(prefix)) ? NULL : string + strlen(prefix);
}

const char *before(const char *string, const char *stops)
{
	return text("%.*s", (int)strcspn(string, stops), string);
}

bool consists_of(const char *string, const char *characters)
{
	return !string[strspn(string, characters)];
}

bool is_plain(const char *string, const char *more)
{
	const char *letters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";

	return consists_of(string, text("%s" DIGITS "._-%s", letters, more));
}

const char *replaced(const char *string, const char *old, const char *new)
{
	const char *found = strstr(string, old);
	char *result, *to;

	if (!found)
		return string;
	result = checked(calloc(strlen(string) + 1, strlen(new) + 1));
	for (to = result; found; found = strstr(string, old)) {
		to = stpcpy(mempcpy(to, string, found - string), new);
		string = found + strlen(old);
	}
	string = text("%s%s", result, string);
	free(result);
	return string;
}

bool has_suffix(const char *string, const char *suffix)
{
	size_t length = strlen(string), wanted = strlen(suffix);

	return length >= wanted && !strcmp(string + length - wanted, suffix);
}

const char *joined(const char *const *parts, size_t count, const char *separator)
{
	size_t size = 1;
	char *result, *to;

	for (size_t i = 0; i < count; i++)
		size += strlen(parts[i]) + strlen(separator);
	result = text_adopt(calloc(1, size));
	to = result;
	for (size_t i = 0; i < count; i++)
		to = stpcpy(stpcpy(to, i ? separator : ""), parts[i]);
	return result;
}
