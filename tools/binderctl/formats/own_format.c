// SPDX-License-Identifier: MIT
/* Finding a part of our format among other text, and seeing whether all of it is there. */
#include <ctype.h>
#include <err.h>
#include <string.h>

#include "base/records.h"
#include "base/status.h"
#include "base/terminal.h"
#include "base/text.h"
#include "formats/own_format.h"
#include "pasted/input.h"
#include "pasted/rejoin.h"
#include "pasted/words.h"
#include "state/schema.h"
#include "state/state.h"

#define FORMAT_VERSION	"1"
/* A caller that has waited this long existed for the whole time that the snapshot took. */
#define LASTING_MS	500

struct parser {
	struct state *state;
	struct input *input;
	enum part part;
	long long records;
	const char *last;	/* the last record */
	const char *stray;	/* the first line since then that is no record */
	long long orphans_of;	/* the last proc that was found missing */
};

const char *part_name(enum part part)
{
	if (part == PART_SAVED)
		return "saved";
	if (part == PART_NAMES)
		return "names";
	return part == PART_SNAPSHOT ? "snapshot" : "failures";
}

const char *find_header(const char *from, const char *name)
{
	for (const char *at = from; (at = strstr(at, name)); at++) {
		const char *after = at + strlen(name);

		if (at > from && (isalnum((unsigned char)at[-1]) || at[-1] == '='))
			continue;
		if ((*after == ' ' || *after == '\n') &&
		    !strncmp(after + strspn(after, BLANKS), "version=", strlen("version=")))
			return at;
	}
	return NULL;
}

static struct proc *last_proc(const struct state *state)
{
	struct proc *procs = state->procs.items;

	return procs ? &procs[state->procs.count - 1] : NULL;
}

static void add(struct parser *parser, const struct record *record)
{
	const struct record_type *type = record->type;
	struct proc *proc = last_proc(parser->state);
	struct records *list;

	parser->records++;
	if (!type->in_proc) {
		list = member_at(parser->state, type->list);
	} else if (proc && (!record->owner || record->owner == proc->id)) {
		list = member_at(proc, type->list);
	} else {
		if (record->owner != parser->orphans_of)
			input_loss(parser->input, record->at,
				   "the record of proc %lld is missing above this line",
				   record->owner);
		parser->orphans_of = record->owner;
		return;
	}
	memcpy(state_add(parser->state, list, type->size), &record->as, type->size);
}

/*
 * Passes a line that begins with no record of ours. It stops early at one that
 * follows a line number or a time stamp.
 */
static struct word pass_line(struct parser *parser, struct word word)
{
	bool is_fence = strspn(word.at, "`~") >= 3, is_new_type = is_lower_case(word);
	const char *start = word.at;

	for (word = word_after(word); word.length && !word.breaks; word = word_after(word)) {
		if (record_type_at(word))
			return word;
		if (!word.key_length)
			is_new_type = false;
	}
	if (!is_new_type && !is_fence && !parser->stray)
		parser->stray = start;
	/* A record of a new type may be wrapped too. */
	while (is_new_type && word.key_length)
		word = word_after(word);
	return word;
}

/* Returns the end record's count of records, or UNKNOWN if there is no end record. */
static long long parse_records(struct parser *parser, struct word word)
{
	struct record record;

	while (word.length) {
		const struct record_type *type = record_type_at(word);

		if (type == &header_type)
			break;
		if (!type || (type != &end_type && type->part != parser->part)) {
			word = pass_line(parser, word);
			continue;
		}
		if (parser->stray && parser->last)
			input_loss(parser->input, parser->stray, "this line is not part of the %s",
				   part_name(parser->part));
		parser->stray = NULL;
		/* The end of another part, in a copy that has lost the first lines. */
		if (type == &end_type && !parser->last) {
			word = word_after(word);
			continue;
		}
		word = read_record(&record, word, parser->state, parser->input);
		parser->last = record.at;
		if (type == &end_type)
			return record.as.end.records > 0 ? record.as.end.records : 0;
		add(parser, &record);
	}
	return UNKNOWN;
}

/*
 * Procs are listed by rising id. So if a record names a visible proc with a higher id than the
 * last, the rest of the list was cut off.
 */
static bool names_later_proc(const struct state *state)
{
	const struct proc *last = last_proc(state), *proc;
	const struct call *call;
	const struct ref *ref;

	for_each_record(proc, &state->procs) {
		for_each_record(ref, &proc->refs) {
			if (ref->owner_pid && ref->owner > last->id)
				return true;
		}
		for_each_record(call, &proc->calls) {
			if (call->from_pid && call->from_proc > last->id &&
			    call->age_ms >= LASTING_MS)
				return true;
		}
	}
	return false;
}

/* Whether the text stops within the type or the first key of a record. */
static bool stops_in_mid_word(const struct input *input)
{
	const char *line = strrchr(input->text, '\n');
	struct word word = word_at(line ?: input->text), next = word_after(word);

	if (!word.length || !begins_record_type(word.at, word.length))
		return false;
	return !next.length || (is_lower_case(next) && !word_after(next).length);
}

/* Version 1.0.0 wrote no end record, so only the contents can show a cut. */
static void look_for_cut(struct parser *parser)
{
	struct input *input = parser->input;

	if (input->live)
		return;
	if (stops_in_mid_word(input))
		input_loss(input, input_end(input), "the file is cut off in this line");
	else if (parser->part == PART_SNAPSHOT && names_later_proc(parser->state))
		input_loss(input, parser->last,
			   "the snapshot is cut off here; it names processes that come later");
}

static bool parse_without_header(struct parser *parser)
{
	struct word word = word_at(parser->input->text);
	const struct record_type *type;

	while (!(type = record_type_at(word)) || type->part != parser->part) {
		if (!word.length)
			return false;
		word = word_after(word);
	}
	input_loss(parser->input, word.at, "the start of the %s is missing above this line",
		   part_name(parser->part));
	parse_records(parser, word);
	return true;
}

bool parse_part(struct state *state, struct input *input, enum part part)
{
	struct parser parser = { state, input, part, .orphans_of = UNKNOWN };
	const char *name = part_name(part), *start = find_header(input->text, name), *second;
	struct record header;
	long long expected;
	struct word word;

	if (!start)
		return parse_without_header(&parser);
	word = read_record(&header, word_at(start), state, input);
	if (strcmp(header.as.header.version, FORMAT_VERSION))
		errx(STATUS_FAILED, "%s is not in a format that this binderctl knows: %s",
		     input->name, text("it has version '%s', not " FORMAT_VERSION,
				       printable(header.as.header.version)));
	if (header.as.header.names)
		state->promises_names = true;
	parser.last = start;
	expected = parse_records(&parser, word);

	if (expected > parser.records)
		input_loss(input, parser.last, "the %s had %lld records, and %lld are left", name,
			   expected, parser.records);
	else if (expected == UNKNOWN && (header.as.header.end || part == PART_NAMES))
		input_loss(input, parser.last, "the %s is cut off here, before its line 'end'",
			   name);
	else if (expected == UNKNOWN)
		look_for_cut(&parser);

	second = find_header(start + strlen(name), name);
	if (second)
		input_note(input, second, "another copy starts here; only the first is read");
	return true;
}
