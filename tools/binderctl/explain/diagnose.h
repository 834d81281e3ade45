/* SPDX-License-Identifier: MIT */
/* Why the calls of a snapshot are waiting. */
#ifndef EXPLAIN_DIAGNOSE_H
#define EXPLAIN_DIAGNOSE_H

#include <stddef.h>

#include "base/records.h"
#include "explain/blockers.h"
#include "state/state.h"

/* Of a longer chain or ring, only this many are named; each waiting call would repeat them. */
#define MAX_NAMED	64

enum cause {
	CAUSE_STOPPED,
	CAUSE_FROZEN,
	CAUSE_NO_LISTENER,
	CAUSE_POOL_EXHAUSTED,
	CAUSE_UNFREED_BUFFER,
	CAUSE_DEADLOCK,
};

/* The cause of a wait. The calls that wait behind it share it. */
struct verdict {
	enum cause cause;
	char *diagnosis;		/* printable */
	size_t culprit_count;
	const struct proc *culprits[];	/* one, or the ring of a deadlock */
};

/* It owns its verdicts and their strings, and points into the state. */
struct diagnosis {
	struct records waits;		/* oldest first */
	struct records verdicts;	/* pointers */
};

void diagnose(const struct state *state, struct diagnosis *diagnosis);
void diagnosis_free(struct diagnosis *diagnosis);

/* The word for the cause, or NULL if there is none. */
const char *cause_of(const struct wait *wait);

#endif
