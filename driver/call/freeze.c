// SPDX-License-Identifier: GPL-2.0
/*
 * BINDER_FREEZE: closing all of a process's procs to synchronous calls, so that
 * nobody is left waiting when userspace then stops it with the cgroup freezer.
 * They are frozen and thawed together, or not at all.
 */
#include <linux/sched/signal.h>

#include "binder_internal.h"
#include "driver/call/freeze.h"
#include "driver/object/notice.h"
#include "driver/proc/proc.h"
#include "driver/proc/thread.h"
#include "driver/report/report.h"

/* What holds for any proc of a process. The first two are the bits of sync_recv. */
enum finding {
	SYNC_CALL_REFUSED	= BIT(0),
	CALLS_UNDER_WAY		= BIT(1),
	ONEWAY_CALL_CAME	= BIT(2),
	IS_THAWED		= BIT(3),
	IS_FROZEN		= BIT(4),
};

/* Held while a process's procs are changed or judged together, and never while calls drain. */
static DEFINE_MUTEX(freeze_lock);

/* Puts @last, and returns the next proc of @pid, with a reference. NULL starts and ends a walk. */
static struct binder_proc *next_proc_of(struct pid *pid, struct binder_proc *last)
{
	u64 key = binder_proc_key(pid_nr(pid), last ? last->who.id + 1 : 0);
	struct binder_proc *proc;

	if (last)
		binder_proc_put(last);
	cond_resched();
	for (; (proc = binder_proc_next(&key, pid_nr(pid))) && proc->pid != pid; key++)
		binder_proc_put(proc);
	return proc;
}

/* Calls that it has made count too: their replies may bring callbacks. */
static bool has_calls_under_way(struct binder_proc *proc)
{
	struct binder_thread *thread;

	lockdep_assert_held(&proc->lock);
	binder_for_each_thread(thread, proc) {
		if (thread->stack)
			return true;
	}
	return proc->outstanding > 0;
}

/* Returns 0 if @pid has no proc. */
static unsigned int survey(struct pid *pid)
{
	struct binder_proc *proc = NULL;
	unsigned int found = 0;

	while ((proc = next_proc_of(pid, proc))) {
		spin_lock(&proc->lock);
		found |= (proc->frozen ? IS_FROZEN : IS_THAWED) |
			 (proc->sync_while_frozen ? SYNC_CALL_REFUSED : 0) |
			 (proc->oneway_while_frozen ? ONEWAY_CALL_CAME : 0) |
			 (has_calls_under_way(proc) ? CALLS_UNDER_WAY : 0);
		spin_unlock(&proc->lock);
	}
	return found;
}

enum change { FREEZE, THAW, GIVE_UP };

/* After a freeze that fails, BINDER_GET_FROZEN_INFO still tells what came meanwhile. */
static void change_all(struct pid *pid, enum change change)
{
	struct binder_proc *proc = NULL;

	lockdep_assert_held(&freeze_lock);
	while ((proc = next_proc_of(pid, proc))) {
		spin_lock(&proc->watch_lock);
		spin_lock(&proc->lock);
		proc->frozen = change == FREEZE;
		if (change != GIVE_UP) {
			proc->sync_while_frozen = false;
			proc->oneway_while_frozen = false;
		}
		spin_unlock(&proc->lock);
		spin_unlock(&proc->watch_lock);
		if (change != FREEZE)
			wake_up_interruptible_all(&proc->drained);
	}
}

static bool is_drained_or_thawed(struct binder_proc *proc)
{
	bool done;

	spin_lock(&proc->lock);
	done = !proc->outstanding || !proc->frozen;
	spin_unlock(&proc->lock);
	return done;
}

/* Waits for the calls of a process that has just been frozen, and thaws it if they go on. */
static int finish_freezing(struct pid *pid, u32 timeout_ms)
{
	long left = msecs_to_jiffies(timeout_ms);
	struct binder_proc *proc = NULL;
	int err;

	while ((proc = next_proc_of(pid, proc))) {
		if (left > 0)
			left = wait_event_interruptible_timeout(proc->drained,
								is_drained_or_thawed(proc), left);
	}
	err = min(left, 0L);

	mutex_lock(&freeze_lock);
	/* Another BINDER_FREEZE may have thawed it meanwhile. */
	if (!err && survey(pid) & (CALLS_UNDER_WAY | IS_THAWED))
		err = -EAGAIN;
	if (err)
		change_all(pid, GIVE_UP);
	mutex_unlock(&freeze_lock);
	return err;
}

static int freeze_or_thaw(struct binder_thread *caller, struct pid *pid,
			  const struct binder_freeze_info *info)
{
	/* Signal 0 sends nothing, and checks all that a real one would. */
	int err = survey(pid) ? kill_pid(pid, 0, 0) : -ESRCH;
	struct binder_proc *proc = NULL;

	if (err == -ESRCH)
		return binder_refuse_ioctl(caller, BINDER_NO_PROCESS);
	if (err)
		return binder_refuse_ioctl_with(caller, BINDER_FREEZE_DENIED, err);

	mutex_lock(&freeze_lock);
	change_all(pid, info->enable ? FREEZE : THAW);
	mutex_unlock(&freeze_lock);
	if (info->enable)
		err = finish_freezing(pid, info->timeout_ms);

	/* A watcher that registered during the wait was told "frozen", even if this failed. */
	while ((proc = next_proc_of(pid, proc)))
		binder_notify_freeze(proc, err ? BINDER_MISINFORMED_WATCHERS : BINDER_ALL_WATCHERS);
	return err == -EAGAIN ? binder_refuse_ioctl(caller, BINDER_FREEZE_BUSY) : err;
}

int binder_freeze(struct binder_thread *caller, const struct binder_freeze_info *info)
{
	struct pid *pid = find_get_pid(info->pid);
	int err = freeze_or_thaw(caller, pid, info);

	put_pid(pid);
	return err;
}

int binder_freeze_status(struct binder_thread *caller, struct binder_frozen_status_info *info)
{
	struct pid *pid = find_get_pid(info->pid);
	unsigned int found = survey(pid);

	put_pid(pid);
	info->sync_recv = found & (SYNC_CALL_REFUSED | CALLS_UNDER_WAY);
	info->async_recv = !!(found & ONEWAY_CALL_CAME);
	return found ? 0 : binder_refuse_ioctl(caller, BINDER_NO_PROCESS);
}
