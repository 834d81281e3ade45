// SPDX-License-Identifier: MIT
#include <limits.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/records.h"
#include "explain/blockers.h"
#include "state/state.h"
#include "state/terms.h"

/*
 * A snapshot is not one instant, and any busy server has a short queue. So a queue
 * gets a diagnosis only once a call has sat in it for this long.
 */
#define PATIENCE_MS	500

/* Ages are in ticks, so several calls of a thread may have the same. We look at this many. */
#define MAX_SAME_AGE	16

/* The synchronous calls, by the pid and tid of their sender and then by: */
struct senders {
	struct index by_age;		/* age_rank() */
	struct index by_parent;		/* context and parent */
};

bool is_oneway(const struct wait *wait)
{
	return wait->call->kind == KIND_ONEWAY;
}

bool is_overdue(const struct wait *wait)
{
	return wait->call->age_ms >= PATIENCE_MS || wait->call->age_ms == UNKNOWN;
}

/* Lower is older. Mainline reads the clock anew for each line, so its ids tell better. */
static long long age_rank(const struct call *call)
{
	return call->id_is_in_order || call->age_ms == UNKNOWN ? call->id : -call->age_ms;
}

static struct wait *add_wait(struct records *waits, const struct proc *server,
			     const struct call *call)
{
	struct wait *wait = add_record(waits, sizeof(*wait));

	*wait = (struct wait) { .call = call, .calls = 1, .server = server };
	return wait;
}

/* A queue is shown by its oldest call. One that is not held is older than all that are. */
static void join_queue(struct wait *queue, const struct call *call)
{
	queue->calls++;
	if (call->state != CALL_HELD ||
	    (queue->call->state == CALL_HELD && age_rank(call) < age_rank(queue->call)))
		queue->call = call;
}

static void add_calls(struct records *waits, const struct proc *server)
{
	struct index oneway = { 0 };
	struct wait *queue = NULL;
	const struct index_entry *entry;
	const struct call *call;

	for_each_record(call, &server->calls) {
		if (call->kind == KIND_SYNC)
			add_wait(waits, server, call);
		else if (call->kind == KIND_ONEWAY)
			index_add(&oneway, KEY(call->node), call);
	}
	index_sort(&oneway);
	for_each_record(entry, &oneway.entries) {
		call = entry->item;
		if (queue && queue->call->node == call->node)
			join_queue(queue, call);
		else
			queue = add_wait(waits, server, call);
	}
	index_free(&oneway);
}

static int oldest_first(const void *left, const void *right)
{
	const struct call *a = ((const struct wait *)left)->call;
	const struct call *b = ((const struct wait *)right)->call;

	return compare_numbers(age_rank(a), age_rank(b)) ?: compare_numbers(a->id, b->id);
}

static void index_senders(struct senders *senders, const struct records *waits)
{
	const struct wait *wait;

	for_each_record(wait, waits) {
		const struct call *call = wait->call;

		if (is_oneway(wait))
			continue;
		index_add(&senders->by_age, KEY(call->from_pid, call->from_tid, age_rank(call)),
			  wait);
		index_add(&senders->by_parent, KEY(call->from_pid, call->from_tid,
						   wait->server->context, call->parent), wait);
	}
	index_sort(&senders->by_age);
	index_sort(&senders->by_parent);
}

/* NULL unless @entry is a call of that thread. */
static struct wait *if_made_by(const struct index_entry *entry, long long pid, long long tid)
{
	struct wait *wait = entry ? entry->item : NULL;

	return wait && wait->call->from_pid == pid && wait->call->from_tid == tid ? wait : NULL;
}

/*
 * The call for which the thread that serves @served waits. On the same device the driver
 * names @served as its parent. On another device, it is the first that the thread made since.
 */
static struct wait *find_next(const struct senders *senders, const struct wait *served)
{
	long long pid = served->server->pid, tid = served->call->to_tid;
	long long context = served->server->context;
	struct wait *child, *later;
	const struct index_entry *entry;

	child = index_find(&senders->by_parent, KEY(pid, tid, context, served->call->id));
	entry = index_from(&senders->by_age, KEY(pid, tid, age_rank(served->call)));
	for (int i = 0; i < MAX_SAME_AGE && (later = if_made_by(entry, pid, tid)); i++) {
		if (child && later >= child)
			break;
		if (later->server->context != context)
			return later;
		entry = index_after(&senders->by_age, entry);
	}
	return child;
}

/* Processes are read one after another, so their calls can seem to serve each other. */
static void break_loops(const struct records *waits)
{
	struct wait *start, *wait;

	for_each_record(start, waits) {
		for (wait = start; wait && !wait->visitor; wait = wait->next) {
			wait->visitor = start;
			if (wait->next && wait->next->visitor == start)
				wait->next = NULL;
		}
	}
	for_each_record(wait, waits) {
		wait->visitor = NULL;
		if (wait->next)
			wait->next->follows = true;
	}
}

/* Notes that @wait can end if @other can. */
static void depend(struct index *dependents, struct wait *wait, const struct wait *other)
{
	index_add(dependents, KEY((intptr_t)other), wait);
}

/*
 * A queued call can end once any thread of the pool is free. If each of them waits for
 * a call, this returns one of those. Any of a thread's calls will do, since the outer
 * ones lead to the innermost.
 */
static struct wait *depend_on_pool(struct index *dependents, const struct senders *senders,
				   struct wait *queued)
{
	long long pid = queued->server->pid;
	const struct thread *thread;
	struct wait *made = NULL;

	for_each_record(thread, &queued->server->threads) {
		if (!thread->looper)
			continue;
		made = if_made_by(index_from(&senders->by_age, KEY(pid, thread->tid, LLONG_MIN)),
				  pid, thread->tid);
		if (!made)
			return NULL;
		depend(dependents, queued, made);
	}
	return made;
}

/*
 * If one call in a pool's queue can end, all can. So only the first depends on the pool's
 * threads, and the others on the first, which keeps the index linear in size.
 */
static void find_dependents(struct index *dependents, const struct state *state,
			    const struct senders *senders, const struct records *waits)
{
	struct wait **first_queued = checked(calloc(state->procs.count + 1, sizeof(*first_queued)));
	const struct proc *procs = state->procs.items;
	struct wait *wait;

	for_each_record(wait, waits) {
		struct wait **first = &first_queued[wait->server - procs];

		if (wait->next) {
			wait->blocker = wait->next;
			depend(dependents, wait, wait->next);
		} else if (wait->call->state != CALL_QUEUED || !is_overdue(wait)) {
			continue;
		} else if (*first) {
			wait->blocker = (*first)->blocker;
			depend(dependents, wait, *first);
		} else {
			wait->blocker = depend_on_pool(dependents, senders, wait);
			*first = wait;
		}
	}
	index_sort(dependents);
	free(first_queued);
}

/* Assumes the worst of every call that has a blocker, then clears each that has a way to end. */
static void mark_doomed(const struct index *dependents, const struct records *waits)
{
	struct wait **cleared = checked(calloc(waits->count + 1, sizeof(*cleared))), *wait;
	const struct index_entry *entry;
	size_t count = 0;

	for_each_record(wait, waits) {
		wait->doomed = wait->blocker;
		if (!wait->doomed)
			cleared[count++] = wait;
	}
	while (count) {
		entry = index_first(dependents, KEY((intptr_t)cleared[--count]));
		for (; entry; entry = index_next(dependents, entry)) {
			wait = entry->item;
			if (wait->doomed)
				cleared[count++] = wait;
			wait->doomed = false;
		}
	}
	free(cleared);
}

void find_blockers(const struct state *state, struct records *waits)
{
	struct index dependents = { 0 };
	struct senders senders = { 0 };
	const struct proc *proc;
	struct wait *wait;

	*waits = (struct records) { 0 };
	for_each_record(proc, &state->procs)
		add_calls(waits, proc);
	sort_records(waits, sizeof(*wait), oldest_first);
	index_senders(&senders, waits);

	for_each_record(wait, waits) {
		/* A oneway call may not record which open it came from. */
		wait->caller = find_proc(state, wait->call->from_proc) ?:
			       find_proc_of(state, wait->call->from_pid, wait->server->context);
		if (wait->call->state == CALL_SERVING && !is_oneway(wait))
			wait->next = find_next(&senders, wait);
	}
	break_loops(waits);
	find_dependents(&dependents, state, &senders, waits);
	mark_doomed(&dependents, waits);

	index_free(&dependents);
	index_free(&senders.by_age);
	index_free(&senders.by_parent);
}
