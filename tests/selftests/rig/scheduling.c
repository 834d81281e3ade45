// SPDX-License-Identifier: MIT
#include <linux/capability.h>
#include <sched.h>
#include <sys/syscall.h>

#include "scheduling.h"
#include "text.h"

static bool is_realtime(int policy)
{
	return policy == SCHED_FIFO || policy == SCHED_RR;
}

void set_priority(const struct actor *actor, int policy, int priority)
{
	const struct sched_param param = { is_realtime(policy) ? priority : 0 };

	if (sched_setscheduler(actor->tid, policy, &param) ||
	    (!is_realtime(policy) && setpriority(PRIO_PROCESS, actor->tid, priority)))
		fail("cannot set a priority: %m");
}

int nice_of(const struct actor *actor)
{
	return getpriority(PRIO_PROCESS, actor->tid);
}

const char *priority_of(const struct actor *actor)
{
	static const char *const names[] = { "nice", "fifo", "rr", "batch", "?", "idle" };
	const int policy = sched_getscheduler(actor->tid) & ~SCHED_RESET_ON_FORK;
	struct sched_param param;

	if (policy < 0 || policy >= ARRAY_LENGTH(names) || sched_getparam(actor->tid, &param))
		fail("cannot get a priority: %m");
	return text("%s %d", names[policy],
		    is_realtime(policy) ? param.sched_priority : nice_of(actor));
}

void limit_priority(struct actor *actor, rlim_t nice, rlim_t realtime)
{
	const struct __user_cap_header_struct version = { _LINUX_CAPABILITY_VERSION_3, 0 };
	struct __user_cap_data_struct *sets = shared(_LINUX_CAPABILITY_U32S_3 * sizeof(*sets));
	const binder_uintptr_t header = to_address(share(&version, sizeof(version)));

	if (prlimit(actor->pid, RLIMIT_NICE, &(struct rlimit){ nice, nice }, NULL) ||
	    prlimit(actor->pid, RLIMIT_RTPRIO, &(struct rlimit){ realtime, realtime }, NULL))
		fail("prlimit: %m");
	must(remote(actor, SYS_capget, header, to_address(sets)));
	sets[0].effective &= ~CAP_TO_MASK(CAP_SYS_NICE);
	sets[0].permitted &= ~CAP_TO_MASK(CAP_SYS_NICE);
	must(remote(actor, SYS_capset, header, to_address(sets)));
}

const char *priorities_in_call(struct actor *manager, struct actor *caller)
{
	const char *during;

	begin_read(manager);
	call(caller, 0, 0, NULL);
	if (!reads(manager, CODES(BR_TRANSACTION)))
		fail("no call");
	during = priority_of(manager);
	finish_call(manager, caller);
	return text("%s, then %s", during, priority_of(manager));
}
