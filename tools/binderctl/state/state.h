/* SPDX-License-Identifier: MIT */
/*
 * The driver's files snapshot and failures, as Documentation/state-files.md has them.
 * What mainline's files tell is put into the same structs.
 */
#ifndef STATE_STATE_H
#define STATE_STATE_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

#include "base/records.h"
#include "state/terms.h"

/* A number that mainline's files do not have. */
#define UNKNOWN	-1

struct context {
	long long id, manager;
	const char *name, *dev;
	const char *alias;		/* a static device's second number; or "" */
	const char *manager_uid;	/* "-1" if nobody has claimed the role, "" if unknown */

	const char *label;		/* what we call it; no other device is called that */
	const char *title;		/* CONTAINER:NAME, or else the label itself */
	const char *shown;		/* the title, printable; in JSON's sentences the label */
	const char *container;		/* its owner's, or "" */
	const struct proc *manager_proc, *first_proc;
	long long opens;
	bool chosen;			/* by --device */
};

struct thread {
	long long tid, looper, polls;
	enum thread_state state;
};

struct node {
	long long id;
};

struct ref {
	long long handle, node, owner, owner_pid;
};

struct buffer {
	long long size, delivered, node, from_pid, age_ms;
	enum kind kind;
};

struct call {
	long long id, from_proc, from_pid, from_tid, to_tid, node, code, size, age_ms, parent;
	enum kind kind;
	enum call_state state;
	const char *state_word;
	bool id_is_in_order;		/* its driver is known to number calls as they come */
};

struct proc {
	long long id, context, pid, uid, stopped, frozen, max_threads, spawned;
	long long mapped, used, oneway_used, oneway_limit, node_count, ref_count, sent, received;
	const char *comm;
	bool may_have_more_threads;
	struct records threads, nodes, refs, buffers;
	struct records calls;		/* those that it has received */

	const struct context *device;
	long long manager_node;		/* 0 unless it is a manager */
	const char *title;		/* "812 (player)", printable */
};

struct failure {
	long long seq, count, age_ms, error, context_id, from_pid, from_tid, to_pid;
	long long id, handle, node, code, size, capacity, used;
	long long holder_pid, holder_bytes, holder_buffers, unfreed_ms, manager_uid;
	const char *text, *result, *context, *from_comm, *to_comm, *holder_comm;
	enum reason reason;
	enum kind kind, holder_kind;
	enum operation operation;
	const char *reason_word, *kind_word, *holder_kind_word, *operation_word;
};

/* What /proc knows of a process, and a driver may not. A saved file has these. */
struct process {
	long long pid, stopped, cgroup_frozen;
	const char *comm;
};

/* These two are found out for a live state on demand, and a saved file has them. */
struct process_name {
	long long pid, age_ms;
	long long inner_pid;		/* in its container, or 0 */
	const char *comm;
	const char *name;		/* by its command line */
	const char *container;		/* its label, or "" */
};

struct node_name {
	long long node;
	const char *service, *interface;
};

enum part {
	PART_SNAPSHOT = 1,
	PART_FAILURES = 2,
	PART_SAVED = 4,			/* the head of a saved file */
	PART_NAMES = 8,			/* its last part */
};

/* It owns the strings of its records. Text that a record lacks is "", and a number 0. */
struct state {
	struct records contexts, procs, failures, processes, process_names, node_names;
	size_t record_count;
	bool live;			/* it is this machine's, now */
	bool mainline;
	bool from_dmesg;		/* mainline's failures are from the kernel's log */
	bool is_partial;		/* mainline's text leaves threads or processes out */
	bool promises_names;		/* it is a saved file that should have PART_NAMES */

	struct records strings;
	struct name_set context_names;	/* give mainline's contexts their ids */
	struct index procs_by_id, procs_by_pid, contexts_by_dev, processes_by_pid;
	struct index names_by_pid, names_by_node;
};

/* add_record(), but exits once @state has more records than we take. */
void *state_add(struct state *state, struct records *list, size_t size);

/* A copy of @string that lasts as long as @state. */
const char *state_keep(struct state *state, const char *string);

/* Once all records are in: fills in what is derived from them, for the searches below. */
void state_link(struct state *state);
void state_free(struct state *state);

const struct proc *find_proc(const struct state *state, long long id);
const struct proc *find_proc_of(const struct state *state, long long pid, long long context);
struct context *find_context(const struct state *state, long long id);
struct context *find_context_at(const struct state *state, dev_t dev);

/* A device's manager, or else the process that has had it open longest; or NULL. */
const struct proc *owner_of(const struct context *context);

/* Whether its processes are those that have the same pids in /proc. */
bool has_our_pids(const struct state *state);

/* Asks /proc if @state is live; the name is then a temporary string. */
struct process describe_process(const struct state *state, long long pid);

struct pool {
	long long threads, busy, max;
};

struct pool pool_of(const struct proc *proc);

#endif
