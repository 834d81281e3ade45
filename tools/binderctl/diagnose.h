/* SPDX-License-Identifier: MIT */
/* Who waits for whom in a snapshot, and why. */
#ifndef DIAGNOSE_H
#define DIAGNOSE_H

#include "state.h"

enum cause {
	CAUSE_NONE,		/* a thread is at work on it, or is about to be */
	CAUSE_STOPPED,
	CAUSE_FROZEN,
	CAUSE_NO_LISTENER,
	CAUSE_POOL_EXHAUSTED,
	CAUSE_UNFREED_BUFFER,
	CAUSE_DEADLOCK,
};

/* A synchronous call, or all the oneway calls that one object has not read. */
struct wait {
	const struct call *call;	/* the oldest, if there are several */
	long long calls;
	const struct proc *caller;	/* NULL if it is gone or out of sight */
	const struct proc *server;

	struct wait *next;		/* the call for which the serving thread waits in turn */
	bool follows;			/* it is another's @next */
	bool doomed;			/* it can never be answered */

	enum cause cause;
	const struct proc **culprits;	/* one, or the ring of a deadlock */
	size_t culprit_count;
	const char *diagnosis;		/* printable, until text_release(); NULL with no cause */
};

/* Fills @waits with struct wait, oldest first. No chain of @next has a loop. */
void find_waits(const struct state *state, struct records *waits);
void free_waits(struct records *waits);

const char *cause_name(enum cause cause);
bool is_oneway(const struct wait *wait);

#endif
