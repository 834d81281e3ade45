// SPDX-License-Identifier: MIT
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "base/describe.h"
#include "base/memory.h"
#include "base/options.h"
#include "base/terminal.h"
#include "base/text.h"
#include "names/namer.h"
#include "trace/naming.h"

#define SLOT_BITS	12
#define LIFETIME_NS	250000000

/* All of a record that its names depend on. It has no padding. */
struct route {
	uint32_t context, node;
	int32_t from_pid, to_pid;
	char from_comm[16];
};

struct slot {
	struct route route;
	uint64_t expiry_ns;
	char *names;
	size_t size;
	bool may_have_name;	/* its object, though none was found */
};

struct naming {
	struct namer *namer;
	struct slot slots[1 << SLOT_BITS];
	long long unnamed_events;
};

struct naming *naming_new(void)
{
	struct naming *naming = checked(calloc(1, sizeof(*naming)));

	naming->namer = namer_new();
	if (options.service && !namer_has_service(naming->namer, options.service))
		warnx("no service is known as '%s' yet", printable(options.service));
	return naming;
}

void naming_free(struct naming *naming)
{
	if (options.service && naming->unnamed_events)
		warnx("left out %s whose object could not be named in time, and may be '%s'",
		      plural(naming->unnamed_events, "event"), printable(options.service));
	for (size_t i = 0; i < ARRAY_SIZE(naming->slots); i++)
		free(naming->slots[i].names);
	namer_free(naming->namer);
	free(naming);
}

static struct named_process find_process(struct namer *namer, long long pid, const char *comm)
{
	return pid ? namer_process(namer, pid, comm) : (struct named_process) { "", "", "" };
}

/* The tracepoints have a thread's name, which will do for a process that has gone. */
static struct named_process find_sender(struct namer *namer, const struct event *event)
{
	const struct binder_capture_record *record = &event->record;
	const char *comm = text("%.*s", (int)sizeof(record->from_comm), record->from_comm);
	bool of_thread = event->source == FROM_TRACEPOINTS && record->from_tid != record->from_pid;
	struct named_process sender = find_process(namer, record->from_pid, of_thread ? "" : comm);

	if (!*sender.comm)
		sender.comm = comm;
	if (!*sender.name)
		sender.name = comm;
	return sender;
}

/* Of an object's names, the one that the user asked for is the best. */
static struct named_object find_object(struct namer *namer, long long node)
{
	struct named_object object = { "", "" };

	if (node)
		object = namer_object(namer, node);
	if (node && options.service && namer_is_service(namer, node, options.service))
		object.service = options.service;
	return object;
}

/* The names of either end are in the same order. */
static void put_process(const char **names, struct named_process process)
{
	*names++ = process.comm;
	*names++ = process.name;
	*names++ = process.container;
	*names = process.inner_pid ? text("%lld", process.inner_pid) : "";
}

static struct packed_names ask_for_names(struct namer *namer, const struct event *event,
					 struct named_object object)
{
	const struct binder_capture_record *record = &event->record;
	/* Processes come first, because they may be gone by the time that a manager answers. */
	struct named_process from = find_sender(namer, event);
	struct named_process to = find_process(namer, record->to_pid, "");
	const char *names[NAME_COUNT] = { 0 };

	if (event->source == FROM_CAPTURE_FILE) {
		struct named_device device = namer_device(namer, record->context);

		names[NAME_DEVICE] = device.label;
		names[NAME_DEVICE_TITLE] = device.title;
		names[NAME_CONTAINER] = device.container;
	}
	names[NAME_SERVICE] = object.service;
	names[NAME_INTERFACE] = object.interface;
	put_process(&names[NAME_FROM_COMM], from);
	put_process(&names[NAME_TO_COMM], to);
	return pack_names(names);
}

static struct slot *slot_of(struct naming *naming, const struct route *route)
{
	const uint32_t golden = 0x9e3779b1;
	uint32_t hash = (route->node * golden + route->from_pid) * golden + route->to_pid;

	/* An event that another process caused has no comm, and must not evict its twin. */
	hash = (hash * golden + route->from_comm[0]) * golden;
	return &naming->slots[hash >> (32 - SLOT_BITS)];
}

void name_event(struct naming *naming, struct event *event)
{
	const struct binder_capture_record *record = &event->record;
	struct route route = { record->context, record->node, record->from_pid, record->to_pid };
	struct slot *slot;

	memcpy(route.from_comm, record->from_comm, sizeof(route.from_comm));
	slot = slot_of(naming, &route);
	if (record->time_ns >= slot->expiry_ns || memcmp(&slot->route, &route, sizeof(route))) {
		struct named_object object = find_object(naming->namer, record->node);
		struct packed_names names = ask_for_names(naming->namer, event, object);

		slot->route = route;
		slot->expiry_ns = record->time_ns + LIFETIME_NS;
		slot->names = checked(realloc(slot->names, names.size));
		slot->size = names.size;
		slot->may_have_name = object.may_have_name;
		memcpy(slot->names, names.bytes, names.size);
		text_release();
	}
	event->names = (struct packed_names) { slot->names, slot->size };
	naming->unnamed_events += slot->may_have_name && record->event != BINDER_CAPTURE_TAKEN;
}
