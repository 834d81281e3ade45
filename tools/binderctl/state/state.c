// SPDX-License-Identifier: MIT
/* How the records of a state belong together, and questions about them. */
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/sysmacros.h>
#include <sys/types.h>

#include "base/describe.h"
#include "base/memory.h"
#include "base/records.h"
#include "base/status.h"
#include "base/terminal.h"
#include "base/text.h"
#include "host/files.h"
#include "host/processes.h"
#include "state/state.h"
#include "state/terms.h"

#define MAX_RECORDS	4000000

void *state_add(struct state *state, struct records *list, size_t size)
{
	if (++state->record_count > MAX_RECORDS)
		errx(STATUS_FAILED, "the state has more than the limit of %d records", MAX_RECORDS);
	return add_record(list, size);
}

const char *state_keep(struct state *state, const char *string)
{
	char **copy = add_record(&state->strings, sizeof(*copy));

	*copy = copy_of(string);
	return *copy;
}

static int by_id(const void *left, const void *right)
{
	const struct context *a = left, *b = right;

	return compare_numbers(a->id, b->id);
}

static void add_unlisted(struct state *state, struct name_set *ids, long long id, const char *name)
{
	struct context *context;

	if (!is_new_number(ids, id))
		return;
	context = add_record(&state->contexts, sizeof(*context));
	*context = (struct context) { .id = id, .name = name, .dev = "", .alias = "" };
}

/* Leaves one context for each id that any record has, sorted by id. */
static void gather_contexts(struct state *state)
{
	struct records listed = state->contexts;
	const struct failure *failure;
	const struct context *context;
	struct name_set ids = { 0 };
	const struct proc *proc;

	state->contexts = (struct records) { 0 };
	for_each_record(context, &listed) {
		size_t place = state->contexts.count;

		add_unlisted(state, &ids, context->id, context->name);
		if (state->contexts.count > place)
			((struct context *)state->contexts.items)[place] = *context;
	}
	for_each_record(failure, &state->failures)
		add_unlisted(state, &ids, failure->context_id, failure->context);
	for_each_record(proc, &state->procs)
		add_unlisted(state, &ids, proc->context, "");
	sort_records(&state->contexts, sizeof(*context), by_id);
	name_set_free(&ids);
	free(listed.items);
}

/* --device would take such a name for a pid, a path, or another device's label. */
static bool is_misleading(const char *name)
{
	return !name[strspn(name, "0123456789")] || strpbrk(name, "#:/");
}

static void link_number(struct state *state, const struct context *context, const char *number)
{
	unsigned int major, minor;

	if (sscanf(number, "%u:%u", &major, &minor) == 2)
		index_add(&state->contexts_by_dev, KEY(major, minor), context);
}

/*
 * Every container has a "binder". The oldest device of a name, which is the host's
 * if it has one, is called just that, and each later one NAME#ID.
 */
static void link_contexts(struct state *state)
{
	struct name_set names = { 0 };
	struct context *context;

	for_each_record(context, &state->contexts) {
		context->label = context->name;
		if (!is_new_name(&names, context->name) || is_misleading(context->name))
			context->label = state_keep(state, text("%s#%lld", context->name,
								context->id));
		context->title = context->label;
		context->container = "";
		context->shown = state_keep(state, printable(context->label));
		context->chosen = true;
		link_number(state, context, context->dev);
		link_number(state, context, context->alias);
	}
	index_sort(&state->contexts_by_dev);
	name_set_free(&names);
}

static void link_proc(struct state *state, struct proc *proc)
{
	struct context *context = find_context(state, proc->context);
	const struct node *node;

	proc->device = context;
	proc->title = state_keep(state, process_text(proc->pid, proc->comm));
	if (!context->opens++)
		context->first_proc = proc;
	for_each_record(node, &proc->nodes) {
		if (node->id != context->manager)
			continue;
		context->manager_proc = proc;
		proc->manager_node = node->id;
	}
	index_add(&state->procs_by_id, KEY(proc->id), proc);
	index_add(&state->procs_by_pid, KEY(proc->pid, proc->context), proc);
}

/* Mainline's files have only pids. */
static void add_comms(struct state *state)
{
	struct failure *failure;
	struct proc *proc;

	for_each_record(proc, &state->procs) {
		struct process process = describe_process(state, proc->pid);

		proc->comm = state_keep(state, process.comm);
		proc->stopped = process.stopped;
	}
	for_each_record(failure, &state->failures) {
		struct process from = describe_process(state, failure->from_pid);
		struct process to = describe_process(state, failure->to_pid);

		failure->from_comm = state_keep(state, from.comm);
		failure->to_comm = state_keep(state, to.comm);
	}
}

void state_link(struct state *state)
{
	const struct process *process;
	struct proc *proc;

	for_each_record(process, &state->processes)
		index_add(&state->processes_by_pid, KEY(process->pid), process);
	index_sort(&state->processes_by_pid);
	if (state->mainline)
		add_comms(state);

	gather_contexts(state);
	link_contexts(state);
	for_each_record(proc, &state->procs)
		link_proc(state, proc);
	index_sort(&state->procs_by_id);
	index_sort(&state->procs_by_pid);
}

void state_free(struct state *state)
{
	struct proc *proc;
	char **string;

	for_each_record(proc, &state->procs) {
		free(proc->threads.items);
		free(proc->nodes.items);
		free(proc->refs.items);
		free(proc->buffers.items);
		free(proc->calls.items);
	}
	for_each_record(string, &state->strings)
		free(*string);
	free(state->strings.items);
	free(state->contexts.items);
	free(state->procs.items);
	free(state->failures.items);
	free(state->processes.items);
	free(state->process_names.items);
	free(state->node_names.items);
	name_set_free(&state->context_names);
	index_free(&state->procs_by_id);
	index_free(&state->procs_by_pid);
	index_free(&state->contexts_by_dev);
	index_free(&state->processes_by_pid);
	index_free(&state->names_by_pid);
	index_free(&state->names_by_node);
	*state = (struct state) { 0 };
}

const struct proc *find_proc(const struct state *state, long long id)
{
	return index_find(&state->procs_by_id, KEY(id));
}

const struct proc *find_proc_of(const struct state *state, long long pid, long long context)
{
	return index_find(&state->procs_by_pid, KEY(pid, context));
}

struct context *find_context(const struct state *state, long long id)
{
	const struct context key = { .id = id };

	if (!state->contexts.count)
		return NULL;
	return bsearch(&key, state->contexts.items, state->contexts.count, sizeof(key), by_id);
}

struct context *find_context_at(const struct state *state, dev_t dev)
{
	return index_find(&state->contexts_by_dev, KEY(major(dev), minor(dev)));
}

const struct proc *owner_of(const struct context *context)
{
	return context->manager_proc ?: context->first_proc;
}

/* Our driver gives the reader's pids, and mainline those of the initial namespace. */
bool has_our_pids(const struct state *state)
{
	return state->live && (!state->mainline || is_in_initial_pid_namespace());
}

struct process describe_process(const struct state *state, long long pid)
{
	const struct process *saved = index_find(&state->processes_by_pid, KEY(pid));
	struct process process = { .pid = pid, .comm = "" };

	if (saved)
		return *saved;
	if (!pid || !has_our_pids(state))
		return process;
	process.comm = read_text(text("/proc/%lld/comm", pid)) ?: "";
	process.stopped = is_stopped(pid);
	process.cgroup_frozen = is_in_frozen_cgroup(pid);
	return process;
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
		pool.busy += thread->state != THREAD_IDLE &&
			     !(thread->polls && thread->state == THREAD_OUTSIDE);
	}
	pool.max = pool.threads;
	if (proc->max_threads > proc->spawned)
		pool.max += proc->max_threads - proc->spawned;
	return pool;
}
