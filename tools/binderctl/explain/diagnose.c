// SPDX-License-Identifier: MIT
#include <stdbool.h>
#include <stdlib.h>

#include "base/describe.h"
#include "base/memory.h"
#include "base/records.h"
#include "base/strings.h"
#include "base/text.h"
#include "explain/blockers.h"
#include "explain/diagnose.h"
#include "state/state.h"
#include "state/terms.h"

/* What holds for all the calls to one server. */
struct server {
	bool examined;
	const struct verdict *halted, *pool;
	struct index unfreed;		/* the oneway buffers that it has read, by node */
};

struct examiner {
	const struct state *state;
	struct diagnosis *diagnosis;
	struct server *servers;		/* one for each proc */
};

const char *cause_of(const struct wait *wait)
{
	static const char *const words[] = {
		[CAUSE_STOPPED] = "stopped",
		[CAUSE_FROZEN] = "frozen",
		[CAUSE_NO_LISTENER] = "no_listener",
		[CAUSE_POOL_EXHAUSTED] = "pool_exhausted",
		[CAUSE_UNFREED_BUFFER] = "unfreed_buffer",
		[CAUSE_DEADLOCK] = "deadlock",
	};

	return wait->verdict ? words[wait->verdict->cause] : NULL;
}

static struct verdict *new_verdict(struct examiner *examiner, enum cause cause, size_t culprits)
{
	struct verdict **verdict = add_record(&examiner->diagnosis->verdicts, sizeof(*verdict));

	*verdict = checked(calloc(1, sizeof(**verdict) + culprits * sizeof(struct proc *)));
	(*verdict)->cause = cause;
	(*verdict)->culprit_count = culprits;
	return *verdict;
}

static const struct verdict *blame(struct examiner *examiner, enum cause cause,
				   const struct proc *proc, const char *what)
{
	struct verdict *verdict = new_verdict(examiner, cause, 1);

	verdict->culprits[0] = proc;
	verdict->diagnosis = copy_of(text("%s %s.", proc->title, what));
	return verdict;
}

static const struct verdict *blame_ring(struct examiner *examiner, const struct wait *on_ring)
{
	const struct wait *first = on_ring, *member;
	const char *names[MAX_NAMED], *ring;
	struct verdict *verdict;
	size_t size = 1, named;

	/* Start at the lowest pid, so that the ring reads the same from any of its calls. */
	for (member = on_ring->blocker; member != on_ring; member = member->blocker) {
		if (member->server->pid < first->server->pid)
			first = member;
		size++;
	}
	named = size < MAX_NAMED ? size : MAX_NAMED;
	verdict = new_verdict(examiner, CAUSE_DEADLOCK, named);
	member = first;
	for (size_t i = 0; i < named; i++) {
		verdict->culprits[i] = member->server;
		member = member->blocker;
		names[i] = member->server->title;
	}
	ring = joined(names, named, ", which waits for ");
	if (size > named)
		ring = text("%s, and so on in a ring of %zu", ring, size);
	ring = text("%s waits for %s", first->server->title, ring);
	verdict->diagnosis =
		copy_of(text("Deadlock: %s, and no thread is free to take the calls.", ring));
	return verdict;
}

static const struct verdict *blame_if_halted(struct examiner *examiner, const struct proc *proc)
{
	if (proc->frozen)
		return blame(examiner, CAUSE_FROZEN, proc, "is frozen, by BINDER_FREEZE");
	if (proc->stopped)
		return blame(examiner, CAUSE_STOPPED, proc,
			     "is stopped, by a signal or a debugger");
	if (describe_process(examiner->state, proc->pid).cgroup_frozen)
		return blame(examiner, CAUSE_FROZEN, proc, "is in a frozen cgroup");
	return NULL;
}

/* Only for an overdue call: a thread that polls would have read that, unless it is busy. */
static const struct verdict *blame_pool(struct examiner *examiner, const struct proc *proc)
{
	struct pool pool = pool_of(proc);
	const struct thread *thread;

	for_each_record(thread, &proc->threads) {
		if (thread->looper && thread->state == THREAD_IDLE)
			return NULL;
	}
	if (!pool.threads && proc->may_have_more_threads)
		return NULL;
	if (!pool.threads)
		return blame(examiner, CAUSE_NO_LISTENER, proc,
			     "has no thread that listens for calls");
	return blame(examiner, CAUSE_POOL_EXHAUSTED, proc,
		     text("has exhausted its pool: %lld of %s busy", pool.threads,
			  plural(pool.max, "thread")));
}

static const struct server *examine(struct examiner *examiner, const struct proc *proc)
{
	const struct proc *procs = examiner->state->procs.items;
	struct server *server = &examiner->servers[proc - procs];
	const struct buffer *buffer;

	if (server->examined)
		return server;
	server->examined = true;
	server->halted = blame_if_halted(examiner, proc);
	server->pool = blame_pool(examiner, proc);
	for_each_record(buffer, &proc->buffers) {
		if (buffer->delivered && buffer->kind == KIND_ONEWAY)
			index_add(&server->unfreed, KEY(buffer->node), buffer);
	}
	index_sort(&server->unfreed);
	return server;
}

/* Mainline does not say what a buffer is for, but nothing else holds oneway calls back. */
static const struct verdict *blame_buffer(struct examiner *examiner, const struct server *server,
					  const struct wait *wait)
{
	const struct buffer *buffer = index_find(&server->unfreed, KEY(wait->call->node));

	if (!buffer && !examiner->state->mainline)
		return NULL;
	return blame(examiner, CAUSE_UNFREED_BUFFER, wait->server,
		     text("has not freed the buffer of a oneway call%s, which holds up %s",
			  buffer ? text(" for %s", age_text(buffer->age_ms)) : "",
			  plural(wait->calls, "later call")));
}

/* The call that @wait takes its verdict from, or NULL if the cause is in its own server. */
static struct wait *cause_behind(struct examiner *examiner, const struct wait *wait)
{
	if (wait->doomed)
		return wait->blocker;
	return examine(examiner, wait->server)->halted ? NULL : wait->next;
}

static const struct verdict *blame_server(struct examiner *examiner, const struct wait *wait)
{
	const struct server *server = examine(examiner, wait->server);

	if (server->halted)
		return server->halted;
	if (!is_overdue(wait))
		return NULL;
	if (wait->call->state == CALL_HELD)
		return blame_buffer(examiner, server, wait);
	return wait->call->state == CALL_QUEUED ? server->pool : NULL;
}

/*
 * Walks from @start to the end of its chain, round a ring, or to a call that an earlier
 * walk has judged. Then it gives the verdict to the calls on the way.
 */
static void judge(struct examiner *examiner, struct wait *start)
{
	struct wait *wait = start, *last = NULL;
	const struct verdict *verdict;
	size_t steps = 0;

	for (; wait && !wait->visitor; wait = cause_behind(examiner, wait)) {
		wait->visitor = start;
		last = wait;
		steps++;
	}
	if (!steps)
		return;
	if (!wait)
		verdict = blame_server(examiner, last);
	else if (wait->visitor == start)
		verdict = blame_ring(examiner, wait);
	else
		verdict = wait->verdict;
	for (wait = start; steps--; wait = cause_behind(examiner, wait))
		wait->verdict = verdict;
}

void diagnose(const struct state *state, struct diagnosis *diagnosis)
{
	struct examiner examiner = {
		state, diagnosis, checked(calloc(state->procs.count + 1, sizeof(struct server)))
	};
	struct wait *wait;

	*diagnosis = (struct diagnosis) { 0 };
	find_blockers(state, &diagnosis->waits);
	for_each_record(wait, &diagnosis->waits)
		judge(&examiner, wait);
	for (size_t i = 0; i < state->procs.count; i++)
		index_free(&examiner.servers[i].unfreed);
	free(examiner.servers);
}

void diagnosis_free(struct diagnosis *diagnosis)
{
	struct verdict **verdict;

	for_each_record(verdict, &diagnosis->verdicts) {
		free((*verdict)->diagnosis);
		free(*verdict);
	}
	free(diagnosis->verdicts.items);
	free(diagnosis->waits.items);
}
