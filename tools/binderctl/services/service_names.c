// SPDX-License-Identifier: MIT
/*
 * The driver knows no names. So we look each service up, and then find our own
 * handle for it in the snapshot.
 */
#include <err.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdlib.h>
#include <unistd.h>

#include <cbinder.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "base/records.h"
#include "host/devices.h"
#include "host/files.h"
#include "services/service_names.h"
#include "source/container_devices.h"
#include "source/device_choice.h"
#include "source/source.h"
#include "state/state.h"

struct inquiry {
	struct cbinder *binder;
	long long context;
	char **names;
	long long *handles;	/* for each name; -1 if it has gone */
};

/* It closes and releases nothing, so that the next snapshot shows our handles. */
static void inquire(void *item)
{
	struct inquiry *inquiry = item;

	if (cbinder_service_list(inquiry->binder, &inquiry->names))
		return;
	for (size_t i = 0; inquiry->names[i]; i++) {
		struct cbinder_object *service;
		uint32_t handle;

		inquiry->handles = grow(inquiry->handles, i, sizeof(*inquiry->handles));
		inquiry->handles[i] = -1;
		if (!cbinder_service_check(inquiry->binder, inquiry->names[i], &service) &&
		    !cbinder_object_handle(service, &handle))
			inquiry->handles[i] = handle;
	}
}

static void add_inquiry(struct records *inquiries, const struct state *state,
			const struct device *device)
{
	const struct context *context = find_context_at(state, device->status.st_rdev);
	const struct proc *manager = context ? context->manager_proc : NULL;
	struct inquiry *inquiry;
	struct cbinder *binder;
	int fd, error;

	if (!manager || manager->stopped || manager->frozen || !context->chosen)
		return;
	fd = hold_device(device);
	if (fd < 0)
		return;
	error = cbinder_open(held_path(fd), &binder);
	exit_if_exhausted(-error, device->path);
	if (!error) {
		inquiry = add_record(inquiries, sizeof(*inquiry));
		*inquiry = (struct inquiry) { binder, context->id };
	}
	close(fd);
}

void index_handles(struct index *by_handle, const struct proc *proc)
{
	const struct ref *ref;

	for_each_record(ref, &proc->refs)
		index_add(by_handle, KEY(ref->handle), ref);
	index_sort(by_handle);
}

static void use_inquiry(struct names *names, struct state *state, const struct inquiry *inquiry)
{
	const struct proc *ourselves = find_proc_of(state, getpid(), inquiry->context);
	struct index by_handle = { 0 };
	const struct ref *ref;

	if (!ourselves || !inquiry->names)
		return;
	index_handles(&by_handle, ourselves);
	for (size_t i = 0; inquiry->names[i]; i++) {
		const char *name = state_keep(state, inquiry->names[i]);

		ref = index_find(&by_handle, KEY(inquiry->handles[i]));
		if (!ref)
			continue;
		index_add(&names->by_node, KEY(inquiry->context, ref->node), name);
		index_add(&names->by_owner, KEY(ref->owner), name);
	}
	index_free(&by_handle);
}

void find_names(struct state *state, struct names *names)
{
	struct records inquiries = { 0 };
	struct device *devices;
	size_t count = find_all_devices(state, &devices);
	bool *finished = checked(calloc(count + 1, sizeof(*finished)));
	struct inquiry *all;

	for (size_t i = 0; i < count; i++)
		add_inquiry(&inquiries, state, &devices[i]);
	all = inquiries.items;
	run_together(inquire, all, inquiries.count, sizeof(*all), finished);
	for (size_t i = 0; i < inquiries.count; i++) {
		if (!finished[i])
			warnx("the manager on %s does not answer, so its names are left out",
			      find_context(state, all[i].context)->shown);
	}

	state_free(state);
	state_read_ours(state);
	choose_devices(state);
	for (size_t i = 0; i < inquiries.count; i++) {
		use_inquiry(names, state, &all[i]);
		cbinder_names_free(all[i].names);
		free(all[i].handles);
	}
	index_sort(&names->by_node);
	index_sort(&names->by_owner);
	free(all);
	free(finished);
	free(devices);
}

void names_free(struct names *names)
{
	index_free(&names->by_node);
	index_free(&names->by_owner);
}
