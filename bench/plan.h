/* SPDX-License-Identifier: MIT */
#ifndef BENCH_PLAN_H
#define BENCH_PLAN_H

#include <linux/types.h>
#include <stdbool.h>

#define MAX_MESSAGE	20000

/* A thread computes through a gap shorter than this, and sleeps through the others. */
#define SHORT_GAP_NS	50000

enum cargo {
	CARGO_NONE,
	CARGO_NEW,	/* an object that the driver has not seen */
	CARGO_KNOWN,	/* the sender's object, which the receiver already holds */
	CARGO_RETURNED,	/* the sender's handle for the receiver's object */
	CARGO_FD,
};

/* A call or a reply. Its cargo is the last part of its size. */
struct message {
	unsigned int size;
	enum cargo cargo;
};

enum call_kind {
	KIND_PLAIN,
	KIND_ONEWAY,
	KIND_CALLED_BACK,	/* the server makes the next call before it replies */
	KIND_NESTED,		/* that next call */
};

struct planned_call {
	enum call_kind kind;
	unsigned int client;
	unsigned int gap_ns;	/* since the client's last call returned */
	unsigned int work;	/* the receiver's, in instructions */
	struct message request;
	struct message reply;
};

/*
 * By serial number: from 1 to workload.calls, and then each client's greeting, in which
 * it and the server get to know each other's object.
 */
extern struct planned_call *plan;

void plan_draw(void);
unsigned int plan_greeting(unsigned int client);

#endif
