// SPDX-License-Identifier: GPL-2.0
/*
 * Queueing work, waiting for it, and waking whoever waits.
 *
 * Work is for one thread, or for whichever thread of a proc is free. The latter
 * stays on the proc's queue until it is read, and any thread that reads may take it.
 *
 * No wake-up is lost, because each of these happens under proc->lock:
 *
 *  1. Whoever queues work wakes a reader: the thread that it is for, or an idle
 *     one, which is then "summoned", or else the pollers. Two kinds of work wake
 *     nobody, as they are read along with other work: a deferred result, and news
 *     of a node that is queued right behind other such news.
 *  2. A thread that ends its read without a call from the proc's queue wakes the
 *     next reader if work is left there. It may have been summoned for that work.
 *  3. A polling thread that leaves an ioctl with work to read wakes the pollers.
 *     Readiness is per thread, and its own commands may have made it ready.
 *
 * poll() leaves out one piece of work for each summoned thread, since a poller that came
 * for it would block in its read. A poller can still find its work gone, as on mainline:
 * a summoned thread takes a whole run of news, and any free thread that reads takes a call.
 */
#include <linux/poll.h>
#include <linux/sched/signal.h>

#include "binder_internal.h"
#include "driver/proc/spin.h"
#include "driver/proc/wait.h"

/* What poll() says. */
bool binder_is_ready(const struct binder_thread *thread)
{
	const struct binder_proc *proc = thread->proc;
	const struct list_head *entry;
	u32 coming = proc->nr_summoned;

	if (binder_has_work(thread, false))
		return true;
	if (!binder_is_free(thread))
		return false;
	list_for_each(entry, &proc->todo) {
		if (!coming--)
			return true;
	}
	return false;
}

/**
 * binder_wake_thread() - end a thread's wait in binder_wait()
 * @thread: which need not be waiting
 * @sync: the current task is about to wait itself
 *
 * An idle thread that is woken for no work stays on proc->idle until it runs. Otherwise
 * the first of several to run would find the pool used up, and ask for another thread.
 */
void binder_wake_thread(struct binder_thread *thread, bool sync)
{
	lockdep_assert_held(&thread->proc->lock);
	if (binder_thread_is_woken(thread) ||
	    atomic_xchg(&thread->wait_state, BINDER_RUNNING) == BINDER_SPINNING)
		return;

	binder_spin_note_wake(thread);
	/* Only through a wait queue can a module ask for a synchronous wake-up. */
	if (sync)
		wake_up_interruptible_sync(&thread->wait);
	else
		wake_up_process(thread->waiter.private);
}

/* Has a thread look at @proc's queue. Returns it, unless the job is left to pollers. */
struct binder_thread *binder_wake_proc(struct binder_proc *proc, bool sync)
{
	struct binder_thread *thread;

	lockdep_assert_held(&proc->lock);
	thread = list_first_entry_or_null(&proc->idle, struct binder_thread, idle);
	if (thread) {
		list_del_init(&thread->idle);
		thread->summoned = true;
		proc->nr_summoned++;
		binder_wake_thread(thread, sync);
	} else if (proc->has_pollers) {
		wake_up_interruptible_poll(&proc->poll_wait, EPOLLIN);
	}
	return thread;
}

/**
 * binder_queue_proc() - queue work for any thread that is free
 * @proc: under its lock
 * @work: on no queue
 * @sync: the current task is about to sleep
 *
 * Return: the thread that was woken, with no reference, or NULL if it is left to pollers.
 */
struct binder_thread *binder_queue_proc(struct binder_proc *proc, struct binder_work *work,
					bool sync)
{
	list_add_tail(&work->entry, &proc->todo);
	return binder_wake_proc(proc, sync);
}

/**
 * binder_queue_thread() - queue work for one thread, and wake it
 * @thread: alive, and under its proc's lock
 * @work: on no queue
 * @sync: the current task is about to sleep
 *
 * Return: whether @thread is in binder_wait(), and so will read it next.
 */
bool binder_queue_thread(struct binder_thread *thread, struct binder_work *work, bool sync)
{
	list_add_tail(&work->entry, &thread->todo);
	thread->urgent = true;
	if (!list_empty(&thread->idle))
		list_del_init(&thread->idle);
	binder_wake_thread(thread, sync);
	if (thread->looper & BINDER_LOOPER_WAITING)
		return true;
	if (thread->looper & BINDER_LOOPER_POLLS)
		wake_up_interruptible_poll(&thread->proc->poll_wait, EPOLLIN);
	return false;
}

static void sleep_for_work(struct binder_thread *thread)
{
	set_current_state(TASK_INTERRUPTIBLE | TASK_FREEZABLE);
	if (atomic_cmpxchg(&thread->wait_state, BINDER_SPINNING, BINDER_SLEEPING) != BINDER_RUNNING)
		binder_schedule_freezable();
	__set_current_state(TASK_RUNNING);
}

/**
 * binder_wait() - wait until binder_has_work()
 * @thread: the current one
 * @is_free: work on the proc's queue will do
 *
 * Context: holds proc->lock, and drops it while it waits.
 * Return: 0 or -EINTR.
 */
int binder_wait(struct binder_thread *thread, bool is_free)
	__must_hold(&thread->proc->lock)
{
	struct binder_proc *proc = thread->proc;

	while (!binder_has_work(thread, is_free)) {
		if (signal_pending(current))
			return -EINTR;
		if (is_free)
			list_add(&thread->idle, &proc->idle);
		/* An exec can hand this thread's pid to another task. */
		thread->waiter.private = current;
		thread->woken_at = 0;
		atomic_set(&thread->wait_state, BINDER_SPINNING);
		spin_unlock(&proc->lock);

		binder_spin(thread, is_free);
		if (!binder_thread_is_woken(thread))
			sleep_for_work(thread);

		spin_lock(&proc->lock);
		if (thread->summoned)
			proc->nr_summoned--;
		thread->summoned = false;
		if (!list_empty(&thread->idle))
			list_del_init(&thread->idle);
		if (!binder_thread_is_woken(thread))
			atomic_set(&thread->wait_state, BINDER_RUNNING);
		else if (thread->woken_at)
			binder_spin_measure_wake(thread);
	}
	return 0;
}
