// SPDX-License-Identifier: GPL-2.0
/*
 * The BR_ stream: what a thread reads.
 *
 * Work leaves its queue only once it is in the reader's memory, so a bad read
 * buffer loses nothing. To that end it is written under proc->lock with page
 * faults off; if that fails, the lock is dropped to fault the page in.
 */
#include <linux/sched/signal.h>
#include <linux/uaccess.h>

#include "binder_internal.h"
#include "driver/base/reason.h"
#include "driver/base/stats.h"
#include "driver/base/trace.h"
#include "driver/call/fd.h"
#include "driver/call/return.h"
#include "driver/call/transaction.h"
#include "driver/object/node.h"
#include "driver/object/notice.h"
#include "driver/proc/map.h"
#include "driver/proc/priority.h"
#include "driver/proc/thread.h"
#include "driver/proc/wait.h"
#include "driver/report/capture.h"

/* A read goes on only while the largest return would fit, as clients expect. */
#define MAX_RETURN	(sizeof(u32) + sizeof(struct binder_transaction_data_secctx))
#define BATCH		64	/* returns for each hold of the lock */

struct reader {
	struct binder_thread *thread;
	u8 __user *next;
	u64 room;

	/* If the read ends in a call. A oneway one may be freed as soon as it is read. */
	bool called;
	bool took_shared_call;
	struct binder_wish wish;
	struct binder_txn *call;
};

/* What a step of a read leads to. */
enum step {
	GO_ON,
	STOP,		/* the thread has to act on this before it gets more */
	FAULT,
};

static __always_inline bool put_return(u8 __user *to, u32 code, const void *arg, size_t size)
{
	if (!user_write_access_begin(to, sizeof(code) + size))
		return false;
	unsafe_put_user(code, (u32 __user *)to, fault);
	if (size)
		unsafe_copy_to_user(to + sizeof(code), arg, size, fault);
	user_write_access_end();
	return true;
fault:
	user_write_access_end();
	return false;
}

/* Returns false if the reader's next page is not there to be written. */
static __always_inline bool copy_return(struct reader *reader, u32 code, const void *arg,
					size_t size)
{
	bool written;

	pagefault_disable();
	written = put_return(reader->next, code, arg, size);
	pagefault_enable();
	if (!written)
		return false;
	reader->next += sizeof(code) + size;
	reader->room -= sizeof(code) + size;
	return true;
}

static __always_inline void note_return(struct binder_thread *thread, u32 code)
{
	binder_traffic_count(thread->traffic.returns, code);
	trace_binder_return(code);
}

static __always_inline bool write_return(struct reader *reader, u32 code, const void *arg,
					 size_t size)
{
	if (!copy_return(reader, code, arg, size))
		return false;
	note_return(reader->thread, code);
	return true;
}

static enum step read_result(struct reader *reader, struct binder_work *work)
{
	struct binder_result *result = container_of(work, struct binder_result, work);

	if (!write_return(reader, result->outcome.command, NULL, 0))
		return FAULT;
	if (result->outcome.id)
		reader->thread->extended_error = result->outcome;
	list_del(&work->entry);
	binder_thread_recycle_result(reader->thread, result);
	return GO_ON;
}

static enum step read_node(struct reader *reader, struct binder_work *work)
{
	struct binder_node *node = container_of(work, struct binder_node, work);
	struct binder_ptr_cookie object = { node->ptr, node->cookie };
	u32 news = binder_node_news(node);

	do {
		if (news && !write_return(reader, news, &object, sizeof(object)))
			return FAULT;
		news = binder_node_told(node, news);
	} while (news);
	return GO_ON;
}

static enum step read_notice(struct reader *reader, struct binder_work *work)
{
	struct binder_frozen_state_info info;
	u32 code = binder_notice_peek(work, &info);
	bool written;

	if (code == BR_FROZEN_BINDER)
		written = write_return(reader, code, &info, sizeof(info));
	else
		written = write_return(reader, code, &info.cookie, sizeof(info.cookie));
	if (!written)
		return FAULT;
	binder_notice_sent(work);
	return code == BR_DEAD_BINDER || code == BR_FROZEN_BINDER ? STOP : GO_ON;
}

/* 0 once the opener has gone: a child can go on using its fd, and its pid may be reused. */
static pid_t caller_pid(const struct binder_thread *caller)
{
	pid_t pid = 0;

	/* If the thread is not dead here, binder_proc_release() has yet to call call_rcu(). */
	rcu_read_lock();
	if (!READ_ONCE(caller->dead) && pid_has_task(caller->proc->pid, PIDTYPE_TGID))
		pid = pid_vnr(caller->proc->pid);
	rcu_read_unlock();
	return pid;
}

/* from_kuid() would search the initial namespace's map too, which changes nothing. */
static uid_t uid_for_current(kuid_t uid)
{
	struct user_namespace *ns = current_user_ns();

	return ns == &init_user_ns ? __kuid_val(uid) : from_kuid(ns, uid);
}

static bool write_txn(struct reader *reader, const struct binder_txn *txn)
{
	const struct binder_summary *summary = &txn->summary;
	struct binder_transaction_data_secctx out = {
		.transaction_data = {
			.target.ptr = txn->node ? txn->node->ptr : 0,
			.cookie = txn->node ? txn->node->cookie : 0,
			.code = txn->code,
			.flags = txn->flags,
			.sender_euid = uid_for_current(txn->euid),
			.data_size = summary->data_size,
			.offsets_size = summary->offsets_size,
			.data.ptr.buffer = binder_map_address(txn, 0),
			.data.ptr.offsets = binder_map_address(txn, ALIGN(summary->data_size, 8)),
		},
		.secctx = binder_map_address(txn, txn->label_offset),
	};
	u32 code = summary->kind == BINDER_REPLY ? BR_REPLY : BR_TRANSACTION;
	bool copied;

	if (summary->kind == BINDER_SYNC)
		out.transaction_data.sender_pid = caller_pid(txn->from);
	if (txn->has_label) {
		code = BR_TRANSACTION_SEC_CTX;
		copied = copy_return(reader, code, &out, sizeof(out));
	} else {
		copied = copy_return(reader, code, &out, sizeof(out.transaction_data));
	}
	if (!copied)
		return false;
	/* Trace viewers depend on this order. */
	trace_binder_transaction_received(summary->id);
	note_return(reader->thread, code);
	return true;
}

/* Puts back a transaction that could not be read after all. */
static void requeue_txn(struct binder_thread *thread, struct binder_txn *txn)
{
	txn->state = BINDER_TXN_QUEUED;
	list_add(&txn->work.entry, txn->to_thread ? &thread->todo : &thread->proc->todo);
	if (txn->to_thread)
		thread->urgent = true;
}

/* Giving out fds can sleep and can fail, so it is done unlocked, on a transaction in hand. */
static enum step read_txn_with_fds(struct reader *reader, struct binder_txn *txn)
	__must_hold(&reader->thread->proc->lock)
{
	struct binder_proc *proc = reader->thread->proc;
	enum binder_reason why;
	bool written;

	spin_unlock(&proc->lock);
	why = binder_fd_reserve(txn);
	written = !why && write_txn(reader, txn);
	if (written)
		binder_fd_install(txn);
	else
		binder_fd_unreserve(txn);
	spin_lock(&proc->lock);
	if (written)
		return STOP;

	/* Files must not go back into a queue that binder_exit_mapping() has emptied of them. */
	if (!why && proc->mapped) {
		requeue_txn(reader->thread, txn);
		return FAULT;
	}
	spin_unlock(&proc->lock);
	binder_txn_abort(txn, why ?: BINDER_TARGET_UNMAPPED);
	spin_lock(&proc->lock);
	return GO_ON;
}

static enum step read_txn(struct reader *reader, struct binder_work *work)
	__must_hold(&reader->thread->proc->lock)
{
	struct binder_txn *txn = container_of(work, struct binder_txn, work);
	struct binder_thread *thread = reader->thread;
	enum step step = STOP;

	binder_txn_take(txn);
	if (txn->payload.nr_fds) {
		step = read_txn_with_fds(reader, txn);
	} else if (!write_txn(reader, txn)) {
		requeue_txn(thread, txn);
		step = FAULT;
	}
	if (step != STOP)
		return step;

	thread->peer = txn->summary.from_tid;
	reader->took_shared_call = !txn->to_thread;
	txn->delivered = true;
	if (txn->summary.kind == BINDER_REPLY) {
		binder_thread_recycle_result(thread, txn->call_error);
		txn->call_error = NULL;
	} else {
		reader->called = true;
		reader->wish = txn->wish;
	}
	if (txn->summary.kind == BINDER_ONEWAY)
		binder_capture(txn, BINDER_CAPTURE_TAKEN, BINDER_OK);
	if (txn->summary.kind == BINDER_SYNC) {
		txn->state = BINDER_TXN_SERVING;
		if (!txn->to_thread)
			WRITE_ONCE(txn->to_thread, binder_thread_get(thread));
		txn->below = thread->stack;
		thread->stack = txn;
		reader->call = txn;
	} else {
		binder_txn_retire(txn);
	}
	return STOP;
}

static enum step read_one(struct reader *reader, struct binder_work *work)
	__must_hold(&reader->thread->proc->lock)
{
	switch (work->type) {
	case BINDER_WORK_RESULT:
		return read_result(reader, work);
	case BINDER_WORK_TXN:
		return read_txn(reader, work);
	case BINDER_WORK_NODE:
		return read_node(reader, work);
	case BINDER_WORK_NOTICE:
		return read_notice(reader, work);
	}
	return STOP;
}

static struct binder_work *next_work(struct binder_thread *thread, bool is_free)
{
	struct list_head *queue = &thread->todo;

	if (list_empty(queue) && is_free)
		queue = &thread->proc->todo;
	return list_first_entry_or_null(queue, struct binder_work, entry);
}

/* A node's news is several returns, so there may be less than MAX_RETURN left by now. */
static bool fault_in_read_buffer(const struct reader *reader)
	__must_hold(&reader->thread->proc->lock)
{
	size_t size = min_t(u64, reader->room, MAX_RETURN);
	bool present;

	spin_unlock(&reader->thread->proc->lock);
	cond_resched();
	present = !clear_user(reader->next, size) && !fatal_signal_pending(current);
	spin_lock(&reader->thread->proc->lock);
	return present;
}

/* Reads until the queues are empty or the buffer is full. Returns 0 or -EFAULT. */
static int drain_queues(struct reader *reader, bool is_free)
{
	struct binder_work *work;
	unsigned int count = 0;

	while (reader->room >= MAX_RETURN && (work = next_work(reader->thread, is_free))) {
		enum step step = read_one(reader, work);

		if (step == STOP)
			break;
		if (step == FAULT && !fault_in_read_buffer(reader))
			return -EFAULT;
		if (++count % BATCH == 0)
			binder_relax(&reader->thread->proc->lock);
	}
	return 0;
}

static int await_work(struct binder_thread *thread, bool is_free, bool may_block)
	__must_hold(&thread->proc->lock)
{
	int err;

	if (is_free && unlikely(!binder_priority_is_idle(thread))) {
		spin_unlock(&thread->proc->lock);
		binder_priority_idle(thread);
		spin_lock(&thread->proc->lock);
	}
	trace_binder_wait_for_work(is_free, thread->stack, !list_empty(&thread->todo));
	if (binder_has_work(thread, is_free))
		return 0;
	/* TF_DEFER_COMPLETE only lets a read sleep, and this one cannot. */
	if (!may_block)
		return thread->defers_reply && !list_empty(&thread->todo) ? 0 : -EAGAIN;
	thread->looper |= BINDER_LOOPER_WAITING;
	err = binder_wait(thread, is_free);
	thread->looper &= ~BINDER_LOOPER_WAITING;
	return err;
}

/* The last idle thread to leave asks for another. */
static bool needs_thread(struct binder_thread *thread)
{
	struct binder_proc *proc = thread->proc;

	if (proc->spawns_done >= proc->max_threads || proc->spawns_requested ||
	    !list_empty(&proc->idle) || !binder_thread_is_looper(thread))
		return false;
	proc->spawns_requested++;
	return true;
}

/* In place of the BR_NOOP at @first, whose page a fork or reclaim may have taken since. */
static void ask_for_thread(struct binder_thread *thread, u32 __user *first)
{
	if (!put_user(BR_SPAWN_LOOPER, first)) {
		note_return(thread, BR_SPAWN_LOOPER);
		return;
	}
	spin_lock(&thread->proc->lock);
	thread->proc->spawns_requested = 0;
	spin_unlock(&thread->proc->lock);
}

/* Work can go to another thread, or come to nothing, between a wake-up and the read. */
static int read_work(struct reader *reader, bool may_block, bool fresh)
{
	struct binder_thread *thread = reader->thread;
	u8 __user *start = reader->next;
	int err;

	do {
		bool is_free = binder_is_free(thread);

		err = await_work(thread, is_free, may_block) ?: drain_queues(reader, is_free);
	} while (!err && fresh && reader->next == start && reader->room >= MAX_RETURN &&
		 !READ_ONCE(thread->must_return));

	/* Like read(2), report what was read and leave the error for next time. */
	return reader->next == start ? err : 0;
}

/**
 * binder_read() - wait for work and write it out
 * @thread: the current one
 * @bwr: read_consumed is advanced on success
 * @may_block: the file is not O_NONBLOCK
 *
 * Return: 0, -EINTR, -EAGAIN, -EFAULT, or -EINVAL if not even a BR_NOOP fits.
 */
int binder_read(struct binder_thread *thread, struct binder_write_read *bwr, bool may_block)
{
	u8 __user *buffer = u64_to_user_ptr(bwr->read_buffer);
	struct binder_proc *proc = thread->proc;
	bool fresh = !bwr->read_consumed;
	u64 consumed = bwr->read_consumed ?: sizeof(u32);
	struct reader reader = {
		.thread = thread,
		.next = buffer + consumed,
		.room = bwr->read_size - min(consumed, bwr->read_size),
	};
	bool spawns;
	int err;

	if (fresh && bwr->read_size < sizeof(u32))
		return -EINVAL;
	if (fresh && put_user(BR_NOOP, (u32 __user *)buffer))
		return -EFAULT;

	spin_lock(&proc->lock);
	err = read_work(&reader, may_block, fresh);
	spawns = !err && fresh && needs_thread(thread);
	/* Rule 2 of driver/proc/wait.c. */
	if (!reader.took_shared_call && !list_empty(&proc->todo))
		binder_wake_proc(proc, false);
	spin_unlock(&proc->lock);

	if (reader.called)
		binder_priority_inherit(thread, reader.wish, reader.call, spawns);
	else
		binder_priority_unboost(thread);
	if (spawns)
		ask_for_thread(thread, (u32 __user *)buffer);
	if (!err)
		bwr->read_consumed = reader.next - buffer;
	return err;
}
