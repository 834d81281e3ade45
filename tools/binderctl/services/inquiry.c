// SPDX-License-Identifier: MIT
/*
 * The driver knows no names. So we look each service up, and then find our own
 * handle for it in the state.
 */
#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cbinder.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/records.h"
#include "host/files.h"
#include "services/inquiry.h"
#include "source/container_devices.h"
#include "source/source.h"
#include "state/schema.h"
#include "state/state.h"

/* Android has about 300. */
#define MAX_SERVICES	4096
#define STUCK_MS	1000

static bool is_halted(const struct state *state, const struct proc *proc)
{
	return proc->frozen || proc->stopped || describe_process(state, proc->pid).cgroup_frozen;
}

static bool is_stuck(const struct proc *manager)
{
	const struct call *call;

	for_each_record(call, &manager->calls) {
		if (call->age_ms >= STUCK_MS)
			return true;
	}
	return false;
}

/* Mainline does not tell who is frozen. */
static bool answers_at_once(const struct state *state, const struct proc *proc)
{
	const struct thread *thread;

	if (!proc || state->mainline || is_halted(state, proc))
		return false;
	for_each_record(thread, &proc->threads) {
		if (thread->looper && thread->state == THREAD_IDLE)
			return true;
	}
	return proc->manager_node;
}

bool inquiry_open(struct inquiry *inquiry, const struct state *state, const struct proc *manager)
{
	int fd, error;

	*inquiry = (struct inquiry) { manager };
	if (is_halted(state, manager) || is_stuck(manager))
		return false;
	fd = hold_device_opened_by(state, manager);
	if (fd < 0)
		return false;
	error = cbinder_open(held_path(fd), &inquiry->binder);
	exit_if_exhausted(-error, manager->device->label);
	close(fd);
	return !error;
}

void inquiry_close(struct inquiry *inquiry)
{
	const struct lookup *lookup;

	for_each_record(lookup, &inquiry->lookups) {
		cbinder_put(lookup->object);
		free(lookup->name);
		free(lookup->interface);
	}
	free(inquiry->lookups.items);
	name_set_free(&inquiry->known);
	cbinder_close(inquiry->binder);
}

/* Gives the next call what is left. */
static bool has_time(struct inquiry *inquiry)
{
	long long left_ms = (inquiry->deadline_us - now_us()) / 1000;

	if (!inquiry->deadline_us)
		return true;
	if (left_ms > 0)
		cbinder_set_timeout(inquiry->binder, left_ms);
	return left_ms > 0;
}

static int look_up_name(struct inquiry *inquiry, const char *name)
{
	struct cbinder_object *object;
	struct lookup *lookup;
	int error;

	if (strlen(name) > MAX_NAME || !is_new_name(&inquiry->known, name))
		return 0;
	if (!has_time(inquiry))
		return -ETIMEDOUT;
	error = cbinder_service_check(inquiry->binder, name, &object);
	if (error)
		return error == -ENOENT ? 0 : error;
	lookup = add_record(&inquiry->lookups, sizeof(*lookup));
	*lookup = (struct lookup) { .name = copy_of(name), .object = object };
	return 0;
}

static void ask_manager(void *item)
{
	struct inquiry *inquiry = item;
	char **names = NULL;
	int error;

	error = has_time(inquiry) ? cbinder_service_list(inquiry->binder, &names) : -ETIMEDOUT;
	for (size_t i = 0; names && names[i] && i < MAX_SERVICES && error != -ETIMEDOUT; i++)
		error = look_up_name(inquiry, names[i]) ?: error;
	inquiry->error = error;
	cbinder_names_free(names);
}

static void ask_services(void *item)
{
	struct inquiry *inquiry = item;
	struct lookup *lookup;

	for_each_record(lookup, &inquiry->lookups) {
		if (lookup->asks_interface && has_time(inquiry))
			cbinder_interface(lookup->object, &lookup->interface);
		if (lookup->interface && strlen(lookup->interface) > MAX_NAME)
			lookup->interface[MAX_NAME] = '\0';
	}
}

void index_handles(struct index *by_handle, const struct proc *proc)
{
	const struct ref *ref;

	for_each_record(ref, &proc->refs)
		index_add(by_handle, KEY(ref->handle), ref);
	index_sort(by_handle);
}

static bool holds(const struct proc *proc, long long node)
{
	const struct ref *ref;

	for_each_record(ref, &proc->refs) {
		if (ref->node == node)
			return true;
	}
	return false;
}

/* A node is on one device. @ours has only what it has looked up, which need not be the manager. */
static bool shares_a_node(const struct proc *ours, const struct proc *manager)
{
	const struct ref *first = ours->refs.items;

	return holds(ours, manager->manager_node) ||
	       (ours->refs.count && holds(manager, first->node));
}

/*
 * Our newest open of the manager's device, since an earlier one may not have been released yet.
 * Mainline lists that first, and its devices can be told apart only by their nodes.
 */
static const struct proc *find_ourselves(const struct state *state, const struct proc *manager)
{
	const struct proc *proc, *newest = NULL;
	long long pid = getpid();

	for_each_record(proc, &state->procs) {
		if (proc->pid != pid)
			continue;
		if (state->mainline && shares_a_node(proc, manager))
			return proc;
		if (!state->mainline && proc->context == manager->context)
			newest = proc;
	}
	return newest;
}

static void find_nodes(struct inquiry *inquiry, const struct state *state,
		       const struct index *wanted)
{
	const struct proc *ourselves = find_ourselves(state, inquiry->manager);
	struct index by_handle = { 0 };
	struct lookup *lookup;

	if (!ourselves)
		return;
	index_handles(&by_handle, ourselves);
	for_each_record(lookup, &inquiry->lookups) {
		const struct ref *ref = NULL;
		uint32_t handle;

		if (!cbinder_object_handle(lookup->object, &handle))
			ref = index_find(&by_handle, KEY(handle));
		if (!ref)
			continue;
		lookup->node = ref->node;
		lookup->asks_interface = index_first(wanted, KEY(ref->node)) &&
					 answers_at_once(state, find_proc(state, ref->owner));
	}
	index_free(&by_handle);
}

/* Each call has its own time limit, so every thread ends. */
static void run_all(void (*ask)(void *item), struct records *inquiries, long long limit_ms)
{
	bool *finished = checked(calloc(inquiries->count, sizeof(*finished)));
	struct inquiry *inquiry;

	for_each_record(inquiry, inquiries)
		inquiry->deadline_us = limit_ms ? now_us() + limit_ms * 1000 : 0;
	run_within(0, ask, inquiries->items, inquiries->count, sizeof(struct inquiry), finished);
	free(finished);
}

void inquire(struct records *inquiries, const struct index *wanted, long long limit_ms)
{
	struct inquiry *inquiry;
	struct state state;
	size_t found = 0;

	if (!inquiries->count)
		return;
	run_all(ask_manager, inquiries, limit_ms);
	for_each_record(inquiry, inquiries)
		found += inquiry->lookups.count;
	if (!found)
		return;

	state_read(&state, PART_SNAPSHOT, 0);
	for_each_record(inquiry, inquiries)
		find_nodes(inquiry, &state, wanted);
	state_free(&state);
	run_all(ask_services, inquiries, limit_ms);
}
