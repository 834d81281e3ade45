// SPDX-License-Identifier: MIT
/* binderctl graph: who holds whose objects, and who waits for whom. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/describe.h"
#include "base/json.h"
#include "base/memory.h"
#include "base/options.h"
#include "base/records.h"
#include "base/status.h"
#include "base/terminal.h"
#include "base/text.h"
#include "cli/command.h"
#include "explain/blockers.h"
#include "explain/diagnose.h"
#include "services/service_names.h"
#include "source/device_choice.h"
#include "source/process_names.h"
#include "source/source.h"
#include "state/state.h"
#include "state/terms.h"
#include "state/titles.h"

/* A label lists this many names, and counts the rest. */
#define MAX_NAMES	4

/* All the handles that one process has to the objects of another. */
struct edge {
	const struct proc *from, *to;
	long long handles;
	struct records names;
};

struct graph {
	struct state state;
	struct records edges;
	struct diagnosis diagnosis;
};

static bool is_shown(const struct proc *proc)
{
	return proc && proc->device->chosen;
}

static void add_edges(struct graph *graph, const struct proc *holder)
{
	struct index by_owner = { 0 };
	const struct index_entry *entry;
	struct edge *edge = NULL;
	const struct ref *ref;

	for_each_record(ref, &holder->refs)
		index_add(&by_owner, KEY(ref->owner), ref);
	index_sort(&by_owner);
	for_each_record(entry, &by_owner.entries) {
		const struct proc *owner;

		ref = entry->item;
		owner = find_proc(&graph->state, ref->owner);
		if (!is_shown(owner))
			continue;
		if (!edge || edge->to != owner) {
			edge = add_record(&graph->edges, sizeof(*edge));
			*edge = (struct edge) { holder, owner };
		}
		edge->handles++;
		add_service_names(&edge->names, &graph->state, ref->node);
	}
	index_free(&by_owner);
}

static void process_json(const struct graph *graph, const struct proc *proc)
{
	struct records names = services_of(&graph->state, proc);
	struct process_name name = name_of_proc(&graph->state, proc);

	json_object(NULL);
	json_number("id", proc->id);
	json_number("pid", proc->pid);
	json_text("comm", proc->comm);
	json_text("device", proc->device->label);
	process_name_json("", &name);
	services_json(&names);
	json_end();
	free(names.items);
}

static bool shows_wait(const struct wait *wait)
{
	return is_shown(wait->caller) && is_shown(wait->server);
}

static void graph_json(const struct graph *graph)
{
	const struct proc *proc;
	const struct edge *edge;
	const struct wait *wait;

	json_object(NULL);
	json_array("processes");
	for_each_record(proc, &graph->state.procs) {
		if (is_shown(proc))
			process_json(graph, proc);
	}
	json_end();
	json_array("handles");
	for_each_record(edge, &graph->edges) {
		json_object(NULL);
		json_number("from", edge->from->id);
		json_number("to", edge->to->id);
		json_number("count", edge->handles);
		services_json(&edge->names);
		json_end();
	}
	json_end();
	json_array("waits");
	for_each_record(wait, &graph->diagnosis.waits) {
		if (!shows_wait(wait))
			continue;
		json_object(NULL);
		json_number("from", wait->caller->id);
		json_number("to", wait->server->id);
		json_text("kind", kind_words[wait->call->kind]);
		json_number("age_ms", wait->call->age_ms);
		json_text("cause", cause_of(wait));
		json_end();
	}
	json_end();
	json_end();
}

/* For the inside of a DOT string, where entities and backslashes have a meaning. */
static const char *dot_text(const char *raw)
{
	const char *from = printable(raw), *result;
	char *escaped = checked(calloc(strlen(from) + 1, strlen("&amp;"))), *to = escaped;

	for (; *from; from++) {
		if (*from == '"' || *from == '\\')
			*to++ = '\\';
		*to++ = *from;
		if (*from == '&')
			to = stpcpy(to, "amp;");
	}
	result = text("%s", escaped);
	free(escaped);
	return result;
}

/* Each name after a line break. */
static const char *dot_names(const struct records *names)
{
	const char *const *all = names->items;
	const char *lines = "";

	for (size_t i = 0; i < names->count && i < MAX_NAMES; i++)
		lines = text("%s\\n%s", lines, dot_text(all[i]));
	if (names->count > MAX_NAMES)
		lines = text("%s\\nand %zu more", lines, names->count - MAX_NAMES);
	return lines;
}

static void print_process(const struct graph *graph, const struct proc *proc)
{
	struct records names = services_of(&graph->state, proc);
	struct process_name name = name_of_proc(&graph->state, proc);
	const char *halted = proc->frozen ? ", frozen" : proc->stopped ? ", stopped" : "";

	printf("\t\t\"p%lld\" [label=\"%s (%s)%s%s\", fillcolor=%s];\n", proc->id,
	       pids_text(proc->pid, name.inner_pid), dot_text(name_on(&name, proc->device)),
	       halted, dot_names(&names),
	       *halted ? "mistyrose" : names.count ? "aliceblue" : "white");
	free(names.items);
}

/* A box for each device, with its processes. */
static void print_devices(const struct graph *graph)
{
	struct index by_device = { 0 };
	const struct index_entry *entry;
	const struct proc *proc;

	for_each_record(proc, &graph->state.procs) {
		if (is_shown(proc))
			index_add(&by_device, KEY(proc->context), proc);
	}
	index_sort(&by_device);
	for_each_record(entry, &by_device.entries) {
		proc = entry->item;
		if (entry == index_first(&by_device, entry->key))
			printf("\tsubgraph \"cluster%lld\" {\n\t\tlabel=\"%s\";\n", proc->context,
			       dot_text(proc->device->title));
		print_process(graph, proc);
		if (!index_next(&by_device, entry))
			puts("\t}");
	}
	index_free(&by_device);
}

static void print_edge(const struct edge *edge)
{
	long long unnamed = edge->handles - edge->names.count;
	const char *label = dot_names(&edge->names);

	if (unnamed > 0)
		label = text("%s\\n%s", label, plural(unnamed, "object"));
	printf("\t\"p%lld\" -> \"p%lld\" [label=\"%s\"];\n", edge->from->id, edge->to->id,
	       label + strlen("\\n"));
}

static void print_wait(const struct wait *wait)
{
	const char *colour = wait->verdict ? "red3" : "darkorange3";

	printf("\t\"p%lld\" -> \"p%lld\" [label=\"%s %s\\n%s\", ", wait->caller->id,
	       wait->server->id, is_oneway(wait) ? text("%lld oneway,", wait->calls) : "waits",
	       age_text(wait->call->age_ms), cause_of(wait) ?: "");
	printf("color=%s, fontcolor=%s, penwidth=2, style=%s];\n", colour, colour,
	       is_oneway(wait) ? "dashed" : "solid");
}

static void print_dot(const struct graph *graph)
{
	const struct edge *edge;
	const struct wait *wait;

	puts("digraph binder {\n"
	     "\tgraph [rankdir=LR, fontname=sans, color=gray70, labeljust=l];\n"
	     "\tnode [shape=box, style=\"rounded,filled\", fontname=sans, fontsize=11];\n"
	     "\tedge [color=gray55, fontcolor=gray35, fontname=sans, fontsize=9];");
	print_devices(graph);
	for_each_record(edge, &graph->edges)
		print_edge(edge);
	for_each_record(wait, &graph->diagnosis.waits) {
		if (shows_wait(wait))
			print_wait(wait);
	}
	puts("}");
}

static enum status run_graph(char **arguments)
{
	struct graph graph = { 0 };
	const struct proc *proc;
	struct edge *edge;

	state_read_ours(&graph.state);
	choose_devices(&graph.state);
	name_processes(&graph.state);
	name_services_once(&graph.state, IN_NAMES);
	for_each_record(proc, &graph.state.procs) {
		if (is_shown(proc))
			add_edges(&graph, proc);
	}
	diagnose(&graph.state, &graph.diagnosis);

	if (options.json)
		graph_json(&graph);
	else
		print_dot(&graph);

	for_each_record(edge, &graph.edges)
		free(edge->names.items);
	free(graph.edges.items);
	diagnosis_free(&graph.diagnosis);
	state_free(&graph.state);
	return state_status();
}

const struct command graph_command = {
	.name = "graph",
	.synopsis = "",
	.summary = "Print handles and waits for Graphviz.",
	.letters = "djlt",
	.run = run_graph,
};
