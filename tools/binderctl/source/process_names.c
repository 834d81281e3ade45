// SPDX-License-Identifier: MIT
#include <stdbool.h>

#include "base/records.h"
#include "base/text.h"
#include "host/containers.h"
#include "host/processes.h"
#include "source/process_names.h"
#include "state/state.h"
#include "state/titles.h"

/* For command_name(), in place of the pid of a container's first process. */
enum { HOST = 0, UNLISTED_CONTAINERS = -1 };

struct census {
	struct state *state;
	struct records containers;
	struct name_set pids;		/* those that have been looked at */
};

bool read_process_name(struct process_name *name, const struct records *containers, long long pid)
{
	const struct container *container;

	*name = (struct process_name) { .pid = pid, .inner_pid = inner_pid_of(pid) };
	container = name->inner_pid ? container_of(containers, pid) : NULL;
	name->container = container ? text("%s", container->label) : "";
	if (container)
		name->name = command_name(pid, container->init);
	else
		name->name = command_name(pid, name->inner_pid ? UNLISTED_CONTAINERS : HOST);
	/* This comes last, so that a pid that was reused meanwhile shows by its comm or its age. */
	name->comm = comm_and_age(pid, &name->age_ms);
	name->name = name->name ?: name->comm;
	return name->comm;
}

static void add_process(struct census *census, long long pid)
{
	struct state *state = census->state;
	struct process_name name;

	if (pid <= 0 || !is_new_number(&census->pids, pid) ||
	    !read_process_name(&name, &census->containers, pid))
		return;
	name.name = state_keep(state, name.name);
	name.comm = state_keep(state, name.comm);
	name.container = state_keep(state, name.container);
	*(struct process_name *)add_record(&state->process_names, sizeof(name)) = name;
}

static void add_owners(struct census *census)
{
	const struct context *context;

	for_each_record(context, &census->state->contexts) {
		if (owner_of(context))
			add_process(census, owner_of(context)->pid);
	}
}

static void add_all(struct census *census)
{
	const struct failure *failure;
	const struct proc *proc;

	for_each_record(proc, &census->state->procs)
		add_process(census, proc->pid);
	for_each_record(failure, &census->state->failures) {
		add_process(census, failure->from_pid);
		add_process(census, failure->to_pid);
		add_process(census, failure->holder_pid);
	}
}

static void take_census(struct state *state, void (*add)(struct census *census))
{
	struct census census = { state };
	const struct process_name *known;

	if (!has_our_pids(state))
		return;
	census.containers = find_containers();
	for_each_record(known, &state->process_names)
		is_new_number(&census.pids, known->pid);
	add(&census);
	link_names(state);
	containers_free(&census.containers);
	name_set_free(&census.pids);
}

void name_processes(struct state *state)
{
	take_census(state, add_all);
}

void name_devices(struct state *state)
{
	take_census(state, add_owners);
}
