// SPDX-License-Identifier: MIT
/*
 * The first call that a process receives, when no page of its mapping has been
 * used. New processes each hand the first process an object and wait, and it
 * calls each of them once.
 */
#include <err.h>
#include <stdio.h>
#include <unistd.h>

#include "bench.h"
#include "exchange.h"

static unsigned int *nr_called;

static void run_newcomer(unsigned int device)
{
	/* Oneway, since a reply would use the mapping. */
	const struct call hello = {
		.code = CALL_KEEP,
		.payload = payload_alloc(),
		.new_objects = 1,
		.oneway = true,
	};
	struct ipc ipc = { .fd = ipc_open(workload.devices[device]) };
	__u64 serial;

	*nr_called = 0;		/* no page fault later */
	payload_fill(hello.payload, UINT32_MAX, false);
	ipc_queue(&ipc, BC_ENTER_LOOPER, NULL);
	make_call(&ipc, &hello);

	serial = take_call(&ipc).serial;
	++*nr_called;
	send_reply(&ipc, serial);
	errx(1, "call %llu was not the first to its process", take_call(&ipc).serial);
}

/* Returns the handle of a new process. */
static __u32 start_newcomer(struct ipc *ipc)
{
	__u32 handle;

	start_child(run_newcomer, 0);
	handle = take_call(ipc).objects[0].handle;
	ipc_flush(ipc);
	return handle;
}

void measure_first_calls(void)
{
	struct call call = { .code = CALL_PLAIN, .payload = payload_alloc() };
	struct ipc ipc = { .fd = ipc_open(workload.devices[0]) };
	__u32 handles[MAX_CLIENTS];
	__u64 start, time;

	exchange_prepare();
	nr_called = shared_alloc(sizeof(*nr_called));
	ipc_become_manager(ipc.fd);
	ipc_queue(&ipc, BC_ENTER_LOOPER, NULL);
	for (unsigned int i = 0; i < workload.clients; i++)
		handles[i] = start_newcomer(&ipc);
	/* The sender's own pages are not new, and all the newcomers get to wait. */
	payload_fill(call.payload, UINT32_MAX, true);
	usleep(100000);

	start = now_ns();
	for (unsigned int i = 0; i < workload.clients; i++) {
		call.handle = handles[i];
		payload_fill(call.payload, i + 1, false);
		make_call(&ipc, &call);
	}
	time = now_ns() - start;
	end_children();
	printf("processes %u\ntime %llu\n", *nr_called, time / workload.clients);
}
