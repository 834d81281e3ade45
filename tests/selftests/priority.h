/* SPDX-License-Identifier: GPL-2.0 */
/* The scenes that priority.c and loans.c share. */
#ifndef PRIORITY_H
#define PRIORITY_H

#include "selftest.h"
#include "rig/scheduling.h"

/* The server opens the device at @nice. */
static inline void start_at(int nice, __u32 node_flags)
{
	server = spawn(0);
	set_priority(server, SCHED_OTHER, nice);
	open_device(server, DEVICE, default_map_size());
	make_manager(server, node_flags);
	client = process();
}

static inline void start(__u32 node_flags)
{
	start_at(0, node_flags);
}

static inline const char *serve_for(int policy, int priority)
{
	set_priority(client, policy, priority);
	return priorities_in_call(server, client);
}

/* The server reads a call, and does not answer yet. */
static inline void begin_call(int policy, int priority, __u32 flags)
{
	set_priority(client, policy, priority);
	call(client, 0, flags, NULL);
	if (!reads(server, CODES(BR_TRANSACTION)))
		fail("no call");
}

/* Within its call the server calls back, and gets another call at this priority. */
static inline void begin_nested_call(__u32 callback, int policy, int priority)
{
	call(server, callback, 0, NULL);
	if (!reads(client, CODES(BR_TRANSACTION_COMPLETE, BR_TRANSACTION)))
		fail("no callback");
	set_priority(client, policy, priority);
	call(client, 0, 0, NULL);
	if (!reads(server, CODES(BR_TRANSACTION_COMPLETE, BR_TRANSACTION)))
		fail("no nested call");
}

/* The server starts a thread on BR_SPAWN_LOOPER. Returns its priority once it waits for work. */
static inline const char *spawn_in_call(int policy, int priority)
{
	struct actor *thread;

	must(ask(server, BINDER_SET_MAX_THREADS, &(__u32){ 1 }));
	set_priority(client, policy, priority);
	call(client, 0, 0, NULL);
	if (!reads(server, CODES(BR_SPAWN_LOOPER, BR_TRANSACTION)))
		fail("no thread was asked for");
	thread = thread_of(server);
	command(thread, BC_REGISTER_LOOPER, 0);
	begin_read(thread);
	return priority_of(thread);
}

#endif
