/* SPDX-License-Identifier: MIT */
/* The driver's files snapshot and failures, as Documentation/state-files.md has them. */
#ifndef STATE_H
#define STATE_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

struct context {
	long long id, manager;
	const char *name, *dev;
};

struct thread {
	long long tid, looper, polls;
	const char *state;
};

struct node {
	long long id;
};

struct ref {
	long long handle, node, owner;
};

struct buffer {
	long long delivered, node, age_ms;
	const char *kind;
};

struct call {
	long long id, from_proc, from_pid, from_tid, to_tid, node, code, size, age_ms, parent;
	const char *kind, *state;
};

/* An array of one of these structs. */
struct records {
	void *items;
	size_t count;
};

static inline void *record_after(const struct records *records, const void *item, size_t size)
{
	size_t next = item ? (size_t)((char *)item - (char *)records->items) + size : 0;

	return next < records->count * size ? (char *)records->items + next : NULL;
}

/* @item is NULL after a loop that ran to its end. */
#define for_each_record(item, records) \
	for (void *at_##item = NULL; \
	     (item = at_##item = record_after(records, at_##item, sizeof(item[0])));)

struct proc {
	long long id, context, pid, uid, stopped, frozen, max_threads, spawned;
	long long mapped, used, oneway_used, oneway_limit, node_count, ref_count, sent, received;
	const char *comm;
	struct records threads, nodes, refs, buffers;
	struct records calls;		/* those that it has received */
};

struct failure {
	long long seq, count, age_ms, error, context_id, from_pid, from_tid, to_pid;
	long long id, handle, code, size, capacity, used;
	long long holder_pid, holder_bytes, holder_buffers, unfreed_ms;
	const char *reason, *text, *result, *context, *kind, *from_comm, *to_comm, *holder_comm;
};

/* Either file. Text that a record lacks is "", and a number 0. */
struct state {
	char *contents;			/* what the strings point into */
	struct records contexts, procs, failures;
};

/* Whether there are state files to read. Without them, state_read() explains and exits. */
bool state_available(void);
void state_read(struct state *state, const char *file);
void state_free(struct state *state);

/* Takes over @contents. Returns false if it is not @file in a version that we know. */
bool state_parse(struct state *state, const char *file, char *contents);

/* Writes every field of @failure into the JSON object that is open. */
void failure_fields_json(const struct failure *failure);

const struct proc *find_proc(const struct state *state, long long id);
const struct context *find_context(const struct state *state, dev_t dev);
const char *context_name(const struct state *state, long long id);
const struct proc *find_manager(const struct state *state, const struct context *context);

/* The id of the context that --device names, or -1 for all of them. */
long long chosen_context(const struct state *state);

static inline bool is_chosen(long long chosen, long long context)
{
	return chosen < 0 || chosen == context;
}

struct pool {
	long long threads, busy, max;
};

struct pool pool_of(const struct proc *proc);

#endif
