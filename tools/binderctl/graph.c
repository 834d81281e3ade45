// SPDX-License-Identifier: MIT
/* binderctl graph: who holds whose objects, and who waits for whom. */
#include "binderctl.h"
#include "diagnose.h"
#include "system.h"

/* A label lists this many names, and counts the rest. */
#define MAX_NAMES	4

/*
 * The driver knows no names. So we look each service up, and then find our own
 * handle for it in the snapshot.
 */
struct inquiry {
	char *device;
	long long context;
	char **names;
	long long *handles;	/* for each name; -1 if it has gone */
};

struct service {
	const char *name;
	long long context, node, owner;
};

/* All the handles that one process has to the objects of another. */
struct edge {
	const struct proc *from, *to;
	long long handles;
	struct records names;
};

struct graph {
	struct state state;
	long long chosen;
	struct records services, edges, waits;
};

/* The connection and the references stay, so that the snapshot shows them. */
static void *inquire(void *data)
{
	struct inquiry *inquiry = data;
	struct cbinder *binder;

	if (cbinder_open(inquiry->device, &binder) || cbinder_service_list(binder, &inquiry->names))
		return NULL;
	for (size_t i = 0; inquiry->names[i]; i++) {
		struct cbinder_object *service;
		uint32_t handle;

		inquiry->handles = grow(inquiry->handles, i, sizeof(*inquiry->handles));
		inquiry->handles[i] = -1;
		if (!cbinder_service_check(binder, inquiry->names[i], &service) &&
		    !cbinder_object_handle(service, &handle))
			inquiry->handles[i] = handle;
	}
	return NULL;
}

/* Returns NULL if there is no manager to ask, or if it takes too long. */
static struct inquiry *ask_manager(const struct graph *graph, const struct device *device)
{
	const struct context *context = find_context(&graph->state, device->status.st_rdev);
	const struct proc *manager = context ? find_manager(&graph->state, context) : NULL;
	struct inquiry *inquiry;

	if (!manager || manager->stopped || manager->frozen ||
	    !is_chosen(graph->chosen, context->id))
		return NULL;
	inquiry = checked(calloc(1, sizeof(*inquiry)));
	inquiry->device = checked(strdup(device->path));
	inquiry->context = context->id;
	if (finishes(inquire, inquiry))
		return inquiry;
	warnx("the service manager on %s does not answer, so its names are left out",
	      printable(device->path));
	return NULL;
}

static bool is_ourselves(const struct proc *proc)
{
	return !options.logs && proc->pid == getpid();
}

static void add_services(struct graph *graph, const struct inquiry *inquiry, const struct ref *ref)
{
	struct records *services = &graph->services;

	for (size_t i = 0; inquiry->names && inquiry->names[i]; i++) {
		if (inquiry->handles[i] != ref->handle)
			continue;
		services->items = grow(services->items, services->count, sizeof(struct service));
		((struct service *)services->items)[services->count++] = (struct service) {
			text("%s", inquiry->names[i]), inquiry->context, ref->node, ref->owner
		};
	}
}

static void use_inquiry(struct graph *graph, struct inquiry *inquiry)
{
	const struct proc *proc;
	const struct ref *ref;

	for_each_record(proc, &graph->state.procs) {
		if (!is_ourselves(proc) || proc->context != inquiry->context)
			continue;
		for_each_record(ref, &proc->refs)
			add_services(graph, inquiry, ref);
	}
	cbinder_names_free(inquiry->names);
	free(inquiry->handles);
	free(inquiry->device);
	free(inquiry);
}

static void find_services(struct graph *graph)
{
	struct device *devices;
	size_t count = find_devices(&devices);
	struct inquiry **inquiries = checked(calloc(count + 1, sizeof(*inquiries)));

	for (size_t i = 0; i < count; i++)
		inquiries[i] = ask_manager(graph, &devices[i]);
	state_free(&graph->state);
	state_read(&graph->state, "snapshot");
	for (size_t i = 0; i < count; i++) {
		if (inquiries[i])
			use_inquiry(graph, inquiries[i]);
	}
	free(inquiries);
	free(devices);
}

static bool is_shown(const struct graph *graph, const struct proc *proc)
{
	return proc && !is_ourselves(proc) && is_chosen(graph->chosen, proc->context);
}

static void add_name(struct records *names, const char *name)
{
	names->items = grow(names->items, names->count, sizeof(name));
	((const char **)names->items)[names->count++] = name;
}

/* The edges that leave one process are made together, so they are the last ones. */
static struct edge *edge_between(struct records *edges, const struct proc *from,
				 const struct proc *to)
{
	struct edge *all = edges->items;

	for (size_t i = edges->count; i && all[i - 1].from == from; i--) {
		if (all[i - 1].to == to)
			return &all[i - 1];
	}
	all = grow(all, edges->count, sizeof(*all));
	edges->items = all;
	all[edges->count] = (struct edge) { from, to };
	return &all[edges->count++];
}

static void add_handle(struct graph *graph, const struct proc *holder, const struct ref *ref)
{
	const struct proc *owner = find_proc(&graph->state, ref->owner);
	const struct service *service;
	struct edge *edge;

	if (!is_shown(graph, holder) || !is_shown(graph, owner))
		return;
	edge = edge_between(&graph->edges, holder, owner);
	edge->handles++;
	for_each_record(service, &graph->services) {
		if (service->context == holder->context && service->node == ref->node)
			add_name(&edge->names, service->name);
	}
}

static struct records services_of(const struct graph *graph, const struct proc *proc)
{
	const struct service *service;
	struct records names = { 0 };

	for_each_record(service, &graph->services) {
		if (service->owner == proc->id)
			add_name(&names, service->name);
	}
	return names;
}

static void names_json(const struct records *names)
{
	const char **name;

	json_array("services");
	for_each_record(name, names)
		json_text(NULL, *name);
	json_end();
}

static void process_json(const struct graph *graph, const struct proc *proc)
{
	struct records names = services_of(graph, proc);

	json_object(NULL);
	json_number("id", proc->id);
	json_number("pid", proc->pid);
	json_text("comm", proc->comm);
	json_text("device", context_name(&graph->state, proc->context));
	names_json(&names);
	json_end();
	free(names.items);
}

static bool shows_wait(const struct graph *graph, const struct wait *wait)
{
	return is_shown(graph, wait->caller) && is_shown(graph, wait->server);
}

static void graph_json(const struct graph *graph)
{
	const struct proc *proc;
	const struct edge *edge;
	const struct wait *wait;

	json_object(NULL);
	json_array("processes");
	for_each_record(proc, &graph->state.procs) {
		if (is_shown(graph, proc))
			process_json(graph, proc);
	}
	json_end();
	json_array("handles");
	for_each_record(edge, &graph->edges) {
		json_object(NULL);
		json_number("from", edge->from->id);
		json_number("to", edge->to->id);
		json_number("count", edge->handles);
		names_json(&edge->names);
		json_end();
	}
	json_end();
	json_array("waits");
	for_each_record(wait, &graph->waits) {
		if (!shows_wait(graph, wait))
			continue;
		json_object(NULL);
		json_number("from", wait->caller->id);
		json_number("to", wait->server->id);
		json_text("kind", wait->call->kind);
		json_number("age_ms", wait->call->age_ms);
		json_text("cause", cause_name(wait->cause));
		json_end();
	}
	json_end();
	json_end();
}

/* For the inside of a DOT string, where entities and backslashes have a meaning. */
static const char *dot_text(const char *raw)
{
	const char *from = printable(raw), *result = "";

	for (;;) {
		int plain = strcspn(from, "\"\\&");
		const char *escape = from[plain] == '&' ? "&amp;" : text("\\%c", from[plain]);

		if (!from[plain])
			return text("%s%s", result, from);
		result = text("%s%.*s%s", result, plain, from, escape);
		from += plain + 1;
	}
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
	struct records names = services_of(graph, proc);
	const char *halted = proc->frozen ? ", frozen" : proc->stopped ? ", stopped" : "";

	printf("\t\t\"p%lld\" [label=\"%lld (%s)%s%s\", fillcolor=%s];\n", proc->id, proc->pid,
	       dot_text(proc->comm), halted, dot_names(&names),
	       *halted ? "mistyrose" : names.count ? "aliceblue" : "white");
	free(names.items);
}

static void print_context(const struct graph *graph, const struct context *context)
{
	const struct proc *proc;
	bool opened = false;

	for_each_record(proc, &graph->state.procs) {
		if (proc->context != context->id || !is_shown(graph, proc))
			continue;
		if (!opened)
			printf("\tsubgraph \"cluster%lld\" {\n\t\tlabel=\"%s\";\n", context->id,
			       dot_text(context_name(&graph->state, context->id)));
		opened = true;
		print_process(graph, proc);
	}
	if (opened)
		puts("\t}");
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
	const char *colour = wait->cause ? "red3" : "darkorange3";

	printf("\t\"p%lld\" -> \"p%lld\" [label=\"%s %s\\n%s\", ", wait->caller->id,
	       wait->server->id, is_oneway(wait) ? text("%lld oneway,", wait->calls) : "waits",
	       duration_text(1000 * wait->call->age_ms), cause_name(wait->cause) ?: "");
	printf("color=%s, fontcolor=%s, penwidth=2, style=%s];\n", colour, colour,
	       is_oneway(wait) ? "dashed" : "solid");
}

static void print_dot(const struct graph *graph)
{
	const struct context *context;
	const struct edge *edge;
	const struct wait *wait;

	puts("digraph binder {\n"
	     "\tgraph [rankdir=LR, fontname=sans, color=gray70, labeljust=l];\n"
	     "\tnode [shape=box, style=\"rounded,filled\", fontname=sans, fontsize=11];\n"
	     "\tedge [color=gray55, fontcolor=gray35, fontname=sans, fontsize=9];");
	for_each_record(context, &graph->state.contexts)
		print_context(graph, context);
	for_each_record(edge, &graph->edges)
		print_edge(edge);
	for_each_record(wait, &graph->waits) {
		if (shows_wait(graph, wait))
			print_wait(wait);
	}
	puts("}");
}

enum status run_graph(char **arguments)
{
	struct graph graph = { 0 };
	const struct proc *proc;
	const struct ref *ref;
	struct edge *edge;

	state_read(&graph.state, "snapshot");
	graph.chosen = chosen_context(&graph.state);
	if (!options.logs)
		find_services(&graph);
	for_each_record(proc, &graph.state.procs) {
		for_each_record(ref, &proc->refs)
			add_handle(&graph, proc, ref);
	}
	find_waits(&graph.state, &graph.waits);

	if (options.json)
		graph_json(&graph);
	else
		print_dot(&graph);

	for_each_record(edge, &graph.edges)
		free(edge->names.items);
	free(graph.edges.items);
	free(graph.services.items);
	free_waits(&graph.waits);
	state_free(&graph.state);
	return STATUS_OK;
}
