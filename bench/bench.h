/* SPDX-License-Identifier: MIT */
/*
 * binder-bench runs one workload on whichever driver is loaded and prints its
 * figures. Whatever goes wrong, in any of its processes, ends it with a message.
 */
#ifndef BENCH_H
#define BENCH_H

#include <linux/types.h>
#include <pthread.h>
#include <semaphore.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <sys/types.h>

#define NSEC_PER_USEC	1000ULL
#define NSEC_PER_MSEC	1000000ULL
#define NSEC_PER_SEC	1000000000ULL

#define MAX_DEVICES	16
#define MAX_CLIENTS	64
#define MAX_BYSTANDERS	64
#define MAX_OBJECTS	50

/* A sender of oneway calls lets the receiver catch up after this many. */
#define ONEWAY_BURST	128

struct workload {
	char *const *devices;
	unsigned int nr_devices;	/* each has a server of its own */
	unsigned int clients;		/* of each server */
	unsigned int bystanders;
	unsigned int size;		/* of a call's payload; a reply is 8 bytes */
	unsigned int objects;		/* new ones in each call */
	unsigned int live;		/* handles that the server holds throughout */
	unsigned int gap_us;
	unsigned int duration_ms;
	unsigned int calls;		/* of a mix */
	unsigned int seed;
	unsigned int spoil_call;	/* counted from 1 */
	unsigned int spoil_byte;
	bool booting;			/* the mix of a boot, not that of apps in use */
	bool defer;			/* the server sets TF_DEFER_COMPLETE */
	bool fd;
	bool oneway;
	bool latency;
	bool pin;
};

/* What carries the calls. */
struct transport {
	/* Runs once, before any process is forked. */
	void (*prepare)(void);
	/* Calls announce_ready() when it can be reached, and never returns. */
	void (*serve)(const char *device);
	void (*connect)(const char *device);
	/* Sends @payload, which has room for objects behind it, and checks the answer. */
	void (*call)(__u64 *payload);
};

struct percentiles {
	__u32 median_ns;
	__u32 p99_ns;
};

/* main.c */
extern struct workload workload;

/* calls.c, streams.c */
extern const struct transport binder_transport, pipe_transport, socket_transport;
void hand_over_objects(unsigned int count);

/* payload.c */
__u64 *payload_alloc(void);
void payload_fill(__u64 *payload, __u64 serial, bool thorough);
__u64 payload_serial(const __u64 *payload);
__u64 payload_check(const __u64 *payload);

/* percentiles.c */
struct percentiles find_percentiles(__u32 *latencies, size_t count);
void print_percentiles(struct percentiles percentiles);

/* plan.c */
void print_plan(void);

/* process.c */
void *shared_alloc(size_t size);
sem_t *shared_semaphore(void);
pthread_barrier_t *shared_barrier(unsigned int count);
void start_child(void (*run)(unsigned int index), unsigned int index);
void start_thread(void *(*run)(void *));
void announce_ready(void);
void await_ready(void);
void announce_timing(void);
__u64 children_cpu_ns(unsigned int count);
void end_children(void);
__u64 now_ns(void);

/* timing.c, mix.c, life.c, first.c, memory.c */
void measure_calls(const struct transport *transport);
void measure_mix(void);
void measure_lives(void);
void measure_first_calls(void);
void measure_open_memory(void);
void measure_node_memory(void);

#endif
