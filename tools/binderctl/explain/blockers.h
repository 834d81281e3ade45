/* SPDX-License-Identifier: MIT */
/* The calls of a snapshot that are waiting, and which of them waits for which. */
#ifndef EXPLAIN_BLOCKERS_H
#define EXPLAIN_BLOCKERS_H

#include <stdbool.h>

#include "base/records.h"
#include "state/state.h"

/* A synchronous call, or all the oneway calls that one object has not read. */
struct wait {
	const struct call *call;	/* the oldest, if there are several */
	long long calls;
	const struct proc *caller;	/* NULL if it is gone or out of sight */
	const struct proc *server;

	struct wait *next;		/* the call for which the serving thread waits in turn */
	bool follows;			/* it is another's @next */
	bool doomed;			/* it can never be answered */
	struct wait *blocker;		/* if so, a doomed call that would have to end first */

	const struct verdict *verdict;	/* NULL if there is no cause; see diagnose.h */
	const struct wait *visitor;	/* the start of the last walk that came by */
};

/* Fills @waits with struct wait, oldest first. No chain of @next has a loop. */
void find_blockers(const struct state *state, struct records *waits);

bool is_oneway(const struct wait *wait);

/* Whether it has waited long enough to say that something holds it up. */
bool is_overdue(const struct wait *wait);

#endif
