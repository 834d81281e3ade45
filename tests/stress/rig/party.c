// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <string.h>
#include <sys/wait.h>

#include "party.h"

const char *party_device = "/dev/binder";

static void join_pool(struct party *party)
{
	commands_reset(&party->out);
	party->in = (struct returns){};
	put_value(&party->out, BC_ENTER_LOOPER, 0);
}

void party_open(struct party *party)
{
	must(device_open(&party->device, party_device, O_NONBLOCK, default_map_size()));
	join_pool(party);
}

static int open_in_child(void *argument)
{
	struct device *device = argument;

	must(device_open(device, party_device, O_NONBLOCK, device->map_size));
	return 0;
}

void manager_open(struct device *device, size_t map_size)
{
	static max_align_t stack[2048];
	struct patience patience = {};
	int status;

	device->map_size = map_size;
	must(waitpid(must(clone(open_in_child, stack + ARRAY_LENGTH(stack),
				CLONE_VM | CLONE_FILES | CLONE_VFORK | SIGCHLD, device)),
		     &status, 0));
	expect(!status, "the manager could not open its device");
	while (device_become_manager(device, FLAT_BINDER_FLAG_ACCEPTS_FDS, 0, 0))
		be_patient(&patience, "the last manager to be released");
}

void party_open_manager(struct party *party)
{
	manager_open(&party->device, default_map_size());
	join_pool(party);
}

void party_close(struct party *party)
{
	device_close(&party->device);
}

void party_write(struct party *party)
{
	must(write_read(&party->device, &party->out, NULL));
	expect(!party->out.size, "a write stopped half way");
}

static bool read_more(struct party *party)
{
	const int error = write_read(&party->device, &party->out, &party->in);

	if (error != -EAGAIN)
		must(error);
	return !error;
}

struct event party_next(struct party *party)
{
	struct event event;

	do {
		while (next_event(&party->in, &event)) {
			if (event.code == BR_INCREFS)
				put(&party->out, BC_INCREFS_DONE, &event.node);
			else if (event.code == BR_ACQUIRE)
				put(&party->out, BC_ACQUIRE_DONE, &event.node);
			else if (event.code != BR_RELEASE && event.code != BR_DECREFS)
				return event;
		}
	} while (read_more(party));
	return (struct event){};
}

struct event party_expect(struct party *party, __u32 code)
{
	struct event event;

	do {
		event = party_next(party);
	} while (event.code == BR_TRANSACTION_COMPLETE);
	expect(event.code == code, "expected %s, got %s", code ? code_name(code) : "nothing",
	       event.code ? code_name(event.code) : "nothing");
	return event;
}

__u32 party_post(struct party *party, __u32 handle, const struct payload *payload)
{
	put_call(&party->out, handle, 0, TF_ONE_WAY, payload);
	party_write(party);
	return party_next(party).code;
}

__u32 party_collect(struct party *party)
{
	const struct event call = party_expect(party, BR_TRANSACTION);
	struct flat_binder_object object = {};

	for (size_t i = 0; transaction_object(&call.txn, i); i++) {
		memcpy(&object, transaction_object(&call.txn, i), sizeof(object));
		if (object.hdr.type == BINDER_TYPE_HANDLE)
			put_value(&party->out, BC_ACQUIRE, object.handle);
	}
	put_value(&party->out, BC_FREE_BUFFER, call.txn.data.ptr.buffer);
	party_write(party);
	return object.handle;
}

__u32 party_introduce(struct party *party, struct party *manager, binder_uintptr_t address)
{
	struct payload payload;

	payload_reset(&payload);
	payload_binder(&payload, BINDER_TYPE_BINDER, FLAT_BINDER_FLAG_ACCEPTS_FDS,
		       address, address);
	expect(party_post(party, 0, &payload) == BR_TRANSACTION_COMPLETE, "an object was refused");
	return party_collect(manager);
}

void party_ping(struct party *party, struct party *manager)
{
	put_call(&party->out, 0, 0, 0, NULL);
	party_write(party);
	party_collect(manager);
	put_reply(&manager->out, 0, NULL);
	party_expect(manager, 0);
	put_value(&party->out, BC_FREE_BUFFER, party_expect(party, BR_REPLY).txn.data.ptr.buffer);
	party_write(party);
}
