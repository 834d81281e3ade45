// SPDX-License-Identifier: MIT
#include <string.h>

#include "base/describe.h"
#include "base/json.h"
#include "base/options.h"
#include "base/records.h"
#include "base/terminal.h"
#include "base/text.h"
#include "state/state.h"
#include "state/titles.h"

/* The driver counts ages in ticks, and so does /proc. */
#define TICKS_MS	20

struct process_name name_at(const struct state *state, long long pid, const char *comm,
			    long long age_ms)
{
	const struct process_name *found = index_find(&state->names_by_pid, KEY(pid));

	if (found && !strcmp(found->comm, comm) && age_ms - TICKS_MS <= found->age_ms)
		return *found;
	return (struct process_name) { .pid = pid, .comm = comm, .name = comm, .container = "" };
}

struct process_name name_of_proc(const struct state *state, const struct proc *proc)
{
	return name_at(state, proc->pid, proc->comm, 0);
}

const char *name_on(const struct process_name *process, const struct context *device)
{
	if (!*process->container ||
	    (device->title != device->label && !strcmp(process->container, device->container)))
		return process->name;
	return text("%s in %s", process->name, process->container);
}

const char *title_on(const struct process_name *process, const struct context *device)
{
	if (options.json)
		return process_text(process->pid, process->comm);
	return contained_text(process->pid, process->inner_pid, name_on(process, device));
}

void process_name_json(const char *prefix, const struct process_name *process)
{
	json_text(text("%sname", prefix), process->name);
	json_number(text("%sinner_pid", prefix), process->inner_pid);
	json_name(text("%scontainer", prefix), process->container);
}

/* A device is its owner's. One of mainline's stands for all of its name, so it is nobody's. */
static void name_device(struct state *state, struct context *context, struct name_set *titles)
{
	const struct proc *owner = owner_of(context);
	const char *title;

	if (!owner || state->mainline)
		return;
	context->container = name_of_proc(state, owner).container;
	title = text("%s:%s", context->container, context->name);
	if (!*context->container || !is_new_name(titles, title))
		return;
	context->title = state_keep(state, title);
	if (!options.json)
		context->shown = state_keep(state, printable(title));
}

static void link_process_names(struct state *state)
{
	const struct process_name *name;
	struct name_set titles = { 0 };
	struct context *context;
	struct proc *proc;

	index_free(&state->names_by_pid);
	for_each_record(name, &state->process_names)
		index_add(&state->names_by_pid, KEY(name->pid), name);
	index_sort(&state->names_by_pid);

	for_each_record(context, &state->contexts)
		name_device(state, context, &titles);
	name_set_free(&titles);
	for_each_record(proc, &state->procs) {
		struct process_name process = name_of_proc(state, proc);

		proc->title = state_keep(state, title_on(&process, proc->device));
	}
}

void link_names(struct state *state)
{
	const struct node_name *name;

	if (state->process_names.count)
		link_process_names(state);
	index_free(&state->names_by_node);
	for_each_record(name, &state->node_names)
		index_add(&state->names_by_node, KEY(name->node), name);
	index_sort(&state->names_by_node);
}

const struct node_name *find_node_name(const struct state *state, long long node)
{
	return index_find(&state->names_by_node, KEY(node));
}

const char *service_title(const struct node_name *name)
{
	if (!*name->interface)
		return printable(name->service);
	return printable(text("%s (%s)", name->service, name->interface));
}

void node_name_json(const struct node_name *name)
{
	json_text("service", name ? name->service : NULL);
	json_name("interface", name ? name->interface : "");
}

void add_service_names(struct records *names, const struct state *state, long long node)
{
	const struct index *index = &state->names_by_node;
	const struct index_entry *at;

	for (at = index_first(index, KEY(node)); at; at = index_next(index, at)) {
		const struct node_name *name = at->item;

		*(const char **)add_record(names, sizeof(const char *)) = name->service;
	}
}

struct records services_of(const struct state *state, const struct proc *proc)
{
	struct records names = { 0 };
	const struct node *node;

	for_each_record(node, &proc->nodes)
		add_service_names(&names, state, node->id);
	sort_strings(&names);
	return names;
}

void services_json(const struct records *names)
{
	const char **name;

	json_array("services");
	for_each_record(name, names)
		json_text(NULL, *name);
	json_end();
}
