// SPDX-License-Identifier: MIT
#include <ctype.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

#include "pasted/input.h"
#include "pasted/rejoin.h"
#include "pasted/words.h"
#include "state/schema.h"
#include "state/state.h"
#include "state/terms.h"

/* No field that we use comes near it, and it keeps our sums from overflowing. */
#define NUMBER_LIMIT	1000000000000000LL
#define MAX_KEY		64

struct reading {
	struct record *record;
	struct state *state;
	struct input *input;
	uint64_t seen;			/* a bit for each of the type's fields */
	const struct field *expected;	/* the field after the last one seen */
	bool damaged;
	/* A key=value word, with its pieces joined. An escaped byte takes four. */
	char joined[MAX_KEY + 4 * MAX_TEXT];
	size_t length;
};

static bool is_textual(const struct field *field)
{
	return field->kind == FIELD_TEXT || field->kind == FIELD_TERM;
}

static bool has_key(const struct field *field, const char *key, size_t length)
{
	return field->key && !strncmp(field->key, key, length) && !field->key[length];
}

static const struct field *find_field(const struct reading *reading, const char *key, size_t length)
{
	if (has_key(reading->expected, key, length))
		return reading->expected;
	for (const struct field *field = reading->record->type->fields; field->key; field++) {
		if (has_key(field, key, length))
			return field;
	}
	return NULL;
}

static uint64_t bit_of(const struct reading *reading, const struct field *field)
{
	return 1ULL << (field - reading->record->type->fields);
}

static const struct field *first_missing(const struct reading *reading)
{
	for (const struct field *field = reading->record->type->fields; field->key; field++) {
		if (!field->optional && !(reading->seen & bit_of(reading, field)))
			return field;
	}
	return NULL;
}

static void join(struct reading *reading, struct word word)
{
	size_t room = sizeof(reading->joined) - 1 - reading->length;
	size_t length = word.length < room ? word.length : room;

	memcpy(reading->joined + reading->length, word.at, length);
	reading->length += length;
	reading->joined[reading->length] = '\0';
}

/* Whether a line break has cut a key in two after @word, which has no '='. */
static bool is_half_a_key(const struct reading *reading, struct word word)
{
	struct word rest = word_after(word);
	const struct field *field;
	char key[MAX_KEY];

	if (!rest.breaks || (!rest.key_length && *rest.at != '=') || !is_lower_case(word) ||
	    word.length + rest.key_length > sizeof(key))
		return false;
	memcpy(mempcpy(key, word.at, word.length), rest.at, rest.key_length);
	field = find_field(reading, key, word.length + rest.key_length);
	if (field)
		return !(reading->seen & bit_of(reading, field));
	return !word.breaks && !record_type_at(word);
}

/* Whether @word is the rest of a value of @field, which a line break has cut. */
static bool continues_value(const struct reading *reading, const struct field *field,
			    struct word word)
{
	struct word next;

	if (!word.breaks || !word.length || word.key_length)
		return false;
	next = word_after(word);
	/*
	 * If the next key follows, @word is the rest of the value even if it looks like a
	 * record's type, as when "reason=no_call text=" is cut before "call".
	 */
	if (!next.breaks && has_key(reading->expected, next.at, next.key_length) && field &&
	    !(reading->expected->optional && record_type_at(word)))
		return true;
	if (record_type_at(word))
		return false;
	if (first_missing(reading))
		return true;

	/* After a record's last value may also come prose, or a type that we do not know. */
	if (word.breaks > 1 || reading->record->type == &end_type)
		return false;
	if (strspn(word.at, "-0123456789:") == word.length)
		return starts_line(next) || next.key_length;
	return (!field || is_textual(field)) && is_lower_case(word) && starts_line(next);
}

static void unescape(char *value, size_t max_length)
{
	const char *from = value;
	char *to = value;

	while (*from && to < value + max_length) {
		if (from[0] == '\\' && from[1] == 'x' && isxdigit((unsigned char)from[2]) &&
		    isxdigit((unsigned char)from[3])) {
			*to++ = strtol((char[]) { from[2], from[3], '\0' }, NULL, 16);
			from += 4;
		} else {
			*to++ = *from++;
		}
	}
	*to = '\0';
}

/* A record is one loss, however much is wrong with it. */
static void note_damage(struct reading *reading, const char *at, const char *what, const char *key)
{
	if (!reading->damaged)
		input_loss(reading->input, at, "a %s record %s '%s'", reading->record->type->name,
			   what, key);
	reading->damaged = true;
}

static void store_term(struct record *record, const struct field *field, const char *word)
{
	unsigned int *term = member_at(&record->as, field->term_offset);

	*term = parse_term(field->words, word);
}

static void store(struct reading *reading, const struct field *field, char *value, const char *at)
{
	void *member = member_at(&reading->record->as, field->offset);
	long long number;
	char *end;

	if (field->kind == FIELD_UNUSED)
		return;
	if (is_textual(field)) {
		unescape(value, field->max_length);
		if (field->kind == FIELD_TEXT)
			*(const char **)member = state_keep(reading->state, value);
		if (field->words)
			store_term(reading->record, field, value);
		return;
	}
	number = strtoll(value, &end, strncmp(value, "0x", 2) ? 10 : 16);
	if (end == value || *end)
		note_damage(reading, at, "has no number in", field->key);
	if (number < UNKNOWN)
		number = UNKNOWN;
	if (number > NUMBER_LIMIT && field->kind != FIELD_AGE)
		number = NUMBER_LIMIT;
	if (field->kind == FIELD_OWNER)
		reading->record->owner = number;
	else
		*(long long *)member = number;
}

/* Reads a key=value word in as many pieces as it has, and returns the word after it. */
static struct word read_field(struct reading *reading, struct word word)
{
	size_t key_length = word.key_length;
	const char *at = word.at;
	const struct field *field;

	reading->length = 0;
	join(reading, word);
	if (!key_length) {
		word = word_after(word);
		key_length = reading->length + word.key_length;
		join(reading, word);
	}
	field = key_length <= MAX_KEY ? find_field(reading, reading->joined, key_length) : NULL;
	if (field && (reading->seen & bit_of(reading, field))) {
		note_damage(reading, at, "has a second", field->key);
		field = NULL;
	}
	if (field) {
		reading->seen |= bit_of(reading, field);
		reading->expected = field + 1;
	}
	word = word_after(word);
	for (; continues_value(reading, field, word); word = word_after(word))
		join(reading, word);
	if (field)
		store(reading, field, reading->joined + key_length + 1, at);
	return word;
}

struct word read_record(struct record *record, struct word word, struct state *state,
			struct input *input)
{
	const struct record_type *type = record_type_at(word);
	const struct field *missing;
	struct reading reading;

	memset(record, 0, sizeof(*record));
	record->type = type;
	record->at = word.at;
	for (const struct field *field = type->fields; field->key; field++) {
		if (field->kind == FIELD_TEXT)
			*(const char **)member_at(&record->as, field->offset) = "";
		if (field->words && field->optional)
			store_term(record, field, "");
	}
	/* An initializer would clear all of @joined, for each of a million records. */
	memset(&reading, 0, offsetof(struct reading, joined));
	reading.record = record;
	reading.state = state;
	reading.input = input;
	reading.expected = type->fields;

	for (word = word_after(word); word.length;) {
		if (word.key_length || is_half_a_key(&reading, word))
			word = read_field(&reading, word);
		else if (!word.breaks && !record_type_at(word))
			word = word_after(word);
		else
			break;
	}
	missing = first_missing(&reading);
	if (missing)
		note_damage(&reading, record->at, "is cut short; it lacks", missing->key);
	return word;
}
