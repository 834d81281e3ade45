// SPDX-License-Identifier: MIT
/*
 * Plays the plan: clients call one pooled server, and the first process watches.
 *
 * The work that a call asks for is ten times the call, and the gap before it costs a
 * timer and a sleep. Neither is the driver's. So the plan is also played dry, each client
 * keeping its gaps and doing the work itself, and the calls cost the difference.
 */
#include <err.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "bench.h"
#include "message.h"

#define POOL_THREADS	16

enum pass {
	PASS_WARM_UP,
	PASS_TIMED,
	PASS_DRY,
	NR_PASSES,
};

struct board {
	atomic_uint served;
	atomic_uint nr_latencies;
	__u32 latencies[];
};

static struct board *board;
static pthread_barrier_t *barrier;
static int device_fd;

/* An emulator runs these quickest. bench/profile leaves this function out by its name. */
static __attribute__((noipa)) void compute(unsigned int instructions)
{
	for (unsigned int turns = instructions / 100; turns; turns--)
		asm volatile(".rept 98; nop; .endr");
}

static void keep_gap(unsigned int gap_ns)
{
	if (gap_ns < SHORT_GAP_NS)
		compute(gap_ns);
	else
		usleep(gap_ns / NSEC_PER_USEC);
}

static void serve_call(struct player *player);

static void play_call(struct player *player, __u32 serial)
{
	send_request(player, serial);
	if (plan[serial].kind == KIND_CALLED_BACK)
		serve_call(player);
	if (plan[serial].kind == KIND_ONEWAY)
		ipc_await(&player->ipc, BR_TRANSACTION_COMPLETE, NULL);
	else
		take_answer(player, serial);
}

static void serve_call(struct player *player)
{
	const __u32 serial = take_request(player);

	compute(plan[serial].work);
	if (plan[serial].kind == KIND_CALLED_BACK)
		play_call(player, serial + 1);
	board->served++;
	if (plan[serial].kind != KIND_ONEWAY)
		send_answer(player, serial);
}

static void *pool_thread(void *unused)
{
	struct player player = { .ipc.fd = device_fd };

	ipc_queue(&player.ipc, BC_ENTER_LOOPER, NULL);
	for (;;)
		serve_call(&player);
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
	struct player player = { .ipc.fd = device_fd };

	ipc_queue(&player.ipc, BC_ENTER_LOOPER, NULL);
	errx(1, "callback %u missed the thread that waits for it", take_request(&player));
	return unused;
}

static void play_and_time(struct player *player, __u32 serial)
{
	const __u64 start = now_ns();

	play_call(player, serial);
	if (plan[serial].kind != KIND_ONEWAY)
		board->latencies[board->nr_latencies++] = now_ns() - start;
}

static void play_dry(__u32 serial)
{
	compute(plan[serial].work);
	if (plan[serial].kind == KIND_CALLED_BACK)
		play_dry(serial + 1);
	board->served++;
}

static void play_pass(struct player *player, unsigned int client, enum pass pass)
{
	pthread_barrier_wait(barrier);
	for (__u32 serial = 1; serial <= workload.calls; serial++) {
		if (plan[serial].client != client || plan[serial].kind == KIND_NESTED)
			continue;
		keep_gap(plan[serial].gap_ns);
		if (pass == PASS_DRY)
			play_dry(serial);
		else if (pass == PASS_TIMED && workload.latency)
			play_and_time(player, serial);
		else
			play_call(player, serial);
	}
	pthread_barrier_wait(barrier);
}

static void run_client(unsigned int client)
{
	struct player player = { .ipc.fd = ipc_open(workload.devices[0]) };

	device_fd = player.ipc.fd;
	start_thread(client_looper);
	prctl(PR_SET_TIMERSLACK, 1);
	play_call(&player, plan_greeting(client));
	announce_ready();
	for (enum pass pass = 0; pass < NR_PASSES; pass++)
		play_pass(&player, client, pass);
}

/* Oneway calls may still be on their way when the clients are done. */
static void await_served(void)
{
	for (int tries = 1000; tries; tries--) {
		usleep(10000);
		if (board->served == workload.calls)
			return;
	}
	errx(1, "%u calls were served, of %u", board->served, workload.calls);
}

/* Returns the CPU time that the server and all clients took, for each call. */
static double watch_pass(enum pass pass)
{
	const __u64 before = children_cpu_ns(1 + workload.clients);

	*messages_thorough = pass == PASS_WARM_UP;
	board->served = 0;
	pthread_barrier_wait(barrier);
	pthread_barrier_wait(barrier);
	await_served();
	return (double)(children_cpu_ns(1 + workload.clients) - before) / workload.calls;
}

void measure_mix(void)
{
	double cpu, dry;

	plan_draw();
	message_prepare();
	board = shared_alloc(sizeof(*board) + workload.calls * sizeof(*board->latencies));
	barrier = shared_barrier(workload.clients + 1);
	start_child(run_server, 0);
	await_ready();
	for (unsigned int i = 0; i < workload.clients; i++) {
		start_child(run_client, i);
		await_ready();
	}

	watch_pass(PASS_WARM_UP);
	announce_timing();
	cpu = watch_pass(PASS_TIMED);
	dry = watch_pass(PASS_DRY);
	end_children();
	printf("calls %u\ncpu %.0f\ndry %.0f\n", board->served, cpu - dry, dry);
	if (workload.latency)
		print_percentiles(find_percentiles(board->latencies, board->nr_latencies));
}
