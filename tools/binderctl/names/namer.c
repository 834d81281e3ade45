// SPDX-License-Identifier: MIT
#include <search.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/options.h"
#include "base/records.h"
#include "base/text.h"
#include "host/containers.h"
#include "host/processes.h"
#include "names/namer.h"
#include "services/service_names.h"
#include "source/device_choice.h"
#include "source/process_names.h"
#include "source/source.h"
#include "state/state.h"
#include "state/titles.h"

#define MS		1000LL
#define SECOND		(1000 * MS)

/* Renewing the state may take one part of the time in SHARE, and MAX_CREDIT of it at once. */
#define SHARE		10
#define MAX_CREDIT	(2 * SECOND)
#define LEAST_COST	(20 * MS)
#define ANSWER_MS	1000

/* When an object that was seen to have no name, and a process, are looked at again. */
#define OBJECT_LIFE	(10 * SECOND)
#define PROCESS_LIFE	SECOND
/* An app sets its comm and its command line one after the other, early in its life. */
#define YOUNG_MS	2000
#define YOUNG_LIFE	(50 * MS)

#define MAX_PROCESSES	16384

struct known_process {
	long long pid, inner_pid, good_until;
	char *comm, *name, *container;
	bool is_miscalled;	/* an event has had another name for it than /proc */
};

struct namer {
	bool has_state, has_proc;
	struct state state;
	struct index nodes;		/* its keys are all the nodes of @state */
	struct index chosen;		/* and these the contexts that --device has chosen */
	struct directory directory;
	long long good_until;		/* for what @state has without a name */
	long long credit, credited_at;

	void *processes;		/* a tree of struct known_process */
	size_t process_count;
	struct records containers;
	long long containers_read_at;
};

/* Answers that were given from it must last. */
static void retire_state(struct namer *namer)
{
	char **string;

	for_each_record(string, &namer->state.strings)
		text_adopt(*string);
	namer->state.strings.count = 0;
	state_free(&namer->state);
	index_free(&namer->nodes);
}

static void learn_state(struct namer *namer)
{
	const struct proc *proc;
	const struct node *node;

	name_devices(&namer->state);
	name_services(&namer->directory, &namer->state);
	for_each_record(proc, &namer->state.procs) {
		for_each_record(node, &proc->nodes)
			index_add(&namer->nodes, KEY(node->id), NULL);
	}
	index_sort(&namer->nodes);
	namer->good_until = now_us();
	namer->good_until += namer->directory.unsettled.entries.count ? SECOND : OBJECT_LIFE;
}

/* Does nothing if it has had its share of the time. */
static void renew_state(struct namer *namer)
{
	long long start = now_us(), earned = (start - namer->credited_at) / SHARE, cost;
	struct context *context;

	if (!namer->has_state || namer->credit + earned <= 0)
		return;
	namer->credit = namer->credit + earned < MAX_CREDIT ? namer->credit + earned : MAX_CREDIT;
	namer->credited_at = start;

	retire_state(namer);
	state_read(&namer->state, PART_SNAPSHOT, 0);
	/* The ids of mainline's contexts do not last. */
	for_each_record(context, &namer->state.contexts) {
		if (options.device && !namer->state.mainline)
			context->chosen = index_first(&namer->chosen, KEY(context->id));
	}
	learn_state(namer);

	cost = now_us() - start;
	namer->credit -= cost > LEAST_COST ? cost : LEAST_COST;
}

struct namer *namer_new(void)
{
	struct namer *namer = checked(calloc(1, sizeof(*namer)));
	const struct context *context;

	namer->has_proc = is_in_initial_pid_namespace();
	namer->has_state = !options.logs && state_available();
	if (!namer->has_state)
		return namer;
	state_read(&namer->state, PART_SNAPSHOT, 0);
	choose_devices(&namer->state);
	for_each_record(context, &namer->state.contexts) {
		if (context->chosen)
			index_add(&namer->chosen, KEY(context->id), NULL);
	}
	index_sort(&namer->chosen);

	namer->directory = (struct directory) { IN_EVERYTHING, time_limit_ms() };
	learn_state(namer);
	namer->directory.limit_ms = ANSWER_MS;
	namer->credit = MAX_CREDIT;
	namer->credited_at = now_us();
	return namer;
}

struct named_device namer_device(struct namer *namer, long long context)
{
	const struct context *found = find_context(&namer->state, context);

	/* Until a device is open, nothing shows whose it is. */
	if (!found || !found->opens) {
		renew_state(namer);
		found = find_context(&namer->state, context);
	}
	if (!found || namer->state.mainline)
		return (struct named_device) { "", "", "" };
	return (struct named_device) { found->label, found->title, found->container };
}

static const struct node_name *find_object(struct namer *namer, long long node)
{
	const struct node_name *name = find_node_name(&namer->state, node);

	if (name || !node)
		return name;
	if (index_first(&namer->nodes, KEY(node)) && now_us() < namer->good_until)
		return NULL;
	renew_state(namer);
	return find_node_name(&namer->state, node);
}

static bool is_surveyed(const struct namer *namer, long long node)
{
	return index_first(&namer->nodes, KEY(node)) &&
	       !index_first(&namer->directory.unsettled, KEY(node));
}

struct named_object namer_object(struct namer *namer, long long node)
{
	const struct node_name *name = find_object(namer, node);

	if (name)
		return (struct named_object) { name->service, name->interface };
	return (struct named_object) { "", "", .may_have_name = !is_surveyed(namer, node) };
}

bool namer_is_service(struct namer *namer, long long node, const char *service)
{
	const struct index *names = &namer->state.names_by_node;
	const struct index_entry *at;

	find_object(namer, node);
	for (at = index_first(names, KEY(node)); at; at = index_next(names, at)) {
		const struct node_name *name = at->item;

		if (!strcmp(name->service, service))
			return true;
	}
	return false;
}

bool namer_has_service(const struct namer *namer, const char *service)
{
	const struct node_name *name;

	for_each_record(name, &namer->state.node_names) {
		if (!strcmp(name->service, service))
			return true;
	}
	return false;
}

static int by_pid(const void *left, const void *right)
{
	const struct known_process *a = left, *b = right;

	return compare_numbers(a->pid, b->pid);
}

static void retire_names(const struct known_process *process)
{
	if (!process->comm)
		return;
	text_adopt(process->comm);
	text_adopt(process->name);
	text_adopt(process->container);
}

static void retire_process(void *process)
{
	retire_names(process);
	free(process);
}

static void forget_processes(struct namer *namer)
{
	tdestroy(namer->processes, retire_process);
	namer->processes = NULL;
	namer->process_count = 0;
}

static struct known_process *find_process(struct namer *namer, long long pid)
{
	struct known_process key = { pid }, *process;
	struct known_process **found = tfind(&key, &namer->processes, by_pid);

	if (found)
		return *found;
	if (namer->process_count == MAX_PROCESSES)
		forget_processes(namer);
	process = checked(malloc(sizeof(*process)));
	*process = key;
	checked(tsearch(process, &namer->processes, by_pid));
	namer->process_count++;
	return process;
}

/* A new namespace can have the number of an old one, so even a list that has it expires. */
static void renew_containers(struct namer *namer, long long pid, long long now)
{
	long long age = now - namer->containers_read_at;

	if (age < YOUNG_LIFE || !inner_pid_of(pid) ||
	    (age < PROCESS_LIFE && container_of(&namer->containers, pid)))
		return;
	containers_free(&namer->containers);
	namer->containers = find_containers();
	namer->containers_read_at = now_us();
}

/* One that has gone keeps its names, unless the event shows it to be another. */
static void renew_process(struct namer *namer, struct known_process *process, const char *comm,
			  long long now)
{
	struct process_name name = { 0 };
	bool is_running = false;

	if (namer->has_proc && process->pid > 0) {
		renew_containers(namer, process->pid, now);
		is_running = read_process_name(&name, &namer->containers, process->pid);
	}
	process->good_until = now + (is_running && name.age_ms < YOUNG_MS ? YOUNG_LIFE :
									     PROCESS_LIFE);
	if (!is_running && process->comm && (!*comm || !strcmp(comm, process->comm)))
		return;
	if (!is_running)
		name = (struct process_name) { .comm = comm, .name = comm, .container = "" };
	retire_names(process);
	process->comm = copy_of(name.comm);
	process->name = copy_of(name.name);
	process->container = copy_of(name.container);
	process->inner_pid = name.inner_pid;
}

struct named_process namer_process(struct namer *namer, long long pid, const char *comm)
{
	struct known_process *process = find_process(namer, pid);
	long long now = now_us();
	/* Where events have the names of threads, only the first mismatch is a sign. */
	bool has_changed = *comm && process->comm && strcmp(comm, process->comm) &&
			   !process->is_miscalled;

	if (!process->comm || has_changed || now >= process->good_until) {
		renew_process(namer, process, comm, now);
		process->is_miscalled = *comm && strcmp(comm, process->comm);
	}
	return (struct named_process) {
		process->comm, process->name, process->container, process->inner_pid
	};
}

void namer_free(struct namer *namer)
{
	forget_processes(namer);
	containers_free(&namer->containers);
	directory_free(&namer->directory);
	index_free(&namer->chosen);
	retire_state(namer);
	free(namer);
}
