// SPDX-License-Identifier: MIT
/*
 * Times calls. The first process only watches: it reads the clocks while every
 * client stands at a barrier, before the timed calls and after them.
 */
#include <err.h>
#include <pthread.h>
#include <sched.h>
#include <stdalign.h>
#include <stdatomic.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "bench.h"

#define BATCH		32	/* calls between two looks at the clock */
#define MAX_LATENCIES	500000
#define BYSTANDER_STEP	10000

struct board {
	__u64 deadline;
	atomic_ullong calls;		/* that were timed */
	atomic_ullong all_calls;
	struct percentiles latency;

	alignas(128) atomic_ullong bystander_steps;
};

struct reading {
	__u64 time;
	__u64 cpu;
	__u64 bystander_steps;
};

static const struct transport *transport;
static struct board *board;
static pthread_barrier_t *barrier;

/* A client's own. */
static __u64 *payload, serial;
static __u32 latencies[MAX_LATENCIES];
static size_t nr_latencies;

static void pin_to(int cpu)
{
	cpu_set_t set;

	if (!workload.pin)
		return;
	CPU_ZERO(&set);
	CPU_SET(cpu, &set);
	if (sched_setaffinity(0, sizeof(set), &set))
		err(1, "cannot run on CPU %d", cpu);
}

static void meet(void)
{
	pthread_barrier_wait(barrier);
}

static void call_once(bool thorough)
{
	payload_fill(payload, ++serial, thorough);
	if (workload.latency && nr_latencies < MAX_LATENCIES) {
		const __u64 start = now_ns();

		transport->call(payload);
		latencies[nr_latencies++] = now_ns() - start;
	} else {
		transport->call(payload);
	}
	if (workload.gap_us)
		usleep(workload.gap_us);
}

/* Makes one batch of calls or more, and returns how many calls that was. */
static __u64 call_until(__u64 deadline, bool thorough)
{
	const unsigned int batch = workload.oneway ? ONEWAY_BURST : BATCH;
	const __u64 first = serial;

	nr_latencies = 0;
	do {
		for (unsigned int i = 0; i < batch; i++)
			call_once(thorough);
	} while (now_ns() < deadline);
	return serial - first;
}

static void run_client(unsigned int device)
{
	pin_to(0);
	payload = payload_alloc();
	if (workload.latency)
		memset(latencies, 1, sizeof(latencies));	/* no page faults later */
	if (transport->connect)
		transport->connect(workload.devices[device]);
	call_until(0, true);
	call_until(now_ns() + workload.duration_ms * NSEC_PER_MSEC / 4, false);

	meet();
	meet();
	board->calls += call_until(board->deadline, false);
	meet();
	meet();

	if (workload.latency)
		board->latency = find_percentiles(latencies, nr_latencies);
	call_until(0, true);
	board->all_calls += serial;
	meet();
}

static void run_server(unsigned int device)
{
	pin_to(1);
	transport->serve(workload.devices[device]);
}

static void run_bystander(unsigned int index)
{
	(void)index;
	for (;;) {
		for (unsigned int i = 0; i < BYSTANDER_STEP; i++)
			asm volatile("");
		board->bystander_steps++;
	}
}

static void start_everyone(void)
{
	board = shared_alloc(sizeof(*board));
	barrier = shared_barrier(workload.nr_devices * workload.clients + 1);

	transport->prepare();
	for (unsigned int i = 0; i < workload.nr_devices; i++) {
		start_child(run_server, i);
		await_ready();
	}
	for (unsigned int i = 0; i < workload.nr_devices * workload.clients; i++)
		start_child(run_client, i % workload.nr_devices);
	for (unsigned int i = 0; i < workload.bystanders; i++)
		start_child(run_bystander, i);
}

static struct reading take_reading(void)
{
	/* The bystanders come after these. */
	const unsigned int callers = workload.nr_devices * (1 + workload.clients);

	return (struct reading) { now_ns(), children_cpu_ns(callers), board->bystander_steps };
}

static void print_figures(const struct reading *start, const struct reading *end)
{
	const double time = end->time - start->time, calls = board->calls;
	const double steps = end->bystander_steps - start->bystander_steps;

	printf("calls %llu\n", board->all_calls);
	printf("time %.0f\n", time / calls);
	printf("cpu %.0f\n", (end->cpu - start->cpu) / calls);
	if (workload.bystanders)
		printf("bystander %.0f\n", time * workload.bystanders / steps);
	if (workload.latency)
		print_percentiles(board->latency);
}

void measure_calls(const struct transport *chosen)
{
	struct reading start, end;

	transport = chosen;
	start_everyone();

	meet();
	announce_timing();
	start = take_reading();
	board->deadline = start.time + workload.duration_ms * NSEC_PER_MSEC;
	meet();

	meet();
	end = take_reading();
	meet();

	meet();
	end_children();
	print_figures(&start, &end);
}
