// SPDX-License-Identifier: MIT
#include <fcntl.h>
#include <unistd.h>

#include "protocol.h"
#include "text.h"

#define STEP(actor, ...) step(actor, CODES(__VA_ARGS__), __func__)

static void step(struct actor *actor, const __u32 *codes, const char *scene)
{
	if (!reads(actor, codes))
		fail("%s() went wrong", scene);
}

static void answer(struct actor *server, struct actor *caller, const struct payload *payload)
{
	free_received(server);
	reply(server, 0, payload);
	STEP(server, BR_TRANSACTION_COMPLETE);
	STEP(caller, BR_TRANSACTION_COMPLETE, BR_REPLY);
}

void finish_call(struct actor *server, struct actor *caller)
{
	answer(server, caller, NULL);
	free_received(caller);
}

void round_trip(struct actor *caller, __u32 handle, struct actor *server)
{
	call(caller, handle, 0, NULL);
	STEP(server, BR_TRANSACTION);
	finish_call(server, caller);
}

void acknowledge(struct actor *owner, binder_uintptr_t ptr)
{
	command_pair(owner, BC_INCREFS_DONE, ptr, COOKIE_OF(ptr));
	command_pair(owner, BC_ACQUIRE_DONE, ptr, COOKIE_OF(ptr));
}

static __u32 keep_received_handle(struct actor *actor)
{
	const __u32 handle = received_object(actor, 0).flat.handle;

	command(actor, BC_ACQUIRE, handle);
	free_received(actor);
	return handle;
}

__u32 publish(struct actor *owner, struct actor *manager, binder_uintptr_t ptr, __u32 node_flags)
{
	call(owner, 0, TF_ONE_WAY, with_binder(ptr, node_flags));
	STEP(owner, BR_INCREFS, BR_ACQUIRE, BR_TRANSACTION_COMPLETE);
	acknowledge(owner, ptr);
	STEP(manager, BR_TRANSACTION);
	return keep_received_handle(manager);
}

__u32 look_up(struct actor *client, struct actor *manager, __u32 handle)
{
	call(client, 0, 0, NULL);
	STEP(manager, BR_TRANSACTION);
	answer(manager, client, with_handle(handle));
	return keep_received_handle(client);
}

void enter_callback(struct actor *client, struct actor *manager)
{
	const __u32 callback = publish(client, manager, OBJECT, 0);

	call(client, 0, 0, NULL);
	STEP(manager, BR_TRANSACTION);
	call(manager, callback, 0, NULL);
	STEP(client, BR_TRANSACTION_COMPLETE, BR_TRANSACTION);
}

static void await_delisting(pid_t pid)
{
	const char *record = text("^proc %d$", pid);

	if (!eventually(!count_matches(read_file(DEBUGFS "/state"), record)))
		fail("process %d is still known", pid);
}

/*
 * Mainline takes dead processes apart in a worker, one after another, and takes each
 * off its list first. So one is finished when an open that ends later is gone too.
 */
void bury(struct actor *actor)
{
	kill_process(actor);
	await_delisting(actor->pid);
	close(open(DEVICE, O_RDWR));
	await_delisting(getpid());
}
