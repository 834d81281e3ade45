/* SPDX-License-Identifier: MIT */
/*
 * Workers call each other without pause while a supervisor harms them. They all
 * share a ledger, by which a worker tells an error that it has earned from one
 * that it has not.
 */
#ifndef CHAOS_H
#define CHAOS_H

#include <signal.h>
#include <stdatomic.h>

#include "stress.h"

#define WORKERS 24
#define MAP_BYTES (128 << 10)
/* Far more than can be under way at once. */
#define CALL_IDS 1000000

/* Inherited, also across exec. */
enum {
	LEDGER_FD = 100,
	DEVICE_FD,	/* O_PATH, so that it outlasts the unmount */
};

/* Signals by which the supervisor has a worker do something to itself. */
#define ORDER_FORK	(SIGRTMIN + 0)
#define ORDER_EXEC	(SIGRTMIN + 1)
#define ORDER_UNMAP	(SIGRTMIN + 2)

enum call_code {
	CALL_REGISTER = 1,
	CALL_LOOK_UP,
	CALL_WORK,
};

/* A row of the manager's table, which travels with the worker's object. */
struct identity {
	__u32 slot;
	__u32 life;
};

enum tally {
	TALLY_REPLIES,
	TALLY_NESTED,
	TALLY_CALLBACKS,
	TALLY_ONEWAY,
	TALLY_FDS,
	TALLY_DEAD,
	TALLY_FROZEN,
	TALLY_NO_SPACE,
	TALLY_INTERRUPTED,
	TALLY_THREAD_EXITS,
	TALLY_REGISTRATIONS,
	TALLY_DEATHS,
	TALLIES
};

/* The place of one worker and of its successors. */
struct slot {
	atomic_int pid;
	atomic_uint life;	/* rises before the worker is done away with */
	atomic_uint registered;	/* the last life that the manager has heard of */
	atomic_uint rounds;	/* rises while its calls come to an end */
	atomic_uint freezes;	/* rises before each freeze and after each thaw */
	atomic_uint desertions;	/* rises before a thread exits that owes a reply */
	atomic_bool stopped;
	/* By receiver: the mark of the last oneway call accepted, and of the last served. */
	atomic_ullong sent[WORKERS];
	atomic_ullong served[WORKERS];
};

struct ledger {
	__u64 seed;
	atomic_bool managed;
	atomic_bool stop;
	atomic_uint next_id;
	atomic_ulong tallies[TALLIES];
	struct slot slots[WORKERS];
	atomic_uchar deliveries[CALL_IDS];
};

extern struct ledger *ledger;

/* A oneway call's mark is its stream, named by the lives of both ends, plus its place in it. */
static inline __u64 stream_of(__u32 sender_life, __u32 receiver_life)
{
	return (__u64)sender_life << 48 | (__u64)(__u16)receiver_life << 32;
}

static inline bool in_stream(__u64 mark, __u64 stream)
{
	return mark >> 32 == stream >> 32;
}

static inline __u64 mark_after(__u64 mark, __u64 stream)
{
	return (in_stream(mark, stream) ? mark : stream >> 32 << 32) + 1;
}

/* The start of each call and reply between workers. */
struct note {
	__u32 id;
	struct identity from;
	__u32 hops;	/* how many calls are to be nested in this one */
	__u64 mark;
	/* message_build() fills in the rest. */
	__u32 filler;
	__u32 objects;
	__u64 inode;
	__u64 checksum;
};

void message_init(struct dice *dice);
/* @handle is one that the sender holds. Only calls carry @fresh objects. */
void message_build(struct payload *payload, struct note note, struct dice *dice, __u32 handle,
		   bool fresh);
/* Fails unless @txn is as it was sent. Closes its fds, and toys with its handles in @out. */
struct note message_check(const struct binder_transaction_data *txn, struct commands *out);

void open_arena(struct device *device, int flags);
[[gnu::noreturn]] void manager_main(void);
[[gnu::noreturn]] void worker_main(__u32 slot);
[[gnu::noreturn]] void worker_exec(__u32 slot);

#endif
