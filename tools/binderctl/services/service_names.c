// SPDX-License-Identifier: MIT
/*
 * A manager holds a handle to each service. So the state shows which nodes can have a name,
 * and when there is a new one, and nothing is asked otherwise.
 */
#include <err.h>
#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>

#include "base/memory.h"
#include "base/options.h"
#include "base/records.h"
#include "base/strings.h"
#include "base/terminal.h"
#include "services/inquiry.h"
#include "services/service_names.h"
#include "state/state.h"
#include "state/titles.h"

struct service {
	char *name, *interface;		/* the latter may be NULL */
	long long node, manager_node;
};

struct survey {
	struct directory *directory;
	const struct state *state;
	/* Each gives a node's manager. The second has only those of interest, yet to be settled. */
	struct index registered, open;
	struct records inquiries;
};

/* HIDL's manager has another protocol, and logs each call in ours as an error. */
static bool is_surveyed(const struct proc *proc)
{
	return proc->manager_node && proc->device->chosen &&
	       !has_suffix(proc->device->name, "hwbinder");
}

static void find_registered(struct survey *survey)
{
	const struct proc *proc;
	const struct ref *ref;

	for_each_record(proc, &survey->state->procs) {
		if (!is_surveyed(proc))
			continue;
		index_add(&survey->registered, KEY(proc->manager_node), proc);
		for_each_record(ref, &proc->refs)
			index_add(&survey->registered, KEY(ref->node), proc);
	}
	index_sort(&survey->registered);
}

static void consider(struct survey *survey, long long node)
{
	const struct proc *manager = index_find(&survey->registered, KEY(node));

	if (manager && !index_first(&survey->directory->settled, KEY(node)))
		index_add(&survey->open, KEY(node), manager);
}

static void find_open(struct survey *survey)
{
	const struct index_entry *entry;
	const struct failure *failure;
	const struct proc *proc;
	const struct call *call;

	switch (survey->directory->interest) {
	case IN_CALLS:
		for_each_record(proc, &survey->state->procs) {
			for_each_record(call, &proc->calls)
				consider(survey, call->node);
		}
		break;
	case IN_FAILURES:
		for_each_record(failure, &survey->state->failures)
			consider(survey, failure->node);
		break;
	default:
		for_each_record(entry, &survey->registered.entries)
			consider(survey, entry->key.parts[0]);
	}
	index_sort(&survey->open);
}

static void free_service(const struct service *service)
{
	free(service->name);
	free(service->interface);
}

/* A service that is open again is looked up again, for its interface. */
static void forget_outdated(struct survey *survey)
{
	struct records *services = &survey->directory->services;
	struct service *service, *kept = services->items;
	size_t count = 0;

	for_each_record(service, services) {
		if (index_first(&survey->registered, KEY(service->node)) &&
		    !index_first(&survey->open, KEY(service->node)))
			kept[count++] = *service;
		else
			free_service(service);
	}
	services->count = count;
}

static void add_inquiry(struct survey *survey, const struct proc *manager)
{
	const struct service *service;
	struct inquiry inquiry;

	if (!inquiry_open(&inquiry, survey->state, manager))
		return;
	for_each_record(service, &survey->directory->services) {
		if (service->manager_node == manager->manager_node)
			is_new_name(&inquiry.known, service->name);
	}
	*(struct inquiry *)add_record(&survey->inquiries, sizeof(inquiry)) = inquiry;
}

static void add_inquiries(struct survey *survey)
{
	const struct index_entry *entry;
	struct name_set managers = { 0 };

	for_each_record(entry, &survey->open.entries) {
		const struct proc *manager = entry->item;

		if (is_new_number(&managers, manager->id))
			add_inquiry(survey, manager);
	}
	name_set_free(&managers);
}

static void learn(struct directory *directory, const struct inquiry *inquiry)
{
	const struct lookup *lookup;

	for_each_record(lookup, &inquiry->lookups) {
		if (!lookup->node)
			continue;
		*(struct service *)add_record(&directory->services, sizeof(struct service)) =
			(struct service) {
				.name = copy_of(lookup->name),
				.interface = lookup->interface ? copy_of(lookup->interface) : NULL,
				.node = lookup->node,
				.manager_node = inquiry->manager->manager_node,
			};
	}
}

static void settle(struct survey *survey, const struct index *answered)
{
	struct directory *directory = survey->directory;
	struct index settled = { 0 }, unsettled = { 0 };
	const struct index_entry *entry;

	for_each_record(entry, &directory->settled.entries) {
		if (index_first(&survey->registered, entry->key))
			index_add(&settled, entry->key, NULL);
	}
	for_each_record(entry, &survey->open.entries) {
		const struct proc *manager = entry->item;

		if (index_first(answered, KEY(manager->id)))
			index_add(&settled, entry->key, NULL);
		else
			index_add(&unsettled, entry->key, NULL);
	}
	index_sort(&settled);
	index_sort(&unsettled);
	index_free(&directory->settled);
	index_free(&directory->unsettled);
	directory->settled = settled;
	directory->unsettled = unsettled;
}

static void warn_of_manager(const struct inquiry *inquiry)
{
	const char *device = inquiry->manager->device->shown;

	if (inquiry->error == -ETIMEDOUT)
		warnx("the manager on %s does not answer, so its names are left out", device);
	else
		warnx("a call to the manager on %s failed, so names may be missing: %s", device,
		      printable(cbinder_strerror(inquiry->error)));
}

static void ask_managers(struct survey *survey)
{
	struct directory *directory = survey->directory;
	struct index answered = { 0 }, nothing = { 0 };
	struct inquiry *inquiry;

	add_inquiries(survey);
	inquire(&survey->inquiries, directory->interest == IN_NAMES ? &nothing : &survey->open,
		directory->limit_ms);
	for_each_record(inquiry, &survey->inquiries) {
		if (!inquiry->error)
			index_add(&answered, KEY(inquiry->manager->id), NULL);
		else if (is_new_number(&directory->warned, inquiry->manager->id))
			warn_of_manager(inquiry);
		learn(directory, inquiry);
		inquiry_close(inquiry);
	}
	index_sort(&answered);
	settle(survey, &answered);
	index_free(&answered);
}

static void add_to_state(const struct directory *directory, struct state *state)
{
	const struct service *service;
	struct node_name *name;

	for_each_record(service, &directory->services) {
		name = add_record(&state->node_names, sizeof(*name));
		name->node = service->node;
		name->service = state_keep(state, service->name);
		name->interface = state_keep(state, service->interface ?: "");
	}
	link_names(state);
}

void name_services(struct directory *directory, struct state *state)
{
	struct survey survey = { directory, state };

	if (options.logs || !has_our_pids(state))
		return;
	find_registered(&survey);
	find_open(&survey);
	forget_outdated(&survey);
	ask_managers(&survey);
	add_to_state(directory, state);

	index_free(&survey.registered);
	index_free(&survey.open);
	free(survey.inquiries.items);
}

void directory_free(struct directory *directory)
{
	const struct service *service;

	for_each_record(service, &directory->services)
		free_service(service);
	free(directory->services.items);
	index_free(&directory->settled);
	index_free(&directory->unsettled);
	name_set_free(&directory->warned);
}

void name_services_once(struct state *state, enum interest interest)
{
	struct directory directory = { interest, time_limit_ms() };

	name_services(&directory, state);
	directory_free(&directory);
}
