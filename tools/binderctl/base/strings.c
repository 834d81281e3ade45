// SPDX-License-Identifier: MIT
#include "binderctl.h"
#include "wordlist.h"

/* The kernel also ends a parameter at the second byte of a no-break space. */
#define KERNEL_SPACES	SPACES "\xa0"

const char *next_word(const char **rest, const char *separators)
{
	const char *start = *rest + strspn(*rest, separators);

	*rest = start + strcspn(start, separators);
	return *start ? before(start, separators) : NULL;
}

const char *next_parameter(const char **rest)
{
	const char *start = *rest + strspn(*rest, KERNEL_SPACES), *end;
	bool in_quotes = false;

	for (end = start; *end && (in_quotes || !strchr(KERNEL_SPACES, *end)); end++) {
		if (*end == '"')
			in_quotes = !in_quotes;
	}
	*rest = end;
	return *start ? replaced(text("%.*s", (int)(end - start), start), "\"", "") : NULL;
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

const char *names_in(const char *value)
{
	static const char *const separators[] = {
		";", " ", "\t", "\r", "\n", "\"", "'", "\u2018", "\u2019", "\u201c", "\u201d",
		"\u00a0",
	};
	size_t length;

	for (size_t i = 0; i < ARRAY_SIZE(separators); i++)
		value = replaced(value, separators[i], ",");
	length = strlen(value);
	if (length && (unsigned char)value[length - 1] == KERNEL_CUT)
		value = text("%.*s", (int)length - 1, value);
	return list_with("", value);
}

const char *in_ascii(const char *pasted)
{
	static const struct {
		const char *mark, *ascii;
	} marks[] = {
		{ "\u2018", "'" }, { "\u2019", "'" }, { "\u201c", "\"" }, { "\u201d", "\"" },
		{ "\u201e", "\"" }, { "\u00ab", "\"" }, { "\u00bb", "\"" },
		{ "\u00a0", " " }, { "\u2009", " " }, { "\u202f", " " }, { "\u3000", " " },
		{ "\u2010", "-" }, { "\u2011", "-" }, { "\u2013", "-" }, { "\u2014", "-" },
		{ "\u3001", "," }, { "\uff0c", "," }, { "\uff1b", ";" }, { "\uff1d", "=" },
		{ "\u00ad", "" }, { "\u200b", "" }, { "\ufeff", "" }, { "&quot;", "\"" },
	};

	for (size_t i = 0; i < ARRAY_SIZE(marks); i++)
		pasted = replaced(pasted, marks[i].mark, marks[i].ascii);
	return pasted;
}
