// SPDX-License-Identifier: GPL-2.0
/* The end of a thread, of a mapping and of a proc. None leaves anybody waiting. */
#include "binder_internal.h"
#include "binder_alloc.h"
#include "driver/base/limits.h"
#include "driver/call/exit.h"
#include "driver/call/transaction.h"
#include "driver/object/context.h"
#include "driver/object/node.h"
#include "driver/object/notice.h"
#include "driver/object/ref.h"
#include "driver/proc/pages.h"
#include "driver/proc/priority.h"
#include "driver/proc/proc.h"
#include "driver/proc/thread.h"
#include "driver/proc/wait.h"
#include "driver/report/report.h"

/* Disposes of the first work in a queue of @proc's that nobody will read. May drop the lock. */
static void drop_work(struct binder_proc *proc, struct binder_thread *thread,
		      struct binder_work *work)
	__must_hold(&proc->lock)
{
	struct binder_txn *txn = container_of(work, struct binder_txn, work);

	switch (work->type) {
	case BINDER_WORK_RESULT:
		list_del(&work->entry);
		binder_thread_recycle_result(thread,
					     container_of(work, struct binder_result, work));
		break;
	case BINDER_WORK_TXN:
		binder_txn_take(txn);
		spin_unlock(&proc->lock);
		binder_txn_abort(txn, BINDER_TARGET_DIED);
		spin_lock(&proc->lock);
		break;
	case BINDER_WORK_NODE:
	case BINDER_WORK_NOTICE:
		/* These concern the whole proc, so another thread can have them. */
		if (proc->dead && work->type == BINDER_WORK_NOTICE) {
			binder_notice_discard(work);
			break;
		}
		list_del_init(&work->entry);
		if (!proc->dead)
			binder_queue_proc(proc, work, false);
		break;
	}
}

static void drop_queue(struct binder_proc *proc, struct binder_thread *thread,
		       struct list_head *queue)
{
	lockdep_assert_held(&proc->lock);
	while (!list_empty(queue)) {
		drop_work(proc, thread, list_first_entry(queue, struct binder_work, entry));
		binder_relax(&proc->lock);
	}
}

/* The proc owes no reply to these any more, and so can be frozen. */
static void retire_served_calls(struct binder_thread *thread)
{
	while (thread->stack) {
		struct binder_txn *call = thread->stack;

		if (call->from == thread) {
			thread->stack = call->parent;
		} else {
			thread->stack = call->below;
			binder_txn_retire(call);
		}
	}
}

/*
 * Of the calls that the thread was serving, only one that is innermost can fail
 * now. The others fail as the calls that it made from them are answered.
 */
static void end_thread_and_unlock(struct binder_thread *thread)
	__releases(&thread->proc->lock)
{
	struct binder_txn *call = binder_thread_serving(thread);
	struct binder_proc *proc = thread->proc;

	binder_thread_unlink(thread);
	retire_served_calls(thread);
	drop_queue(proc, thread, &thread->todo);
	spin_unlock(&proc->lock);

	if (call) {
		binder_report_txn(call, BINDER_TARGET_DIED);
		binder_txn_fail_call(call, BINDER_TARGET_DIED, 0);
	}
	binder_thread_put(thread);
}

/* BINDER_THREAD_EXIT. The task lives on, so it repays any priority that it was lent. */
void binder_exit_thread(struct binder_thread *thread)
{
	binder_priority_leave(thread);
	spin_lock(&thread->proc->lock);
	end_thread_and_unlock(thread);
}

/* Returns the first thread from @tid on whose task has ended, or NULL. */
static struct binder_thread *next_stale_thread(struct binder_proc *proc, pid_t tid)
{
	struct binder_thread *thread;

	while ((thread = binder_thread_find_from(proc, tid)) &&
	       pid_has_task(thread->pid, PIDTYPE_PID))
		tid = thread->tid + 1;
	return thread;
}

/*
 * Makes way for the current task's thread. Tasks can end without BINDER_THREAD_EXIT,
 * so an earlier one may have had the same tid, and many may have used up the limit.
 */
void binder_exit_stale_threads(struct binder_proc *proc)
{
	struct binder_thread *thread;
	bool at_limit;
	pid_t tid = 0;

	spin_lock(&proc->lock);
	at_limit = proc->nr_threads >= BINDER_MAX_THREADS;
	thread = binder_thread_find_from(proc, current->pid);
	if (thread && thread->tid == current->pid) {
		end_thread_and_unlock(thread);
		spin_lock(&proc->lock);
	}
	while (at_limit && (thread = next_stale_thread(proc, tid))) {
		tid = thread->tid;
		end_thread_and_unlock(thread);
		cond_resched();
		spin_lock(&proc->lock);
	}
	spin_unlock(&proc->lock);
}

/**
 * binder_exit_mapping() - a proc's mapping has gone, so it can receive no more
 * @proc: still open
 *
 * Unread files can include this very one, directly or inside a socket, and then it would
 * never be released. Nothing is queued without a mapping, so dropping them here breaks the
 * cycle, unless one of them holds the mapping too, as vhost does.
 */
void binder_exit_mapping(struct binder_proc *proc)
{
	struct binder_txn *txn;
	u32 offset = 0;

	spin_lock(&proc->lock);
	proc->mapped = false;
	while (atomic_read(&proc->fds_in_flight) &&
	       (txn = binder_txn_of(binder_alloc_find(&proc->alloc, offset)))) {
		offset = txn->range.offset + txn->range.size;
		if (binder_txn_is_unread(txn) && txn->payload.nr_fds) {
			binder_txn_take(txn);
			spin_unlock(&proc->lock);
			binder_txn_abort(txn, BINDER_TARGET_DIED);
			spin_lock(&proc->lock);
		}
		binder_relax(&proc->lock);
	}
	spin_unlock(&proc->lock);
}

/* Those that a sender is still filling are the sender's to release. */
static void free_delivered_buffers(struct binder_proc *proc)
	__must_hold(&proc->lock)
{
	struct binder_txn *txn;
	u32 offset = 0;

	while ((txn = binder_txn_of(binder_alloc_find(&proc->alloc, offset)))) {
		offset = txn->range.offset + txn->range.size;
		if (txn->delivered) {
			txn->delivered = false;
			spin_unlock(&proc->lock);
			binder_txn_release(txn);
			spin_lock(&proc->lock);
		}
		binder_relax(&proc->lock);
	}
}

/**
 * binder_exit_proc() - fail a proc's calls, tell its peers, and let go of all that it holds
 * @proc: its file is released, so none of its threads is in the driver; the caller then puts it
 */
void binder_exit_proc(struct binder_proc *proc)
{
	struct binder_thread *thread;

	binder_proc_unlist(proc);
	binder_context_resign(proc);

	spin_lock(&proc->refs_lock);
	spin_lock(&proc->lock);
	WRITE_ONCE(proc->dead, true);
	spin_unlock(&proc->lock);
	spin_unlock(&proc->refs_lock);

	spin_lock(&proc->lock);
	while ((thread = binder_thread_find_from(proc, 0))) {
		end_thread_and_unlock(thread);
		cond_resched();
		spin_lock(&proc->lock);
	}
	/* In this order, since each oneway call that goes lets the next into the queue. */
	free_delivered_buffers(proc);
	drop_queue(proc, NULL, &proc->todo);
	spin_unlock(&proc->lock);

	binder_node_orphan_all(proc);
	binder_notify_death(proc);
	binder_ref_drop_all(proc);
	binder_notice_drop_unacked(proc);
	binder_pages_drop(proc, 0, proc->map.nr_pages << PAGE_SHIFT);
}
