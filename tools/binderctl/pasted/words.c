// SPDX-License-Identifier: MIT
#include <stddef.h>
#include <string.h>

#include "pasted/words.h"
#include "state/schema.h"

static bool is_key_character(char c)
{
	return (c >= 'a' && c <= 'z') || c == '_';
}

struct word word_at(const char *from)
{
	struct word word = { 0 };
	const char *end;

	for (; *from == ' ' || *from == '\n'; from++) {
		if (*from == '\n')
			word.breaks++;
	}
	for (end = from; is_key_character(*end); end++)
		;
	if (*end == '=')
		word.key_length = end - from;
	while (*end && *end != ' ' && *end != '\n')
		end++;
	word.at = from;
	word.length = end - from;
	return word;
}

struct word word_after(struct word word)
{
	return word_at(word.at + word.length);
}

bool word_is(struct word word, const char *string)
{
	return word.length == strlen(string) && !memcmp(word.at, string, word.length);
}

bool is_lower_case(struct word word)
{
	for (size_t i = 0; i < word.length; i++) {
		if (!is_key_character(word.at[i]))
			return false;
	}
	return true;
}

bool starts_line(struct word word)
{
	return word.breaks || !word.length;
}

static bool is_header(struct word word)
{
	if (!word_is(word, "snapshot") && !word_is(word, "failures") && !word_is(word, "saved") &&
	    !word_is(word, "names"))
		return false;
	return !strncmp(word_after(word).at, "version=", strlen("version="));
}

const struct record_type *record_type_at(struct word word)
{
	struct word next;

	if (!word.length || word.key_length)
		return NULL;
	next = word_after(word);
	if (word_is(word, end_type.name))
		return starts_line(next) || next.key_length || is_header(next) ? &end_type : NULL;
	if (!next.key_length)
		return NULL;
	return is_header(word) ? &header_type : find_record_type(word.at, word.length);
}
