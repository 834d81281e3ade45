/* SPDX-License-Identifier: MIT */
/* The types of record in our state files, and where in a struct each field goes. */
#ifndef STATE_SCHEMA_H
#define STATE_SCHEMA_H

#include <stdbool.h>
#include <stddef.h>

#include "state/state.h"

#define MAX_NAME	255
#define MAX_TEXT	1024

enum field_kind {
	FIELD_UNUSED,
	FIELD_NUMBER,
	FIELD_AGE,		/* a number that goes into no sum, and so needs no limit */
	FIELD_TEXT,
	FIELD_TERM,		/* a word of terms.h, of which only the enum is kept */
	FIELD_OWNER,		/* the id of the proc that the record belongs to */
};

struct field {
	const char *key;
	enum field_kind kind;
	size_t offset;
	size_t max_length;	/* of text; more is dropped */
	bool optional;		/* a record without it is still whole */

	/* For a term, or text that is also one: its words, and where the enum goes. */
	const char *const *words;
	size_t term_offset;
};

struct record_type {
	const char *name;
	enum part part;		/* 0 for a header or an end */
	size_t size;
	const struct field *fields;	/* in the driver's order, up to one with no key */
	bool in_proc;		/* it belongs to the last proc, not to the state */
	size_t list;		/* the offset of its records there */
};

/* The first line of a part, and its last. */
struct header {
	const char *version;
	long long end;		/* whether there will be an end record */
	long long names;	/* of a saved file: whether it has that part */
};

struct end {
	long long records;	/* how many the part had when it was saved */
};

extern const struct record_type header_type, end_type;

/* NULL if there is none. */
const struct record_type *find_record_type(const char *name, size_t length);
bool begins_record_type(const char *start, size_t length);

/* Writes every field of @failure into the JSON object that is open. */
void failure_fields_json(const struct failure *failure);

static inline void *member_at(const void *record, size_t offset)
{
	return (char *)record + offset;
}

#endif
