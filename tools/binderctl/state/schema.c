// SPDX-License-Identifier: MIT
#include <stddef.h>
#include <string.h>

#include "base/json.h"
#include "base/memory.h"
#include "state/schema.h"
#include "state/state.h"
#include "state/terms.h"

#define MAX_WORD	64

#define AT(type, member)		offsetof(struct type, member)
#define NAMED_NUMBER(key, type, member)	{ key, FIELD_NUMBER, AT(type, member) }
#define NUMBER(type, member)		NAMED_NUMBER(#member, type, member)
#define AGE(type, member)		{ #member, FIELD_AGE, AT(type, member) }
#define TEXT(type, member, max_length)	{ #member, FIELD_TEXT, AT(type, member), max_length }
#define WORD(type, member)		TEXT(type, member, MAX_WORD)
#define TERM(type, member, words) \
	{ #member, FIELD_TERM, 0, MAX_WORD, false, words, AT(type, member) }
/* Keeps the word too, so that one that we do not know can be shown. */
#define SHOWN_TERM(type, member, words, optional) \
	{ #member, FIELD_TEXT, AT(type, member##_word), MAX_WORD, optional, words, \
	  AT(type, member) }
#define OWNER(key)			{ #key, FIELD_OWNER }
#define UNUSED(key)			{ #key, FIELD_UNUSED }

static const struct field context_fields[] = {
	NUMBER(context, id), TEXT(context, name, MAX_NAME), WORD(context, dev), UNUSED(binderfs),
	NUMBER(context, manager),
	{ "manager_uid", FIELD_TEXT, AT(context, manager_uid), MAX_WORD, .optional = true },
	{ "alias", FIELD_TEXT, AT(context, alias), MAX_WORD, .optional = true }, { 0 }
};

static const struct field proc_fields[] = {
	NUMBER(proc, id), NUMBER(proc, context), NUMBER(proc, pid), NUMBER(proc, uid),
	WORD(proc, comm), NUMBER(proc, stopped), NUMBER(proc, frozen), NUMBER(proc, max_threads),
	NUMBER(proc, spawned), NUMBER(proc, mapped), NUMBER(proc, used), NUMBER(proc, oneway_used),
	NUMBER(proc, oneway_limit), UNUSED(pages), NAMED_NUMBER("nodes", proc, node_count),
	NAMED_NUMBER("refs", proc, ref_count), NUMBER(proc, sent), NUMBER(proc, received), { 0 }
};

static const struct field thread_fields[] = {
	OWNER(proc), NUMBER(thread, tid), NUMBER(thread, looper), NUMBER(thread, polls),
	TERM(thread, state, thread_state_words), { 0 }
};

static const struct field node_fields[] = {
	NUMBER(node, id), OWNER(proc), UNUSED(ptr), UNUSED(cookie), UNUSED(refs),
	UNUSED(oneway_queued), { 0 }
};

static const struct field ref_fields[] = {
	OWNER(proc), NUMBER(ref, handle), NUMBER(ref, node), NUMBER(ref, owner),
	NUMBER(ref, owner_pid), UNUSED(strong), UNUSED(weak), UNUSED(death), { 0 }
};

static const struct field buffer_fields[] = {
	UNUSED(id), OWNER(proc), UNUSED(offset), NUMBER(buffer, size),
	TERM(buffer, kind, kind_words), NUMBER(buffer, delivered), NUMBER(buffer, node),
	NUMBER(buffer, from_pid), AGE(buffer, age_ms), { 0 }
};

static const struct field call_fields[] = {
	NUMBER(call, id), TERM(call, kind, kind_words),
	SHOWN_TERM(call, state, call_state_words, false), NUMBER(call, from_proc),
	NUMBER(call, from_pid), NUMBER(call, from_tid), OWNER(to_proc), UNUSED(to_pid),
	NUMBER(call, to_tid), NUMBER(call, node), NUMBER(call, code), NUMBER(call, size),
	AGE(call, age_ms), NUMBER(call, parent), { 0 }
};

static const struct field failure_fields[] = {
	NUMBER(failure, seq), NUMBER(failure, count), AGE(failure, age_ms),
	SHOWN_TERM(failure, reason, reason_words, false), TEXT(failure, text, MAX_TEXT),
	{ "return", FIELD_TEXT, AT(failure, result), MAX_WORD },
	NAMED_NUMBER("errno", failure, error), TEXT(failure, context, MAX_NAME),
	NUMBER(failure, context_id), SHOWN_TERM(failure, kind, kind_words, false),
	NUMBER(failure, from_pid), WORD(failure, from_comm), NUMBER(failure, from_tid),
	NUMBER(failure, to_pid), WORD(failure, to_comm), NUMBER(failure, id),
	NUMBER(failure, handle), NUMBER(failure, code), NUMBER(failure, size),
	NUMBER(failure, capacity), NUMBER(failure, used), NUMBER(failure, holder_pid),
	WORD(failure, holder_comm), NUMBER(failure, holder_bytes), NUMBER(failure, holder_buffers),
	AGE(failure, unfreed_ms), SHOWN_TERM(failure, holder_kind, kind_words, true),
	SHOWN_TERM(failure, operation, operation_words, true),
	{ "manager_uid", FIELD_NUMBER, AT(failure, manager_uid), .optional = true },
	{ "node", FIELD_NUMBER, AT(failure, node), .optional = true }, { 0 }
};

static const struct field process_fields[] = {
	NUMBER(process, pid), WORD(process, comm), NUMBER(process, stopped),
	NUMBER(process, cgroup_frozen), { 0 }
};

/* These end with a number, whose rest is easier to tell from prose if a copy wraps it. */
static const struct field process_name_fields[] = {
	TEXT(process_name, name, MAX_NAME), WORD(process_name, comm),
	TEXT(process_name, container, MAX_NAME), NUMBER(process_name, inner_pid),
	AGE(process_name, age_ms), NUMBER(process_name, pid), { 0 }
};

static const struct field node_name_fields[] = {
	TEXT(node_name, service, MAX_NAME), TEXT(node_name, interface, MAX_NAME),
	NUMBER(node_name, node), { 0 }
};

static const struct field header_fields[] = {
	WORD(header, version), { "end", FIELD_NUMBER, AT(header, end), .optional = true },
	{ "names", FIELD_NUMBER, AT(header, names), .optional = true }, { 0 }
};

static const struct field end_fields[] = {
	{ "records", FIELD_NUMBER, AT(end, records), .optional = true }, { 0 }
};

#define IN_STATE(type, part, list) \
	{ #type, part, sizeof(struct type), type##_fields, false, AT(state, list) }
#define IN_PROC(type, list) \
	{ #type, PART_SNAPSHOT, sizeof(struct type), type##_fields, true, AT(proc, list) }

static const struct record_type record_types[] = {
	IN_PROC(ref, refs), IN_PROC(node, nodes), IN_PROC(thread, threads),
	IN_PROC(buffer, buffers), IN_PROC(call, calls),
	IN_STATE(proc, PART_SNAPSHOT, procs), IN_STATE(context, PART_SNAPSHOT, contexts),
	IN_STATE(failure, PART_FAILURES, failures), IN_STATE(process, PART_SAVED, processes),
	IN_STATE(process_name, PART_NAMES, process_names),
	IN_STATE(node_name, PART_NAMES, node_names),
};

const struct record_type header_type = { "first", 0, sizeof(struct header), header_fields };
const struct record_type end_type = { "end", 0, sizeof(struct end), end_fields };

const struct record_type *find_record_type(const char *name, size_t length)
{
	for (size_t i = 0; i < ARRAY_SIZE(record_types); i++) {
		if (!strncmp(record_types[i].name, name, length) && !record_types[i].name[length])
			return &record_types[i];
	}
	return NULL;
}

bool begins_record_type(const char *start, size_t length)
{
	for (size_t i = 0; i < ARRAY_SIZE(record_types); i++) {
		if (!strncmp(record_types[i].name, start, length))
			return true;
	}
	return false;
}

void failure_fields_json(const struct failure *failure)
{
	for (const struct field *field = failure_fields; field->key; field++) {
		const void *member = member_at(failure, field->offset);

		if (field->kind == FIELD_TEXT)
			json_text(field->key, *(const char *const *)member);
		else
			json_number(field->key, *(const long long *)member);
	}
}
