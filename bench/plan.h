/* SPDX-License-Identifier: MIT */
#ifndef BENCH_PLAN_H
#define BENCH_PLAN_H

#include <linux/types.h>

enum call_kind {
	KIND_PLAIN,
	KIND_ONEWAY,
	KIND_OBJECTS,
	KIND_FD,
	KIND_NESTED,	/* the server calls the client back before it replies */
	NR_KINDS,
};

struct burst {
	__u64 due_ns;		/* from the start of its part */
	unsigned int client;
	unsigned int first_call;
	unsigned int nr_calls;
};

/* Some bursts in a row, and how many calls of each kind they have. */
struct part {
	struct burst *bursts;
	unsigned int nr_bursts;
	unsigned int calls[NR_KINDS];
};

struct planned_call {
	__u8 kind;
	__u8 client;
};

struct plan {
	struct part warm_up;
	struct part timed;
	struct planned_call *calls;	/* by serial number, which starts at 1 */
	unsigned int last_call;
};

void plan_draw(struct plan *plan);

#endif
