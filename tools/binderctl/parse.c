// SPDX-License-Identifier: MIT
/* From the lines of a state file to structs, and questions about those. */
#include <ctype.h>
#include <sys/sysmacros.h>

#include "binderctl.h"
#include "state.h"

#define FORMAT_VERSION	"1"
/* No field that we use comes near it, and it keeps our sums from overflowing. */
#define NUMBER_LIMIT	1000000000000000LL

struct field {
	const char *key;
	size_t offset;
	bool is_text;
};

#define NAMED(key, type, member, is_text)	{ key, offsetof(struct type, member), is_text }
#define NUMBER(type, member)			NAMED(#member, type, member, false)
#define TEXT(type, member)			NAMED(#member, type, member, true)

static const struct field context_fields[] = {
	NUMBER(context, id), NUMBER(context, manager), TEXT(context, name), TEXT(context, dev),
	{ 0 }
};

static const struct field proc_fields[] = {
	NUMBER(proc, id), NUMBER(proc, context), NUMBER(proc, pid), NUMBER(proc, uid),
	TEXT(proc, comm), NUMBER(proc, stopped), NUMBER(proc, frozen), NUMBER(proc, max_threads),
	NUMBER(proc, spawned), NUMBER(proc, mapped), NUMBER(proc, used), NUMBER(proc, oneway_used),
	NUMBER(proc, oneway_limit), NAMED("nodes", proc, node_count, false),
	NAMED("refs", proc, ref_count, false), NUMBER(proc, sent), NUMBER(proc, received), { 0 }
};

static const struct field thread_fields[] = {
	NUMBER(thread, tid), NUMBER(thread, looper), NUMBER(thread, polls), TEXT(thread, state),
	{ 0 }
};

static const struct field node_fields[] = { NUMBER(node, id), { 0 } };

static const struct field ref_fields[] = {
	NUMBER(ref, handle), NUMBER(ref, node), NUMBER(ref, owner), { 0 }
};

static const struct field buffer_fields[] = {
	TEXT(buffer, kind), NUMBER(buffer, delivered), NUMBER(buffer, node), NUMBER(buffer, age_ms),
	{ 0 }
};

static const struct field call_fields[] = {
	NUMBER(call, id), TEXT(call, kind), TEXT(call, state), NUMBER(call, from_proc),
	NUMBER(call, from_pid), NUMBER(call, from_tid), NUMBER(call, to_tid), NUMBER(call, node),
	NUMBER(call, code), NUMBER(call, size), NUMBER(call, age_ms), NUMBER(call, parent), { 0 }
};

static const struct field failure_fields[] = {
	NUMBER(failure, seq), NUMBER(failure, count), NUMBER(failure, age_ms),
	TEXT(failure, reason), TEXT(failure, text), NAMED("return", failure, result, true),
	NAMED("errno", failure, error, false), TEXT(failure, context), NUMBER(failure, context_id),
	TEXT(failure, kind), NUMBER(failure, from_pid), NUMBER(failure, from_tid),
	TEXT(failure, from_comm), NUMBER(failure, to_pid), TEXT(failure, to_comm),
	NUMBER(failure, id), NUMBER(failure, handle), NUMBER(failure, code), NUMBER(failure, size),
	NUMBER(failure, capacity), NUMBER(failure, used), NUMBER(failure, holder_pid),
	TEXT(failure, holder_comm), NUMBER(failure, holder_bytes), NUMBER(failure, holder_buffers),
	NUMBER(failure, unfreed_ms), { 0 }
};

static const struct record_type {
	const char *name;
	size_t size;
	const struct field *fields;
	bool in_proc;		/* it belongs to the last proc, not to the state */
	size_t list;		/* the offset of its records there */
} record_types[] = {
	{ "context", sizeof(struct context), context_fields, 0, offsetof(struct state, contexts) },
	{ "proc", sizeof(struct proc), proc_fields, 0, offsetof(struct state, procs) },
	{ "failure", sizeof(struct failure), failure_fields, 0, offsetof(struct state, failures) },
	{ "thread", sizeof(struct thread), thread_fields, 1, offsetof(struct proc, threads) },
	{ "node", sizeof(struct node), node_fields, 1, offsetof(struct proc, nodes) },
	{ "ref", sizeof(struct ref), ref_fields, 1, offsetof(struct proc, refs) },
	{ "buffer", sizeof(struct buffer), buffer_fields, 1, offsetof(struct proc, buffers) },
	{ "call", sizeof(struct call), call_fields, 1, offsetof(struct proc, calls) },
};

static void *member_at(const void *record, size_t offset)
{
	return (char *)record + offset;
}

static const char *unescape(char *value)
{
	const char *from = value;
	char *to = value;

	while (*from) {
		if (from[0] == '\\' && from[1] == 'x' && isxdigit((unsigned char)from[2]) &&
		    isxdigit((unsigned char)from[3])) {
			*to++ = strtol((char[]) { from[2], from[3], '\0' }, NULL, 16);
			from += 4;
		} else {
			*to++ = *from++;
		}
	}
	*to = '\0';
	return value;
}

static long long parse_value(const char *value)
{
	long long number = strtoll(value, NULL, strncmp(value, "0x", 2) ? 10 : 16);

	return number < -1 ? -1 : number > NUMBER_LIMIT ? NUMBER_LIMIT : number;
}

static void parse_fields(void *record, const struct field *fields, char *line)
{
	const struct field *field;
	char *value;

	for (field = fields; field->key; field++) {
		if (field->is_text)
			*(const char **)member_at(record, field->offset) = "";
	}
	while ((value = strsep(&line, " "))) {
		const char *key = strsep(&value, "=");

		for (field = fields; field->key && strcmp(field->key, key); field++)
			;
		if (!field->key || !value)
			continue;
		if (field->is_text)
			*(const char **)member_at(record, field->offset) = unescape(value);
		else
			*(long long *)member_at(record, field->offset) = parse_value(value);
	}
}

static void parse_record(struct state *state, const struct record_type *type, char *line)
{
	struct proc *procs = state->procs.items;
	struct records *list;

	if (!type->in_proc)
		list = member_at(state, type->list);
	else if (procs)
		list = member_at(&procs[state->procs.count - 1], type->list);
	else
		return;
	list->items = grow(list->items, list->count, type->size);
	parse_fields(member_at(list->items, list->count++ * type->size), type->fields, line);
}

static bool is_header(char *line, const char *file)
{
	const char *word;

	if (strcmp(strsep(&line, " "), file))
		return false;
	while ((word = strsep(&line, " "))) {
		if (!strcmp(word, "version=" FORMAT_VERSION))
			return true;
	}
	return false;
}

bool state_parse(struct state *state, const char *file, char *contents)
{
	char *line;

	*state = (struct state) { .contents = contents };
	if (!is_header(strsep(&contents, "\n"), file))
		return false;
	while ((line = strsep(&contents, "\n"))) {
		const char *name = strsep(&line, " ");

		for (size_t i = 0; i < ARRAY_SIZE(record_types); i++) {
			if (!strcmp(record_types[i].name, name))
				parse_record(state, &record_types[i], line);
		}
	}
	return true;
}

void state_free(struct state *state)
{
	struct proc *proc;

	for_each_record(proc, &state->procs) {
		free(proc->threads.items);
		free(proc->nodes.items);
		free(proc->refs.items);
		free(proc->buffers.items);
		free(proc->calls.items);
	}
	free(state->contexts.items);
	free(state->procs.items);
	free(state->failures.items);
	free(state->contents);
	*state = (struct state) { 0 };
}

void failure_fields_json(const struct failure *failure)
{
	for (const struct field *field = failure_fields; field->key; field++) {
		const void *member = member_at(failure, field->offset);

		if (field->is_text)
			json_text(field->key, *(const char *const *)member);
		else
			json_number(field->key, *(const long long *)member);
	}
}

const struct proc *find_proc(const struct state *state, long long id)
{
	const struct proc *proc;

	for_each_record(proc, &state->procs) {
		if (proc->id == id)
			return proc;
	}
	return NULL;
}

const struct context *find_context(const struct state *state, dev_t dev)
{
	const char *numbers = text("%u:%u", major(dev), minor(dev));
	const struct context *context;

	for_each_record(context, &state->contexts) {
		if (!strcmp(context->dev, numbers))
			return context;
	}
	return NULL;
}

/* Every container has a "binder", so a name that two devices in use share gets its id. */
const char *context_name(const struct state *state, long long id)
{
	const struct context *context, *other;
	const struct proc *proc;

	for_each_record(context, &state->contexts) {
		if (context->id == id)
			break;
	}
	if (!context)
		return "";
	for_each_record(other, &state->contexts) {
		if (other == context || strcmp(other->name, context->name))
			continue;
		for_each_record(proc, &state->procs) {
			if (proc->context == other->id)
				return text("%s#%lld", context->name, id);
		}
	}
	return context->name;
}

const struct proc *find_manager(const struct state *state, const struct context *context)
{
	const struct proc *proc;
	const struct node *node;

	for_each_record(proc, &state->procs) {
		if (proc->context != context->id)
			continue;
		for_each_record(node, &proc->nodes) {
			if (node->id == context->manager)
				return proc;
		}
	}
	return NULL;
}

/* A thread that polls spends its idle time outside the driver. */
struct pool pool_of(const struct proc *proc)
{
	struct pool pool = { 0 };
	const struct thread *thread;

	for_each_record(thread, &proc->threads) {
		if (!thread->looper)
			continue;
		pool.threads++;
		pool.busy += strcmp(thread->state, "idle") &&
			     !(thread->polls && !strcmp(thread->state, "outside"));
	}
	pool.max = pool.threads;
	if (proc->max_threads > proc->spawned)
		pool.max += proc->max_threads - proc->spawned;
	return pool;
}
