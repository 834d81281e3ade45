/* SPDX-License-Identifier: MIT */
/* Setting and seeing the priorities of actors. */
#ifndef SCHEDULING_H
#define SCHEDULING_H

#include <sys/resource.h>

#include "protocol.h"

/* An object's flags. */
#define MINIMUM(policy, priority)								\
	(((policy) << FLAT_BINDER_FLAG_SCHED_POLICY_SHIFT & FLAT_BINDER_FLAG_SCHED_POLICY_MASK) | \
	 ((priority) & FLAT_BINDER_FLAG_PRIORITY_MASK))
#define NO_MINIMUM	MINIMUM(SCHED_OTHER, 19)
#define INHERIT_RT	FLAT_BINDER_FLAG_INHERIT_RT

/* @priority is the nice value, unless @policy is a real-time one, which leaves that as it is. */
void set_priority(const struct actor *actor, int policy, int priority);
int nice_of(const struct actor *actor);
/* Such as "nice -5" or "fifo 10". */
const char *priority_of(const struct actor *actor);
/* Takes CAP_SYS_NICE from a thread, and gives its process RLIMIT_NICE and RLIMIT_RTPRIO. */
void limit_priority(struct actor *actor, rlim_t nice, rlim_t realtime);
/* Returns the priority of the context manager during a call from @caller, and after it. */
const char *priorities_in_call(struct actor *manager, struct actor *caller);

#endif
