// SPDX-License-Identifier: MIT
/*
 * Plays a phone's mix: many clients call one pooled server as the plan says,
 * and the server holds each call against the plan. The first process watches.
 */
#include <err.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "bench.h"
#include "exchange.h"
#include "plan.h"

#define POOL_THREADS	16
#define NEW_OBJECTS	2

/* Plus a client's number, the serial of the call that brings its listener. */
#define LISTENER_SERIAL	0x100000000ULL

struct board {
	__u64 start;			/* of the part that is being played */
	atomic_uint served[NR_KINDS];
	atomic_uint nr_latencies;
	__u32 latencies[];
};

static const char * const kind_names[NR_KINDS] = {
	[KIND_PLAIN] = "plain",
	[KIND_ONEWAY] = "oneway",
	[KIND_OBJECTS] = "objects",
	[KIND_FD] = "fd",
	[KIND_NESTED] = "nested",
};

static struct plan plan;
static struct board *board;
static pthread_barrier_t *barrier;
static int device_fd;

/* The server's handle for calling each client back. */
static __u32 listeners[MAX_CLIENTS];

static struct call call_of_kind(enum call_kind kind, __u64 *payload)
{
	return (struct call) {
		.code = CALL_PLAIN,
		.payload = payload,
		.new_objects = kind == KIND_OBJECTS ? NEW_OBJECTS : 0,
		.fd = kind == KIND_FD,
		.oneway = kind == KIND_ONEWAY,
	};
}

static struct planned_call find_in_plan(const struct arrival *call)
{
	enum call_kind kind;
	bool oneway;

	if (!call->serial || call->serial > plan.last_call)
		errx(1, "call %llu is not in the plan", call->serial);
	kind = plan.calls[call->serial].kind;
	oneway = kind == KIND_ONEWAY;
	if (call->oneway != oneway ||
	    call->nr_handles != (kind == KIND_OBJECTS ? NEW_OBJECTS : 0) ||
	    call->nr_fds != (kind == KIND_FD ? 1 : 0))
		errx(1, "call %llu did not arrive as planned", call->serial);
	return plan.calls[call->serial];
}

static void serve_planned(struct ipc *ipc, const struct arrival *call, __u64 *payload)
{
	const struct planned_call planned = find_in_plan(call);

	if (planned.kind == KIND_NESTED) {
		struct call back = call_of_kind(KIND_PLAIN, payload);

		back.handle = listeners[planned.client];
		payload_fill(payload, call->serial, false);
		make_call(ipc, &back);
	}
	board->served[planned.kind]++;
}

static void *pool_thread(void *unused)
{
	struct ipc ipc = { .fd = device_fd };
	__u64 *payload = payload_alloc();

	ipc_queue(&ipc, BC_ENTER_LOOPER, NULL);
	for (;;) {
		const struct arrival call = take_call(&ipc);

		if (call.keep)
			listeners[call.serial - LISTENER_SERIAL] = call.objects[0].handle;
		else
			serve_planned(&ipc, &call, payload);
		if (!call.oneway)
			send_reply(&ipc, call.serial);
	}
	return unused;
}

static void run_server(unsigned int device)
{
	device_fd = ipc_open(workload.devices[device]);
	ipc_become_manager(device_fd);
	for (unsigned int i = 1; i < POOL_THREADS; i++)
		start_thread(pool_thread);
	announce_ready();
	pool_thread(NULL);
}

/* Only a looper is told that an object is no longer used. */
static void *client_looper(void *unused)
{
	struct ipc ipc = { .fd = device_fd };

	ipc_queue(&ipc, BC_ENTER_LOOPER, NULL);
	errx(1, "callback %llu missed the thread that waits for it", take_call(&ipc).serial);
	return unused;
}

static void make_nested_call(struct ipc *ipc, const struct call *call)
{
	const __u64 serial = payload_serial(call->payload);

	queue_call(ipc, call);
	send_reply(ipc, take_call(ipc).serial);
	take_reply(ipc, serial);
}

static void play_call(struct ipc *ipc, __u64 *payload, unsigned int serial, bool timed)
{
	const enum call_kind kind = plan.calls[serial].kind;
	const struct call call = call_of_kind(kind, payload);
	__u64 start, latency;

	payload_fill(payload, serial, !timed);
	start = now_ns();
	if (kind == KIND_NESTED)
		make_nested_call(ipc, &call);
	else
		make_call(ipc, &call);
	latency = now_ns() - start;
	if (timed && !call.oneway)
		board->latencies[board->nr_latencies++] = latency;
}

static void play_part(struct ipc *ipc, __u64 *payload, const struct part *part, unsigned int client)
{
	pthread_barrier_wait(barrier);
	for (unsigned int i = 0; i < part->nr_bursts; i++) {
		const struct burst *burst = &part->bursts[i];

		if (burst->client != client)
			continue;
		sleep_until(board->start + burst->due_ns);
		for (unsigned int call = 0; call < burst->nr_calls; call++)
			play_call(ipc, payload, burst->first_call + call, part == &plan.timed);
	}
	pthread_barrier_wait(barrier);
}

static void run_client(unsigned int client)
{
	__u64 *payload = payload_alloc();
	const struct call listener = { .code = CALL_KEEP, .payload = payload, .new_objects = 1 };
	struct ipc ipc = { .fd = ipc_open(workload.devices[0]) };

	device_fd = ipc.fd;
	start_thread(client_looper);
	/* No page faults later. */
	memset(board->latencies, 1, plan.last_call * sizeof(*board->latencies));
	payload_fill(payload, LISTENER_SERIAL + client, true);
	make_call(&ipc, &listener);
	announce_ready();

	play_part(&ipc, payload, &plan.warm_up, client);
	play_part(&ipc, payload, &plan.timed, client);
}

/* Oneway calls may still be on their way when the clients are done. */
static void await_served(const struct part *part, enum call_kind kind)
{
	for (int tries = 10000; board->served[kind] != part->calls[kind]; tries--) {
		if (!tries)
			errx(1, "%u %s calls arrived, of %u", board->served[kind], kind_names[kind],
			     part->calls[kind]);
		usleep(1000);
	}
}

/* Returns the CPU time that the server and all clients took. */
static __u64 watch_part(const struct part *part)
{
	const __u64 before = children_cpu_ns(1 + workload.clients);

	for (enum call_kind kind = 0; kind < NR_KINDS; kind++)
		board->served[kind] = 0;
	board->start = now_ns();
	pthread_barrier_wait(barrier);
	pthread_barrier_wait(barrier);
	for (enum call_kind kind = 0; kind < NR_KINDS; kind++)
		await_served(part, kind);
	return children_cpu_ns(1 + workload.clients) - before;
}

static void print_figures(__u64 cpu)
{
	unsigned int calls = 0;

	for (enum call_kind kind = 0; kind < NR_KINDS; kind++) {
		printf("%s %u\n", kind_names[kind], board->served[kind]);
		calls += board->served[kind];
	}
	printf("calls %u\nbursts %u\ncpu %llu\n", calls, plan.timed.nr_bursts, cpu / calls);
	if (board->nr_latencies)
		print_percentiles(find_percentiles(board->latencies, board->nr_latencies));
}

void measure_mix(void)
{
	__u64 cpu;

	plan_draw(&plan);
	exchange_prepare();
	board = shared_alloc(sizeof(*board) + plan.last_call * sizeof(*board->latencies));
	barrier = shared_barrier(workload.clients + 1);
	start_child(run_server, 0);
	await_ready();
	for (unsigned int i = 0; i < workload.clients; i++) {
		start_child(run_client, i);
		await_ready();
	}

	watch_part(&plan.warm_up);
	cpu = watch_part(&plan.timed);
	end_children();
	print_figures(cpu);
}
