// SPDX-License-Identifier: MIT
#include "binderctl.h"
#include "diagnose.h"
#include "system.h"

/*
 * A snapshot is not one instant, and any busy server has a short queue. So a queue
 * gets a diagnosis only once a call has sat in it for this long.
 */
#define PATIENCE_MS	500

const char *cause_name(enum cause cause)
{
	static const char *const names[] = {
		[CAUSE_STOPPED]		= "stopped",
		[CAUSE_FROZEN]		= "frozen",
		[CAUSE_NO_LISTENER]	= "no_listener",
		[CAUSE_POOL_EXHAUSTED]	= "pool_exhausted",
		[CAUSE_UNFREED_BUFFER]	= "unfreed_buffer",
		[CAUSE_DEADLOCK]	= "deadlock",
	};

	return names[cause];
}

bool is_oneway(const struct wait *wait)
{
	return !strcmp(wait->call->kind, "oneway");
}

static bool is_in_state(const struct wait *wait, const char *state)
{
	return !strcmp(wait->call->state, state);
}

static struct wait *find_oneway_queue(struct records *waits, const struct proc *server,
				      long long node)
{
	struct wait *all = waits->items;

	for (size_t i = waits->count; i && all[i - 1].server == server; i--) {
		if (is_oneway(&all[i - 1]) && all[i - 1].call->node == node)
			return &all[i - 1];
	}
	return NULL;
}

static void add_call(struct records *waits, const struct proc *server, const struct call *call)
{
	struct wait *wait = NULL;

	if (!strcmp(call->kind, "oneway"))
		wait = find_oneway_queue(waits, server, call->node);
	else if (strcmp(call->kind, "sync"))
		return;
	if (!wait) {
		waits->items = grow(waits->items, waits->count, sizeof(*wait));
		wait = (struct wait *)waits->items + waits->count++;
		wait->server = server;
	}
	/* The call that is out is the oldest, even where the clock cannot tell. */
	if (!wait->calls++ || strcmp(call->state, "held") ||
	    (is_in_state(wait, "held") && call->age_ms > wait->call->age_ms))
		wait->call = call;
}

/* A oneway call may not record which open it came from. */
static const struct proc *find_caller(const struct state *state, const struct wait *wait)
{
	const struct proc *proc = find_proc(state, wait->call->from_proc);

	if (proc)
		return proc;
	for_each_record(proc, &state->procs) {
		if (proc->pid == wait->call->from_pid && proc->context == wait->server->context)
			return proc;
	}
	return NULL;
}

static int oldest_first(const void *left, const void *right)
{
	const struct call *a = ((const struct wait *)left)->call;
	const struct call *b = ((const struct wait *)right)->call;

	if (a->age_ms != b->age_ms)
		return a->age_ms > b->age_ms ? -1 : 1;
	return (a->id > b->id) - (a->id < b->id);
}

static bool is_made_by(const struct wait *wait, const struct proc *proc, long long tid)
{
	return !is_oneway(wait) && wait->call->from_pid == proc->pid && wait->call->from_tid == tid;
}

static bool leads_to(const struct wait *from, const struct wait *to)
{
	while (from && from != to)
		from = from->next;
	return from;
}

/* The driver links the calls on one device. On another, it is the thread's next call. */
static struct wait *find_next(const struct records *waits, const struct wait *served)
{
	struct wait *wait;

	for_each_record(wait, waits) {
		if (!is_made_by(wait, served->server, served->call->to_tid) ||
		    leads_to(wait, served))
			continue;
		if (wait->server->context == served->server->context ?
		    wait->call->parent == served->call->id :
		    wait->call->age_ms <= served->call->age_ms)
			return wait;
	}
	return NULL;
}

/* Any of a thread's calls will do: the outer ones lead to the innermost. */
static struct wait *find_made_by(const struct records *waits, const struct proc *proc,
				 long long tid)
{
	struct wait *wait;

	for_each_record(wait, waits) {
		if (is_made_by(wait, proc, tid))
			return wait;
	}
	return NULL;
}

/* If each thread of the pool waits for a doomed call, one of those calls. */
static struct wait *pool_blocker(const struct records *waits, const struct proc *proc)
{
	const struct thread *thread;
	struct wait *blocker = NULL;

	for_each_record(thread, &proc->threads) {
		if (!thread->looper)
			continue;
		blocker = find_made_by(waits, proc, thread->tid);
		if (!blocker || !blocker->doomed)
			return NULL;
	}
	return blocker;
}

/* The doomed call that has to end before @wait can, if there is one. */
static struct wait *blocker_of(const struct records *waits, const struct wait *wait)
{
	if (wait->next)
		return wait->next->doomed ? wait->next : NULL;
	if (is_in_state(wait, "queued") && wait->call->age_ms >= PATIENCE_MS)
		return pool_blocker(waits, wait->server);
	return NULL;
}

/* Assumes the worst of every call, then clears each that has a way to end. */
static void mark_doomed(const struct records *waits)
{
	struct wait *wait;
	bool changed;

	for_each_record(wait, waits)
		wait->doomed = true;
	do {
		changed = false;
		for_each_record(wait, waits) {
			if (wait->doomed && !blocker_of(waits, wait)) {
				wait->doomed = false;
				changed = true;
			}
		}
	} while (changed);
}

static const char *name_of(const struct proc *proc)
{
	return process_text(proc->pid, proc->comm);
}

static void add_culprit(struct wait *wait, const struct proc *proc)
{
	wait->culprits = grow(wait->culprits, wait->culprit_count, sizeof(*wait->culprits));
	wait->culprits[wait->culprit_count++] = proc;
}

static void blame(struct wait *wait, enum cause cause, const struct proc *proc, const char *what)
{
	wait->cause = cause;
	wait->diagnosis = text("%s %s.", name_of(proc), what);
	add_culprit(wait, proc);
}

/* Every doomed call has a blocker, so following those ends in a ring. */
static const struct wait *find_ring(const struct records *waits, const struct wait *wait)
{
	const struct wait *first, *member;

	for (size_t i = 0; i < waits->count; i++)
		wait = blocker_of(waits, wait);

	/* Whoever comes upon this ring starts it at the same place. */
	first = wait;
	for (member = blocker_of(waits, wait); member != wait; member = blocker_of(waits, member)) {
		if (member->server->pid < first->server->pid)
			first = member;
	}
	return first;
}

static void blame_ring(const struct records *waits, struct wait *wait)
{
	const struct wait *first = find_ring(waits, wait), *member = first;
	const char *ring = name_of(first->server);

	do {
		add_culprit(wait, member->server);
		ring = text("%s%s waits for %s", ring, member == first ? "" : ", which",
			    name_of(blocker_of(waits, member)->server));
		member = blocker_of(waits, member);
	} while (member != first);
	wait->cause = CAUSE_DEADLOCK;
	wait->diagnosis = text("Deadlock: %s, and no thread is free to take the calls.", ring);
}

/* The driver knows of its own freezing only. A copy of the logs has other pids. */
static bool is_in_frozen_cgroup(const struct proc *proc)
{
	const char *groups = options.logs ? NULL : read_text(text("/proc/%lld/cgroup", proc->pid));
	const char *path = strstr(text("\n%s", groups ?: ""), "\n0::"), *events;

	if (!path)
		return false;
	events = read_text(text("/sys/fs/cgroup%s/cgroup.events", path + strlen("\n0::")));
	return events && strstr(events, "frozen 1");
}

static bool blame_if_halted(struct wait *wait, const struct proc *proc)
{
	if (proc->frozen)
		blame(wait, CAUSE_FROZEN, proc, "is frozen, by BINDER_FREEZE");
	else if (proc->stopped)
		blame(wait, CAUSE_STOPPED, proc, "is stopped, by a signal or a debugger");
	else if (is_in_frozen_cgroup(proc))
		blame(wait, CAUSE_FROZEN, proc, "is in a frozen cgroup");
	return wait->cause != CAUSE_NONE;
}

static void blame_buffer(struct wait *wait)
{
	const struct buffer *buffer;

	for_each_record(buffer, &wait->server->buffers) {
		if (buffer->delivered && buffer->node == wait->call->node &&
		    !strcmp(buffer->kind, "oneway"))
			break;
	}
	if (buffer)
		blame(wait, CAUSE_UNFREED_BUFFER, wait->server,
		      text("has not freed the buffer of a oneway call for %s, which holds up %s",
			   duration_text(1000 * buffer->age_ms),
			   plural(wait->calls, "later call")));
}

/* A thread that polls is busy too, if it has left a call unread for so long. */
static void blame_pool(struct wait *wait, const struct proc *proc)
{
	struct pool pool = pool_of(proc);
	const struct thread *thread;

	for_each_record(thread, &proc->threads) {
		if (thread->looper && !strcmp(thread->state, "idle"))
			return;
	}
	if (!pool.threads)
		blame(wait, CAUSE_NO_LISTENER, proc, "has no thread that listens for calls");
	else
		blame(wait, CAUSE_POOL_EXHAUSTED, proc,
		      text("has exhausted its pool: %lld of %s busy", pool.threads,
			   plural(pool.max, "thread")));
}

static void diagnose(const struct records *waits, struct wait *wait)
{
	const struct wait *end = wait;

	if (wait->doomed) {
		blame_ring(waits, wait);
		return;
	}
	for (; !blame_if_halted(wait, end->server) && end->next; end = end->next)
		;
	if (wait->cause != CAUSE_NONE || end->call->age_ms < PATIENCE_MS)
		return;
	if (is_in_state(end, "held"))
		blame_buffer(wait);
	else if (is_in_state(end, "queued"))
		blame_pool(wait, end->server);
}

void find_waits(const struct state *state, struct records *waits)
{
	const struct proc *proc;
	const struct call *call;
	struct wait *wait;

	*waits = (struct records) { 0 };
	for_each_record(proc, &state->procs) {
		for_each_record(call, &proc->calls)
			add_call(waits, proc, call);
	}
	if (waits->count)
		qsort(waits->items, waits->count, sizeof(*wait), oldest_first);

	for_each_record(wait, waits) {
		wait->caller = find_caller(state, wait);
		if (is_in_state(wait, "serving") && !is_oneway(wait))
			wait->next = find_next(waits, wait);
		if (wait->next)
			wait->next->follows = true;
	}
	mark_doomed(waits);
	for_each_record(wait, waits)
		diagnose(waits, wait);
}

void free_waits(struct records *waits)
{
	struct wait *wait;

	for_each_record(wait, waits)
		free(wait->culprits);
	free(waits->items);
}
