// SPDX-License-Identifier: GPL-2.0
/* The life of a transaction and its buffer, and every way in which it ends. */
#include "binder_internal.h"
#include "binder_alloc.h"
#include "driver/base/account.h"
#include "driver/base/limits.h"
#include "driver/base/memory.h"
#include "driver/base/reason.h"
#include "driver/base/stats.h"
#include "driver/base/trace.h"
#include "driver/call/fd.h"
#include "driver/call/payload.h"
#include "driver/call/transaction.h"
#include "driver/object/node.h"
#include "driver/proc/map.h"
#include "driver/proc/pages.h"
#include "driver/proc/proc.h"
#include "driver/proc/thread.h"
#include "driver/proc/wait.h"
#include "driver/report/capture.h"
#include "driver/report/census.h"
#include "driver/report/report.h"

static enum binder_txn_kind kind_of(const struct binder_request *request)
{
	if (request->is_reply)
		return BINDER_REPLY;
	return request->sg.transaction_data.flags & TF_ONE_WAY ? BINDER_ONEWAY : BINDER_SYNC;
}

/* Starts a transaction from the current thread to nobody yet. */
void binder_txn_draft(struct binder_txn *draft, struct binder_thread *from,
		      const struct binder_request *request)
{
	const struct binder_transaction_data *tr = &request->sg.transaction_data;

	*draft = (struct binder_txn) {
		.work.type = BINDER_WORK_TXN,
		.users = REFCOUNT_INIT(1),
		.state = BINDER_TXN_DRAFT,
		.summary = {
			.id = from->extended_error.id,
			.kind = kind_of(request),
			.from = from->proc->who,
			.from_tid = from->tid,
			.handle = request->is_reply ? 0 : tr->target.handle,
			.data_size = min_t(u64, tr->data_size, U32_MAX),
			.offsets_size = min_t(u64, tr->offsets_size, U32_MAX),
		},
		.code = tr->code,
		.flags = tr->flags,
		.euid = current_euid(),
		.size = tr->data_size,
		.sent_at = get_jiffies_64(),
		.from = from,
	};
}

/* Replaces the draft at *@txn, which has a receiver, by a record that the receiver pays for. */
enum binder_reason binder_txn_allocate(struct binder_txn **txn)
{
	struct binder_proc *to = (*txn)->to;
	struct binder_txn *record;

	record = xchg(&to->spare_txn, NULL) ?:
		 binder_memory_get(&to->payer, BINDER_A_TXN, sizeof(*record));
	if (!record)
		return BINDER_NO_MEMORY;
	binder_stat_created(BINDER_STAT_TXN);
	*record = **txn;
	record->state = BINDER_TXN_NEW;
	*txn = record;
	return BINDER_OK;
}

void binder_txn_put(struct binder_txn *txn)
{
	struct binder_proc *to = txn->to;

	if (!refcount_dec_and_test(&txn->users))
		return;
	/* Only a reply can still have one. */
	if (unlikely(txn->call_error))
		binder_thread_free_result(txn->to_thread, txn->call_error);
	if (txn->to_thread)
		binder_thread_put(txn->to_thread);
	if (txn->state != BINDER_TXN_DRAFT) {
		binder_stat_destroyed(BINDER_STAT_TXN);
		if (!BINDER_MAX_SPARES || cmpxchg(&to->spare_txn, NULL, txn))
			binder_memory_put(&to->payer, BINDER_A_TXN, txn, sizeof(*txn));
	}
	if (to)
		binder_proc_put(to);
}

/* @call is answered and on no stack. Drops its caller, and the reference of an open call. */
void binder_txn_close_call(struct binder_txn *call)
{
	if (unlikely(call->call_error))
		binder_thread_free_result(call->from, call->call_error);
	call->call_error = NULL;
	binder_thread_put(call->from);
	call->from = NULL;
	binder_txn_put(call);
}

/*
 * An empty call takes 8 bytes of the mapping, but a whole struct binder_txn. So that a flood
 * of them cannot use up its victim's allowance, and then fill its cgroup, it is stopped short.
 */
static bool is_crowded(const struct binder_proc *proc, u32 buffers, int divisor)
{
	return proc->alloc.count >= buffers && binder_account_is_low(proc->payer.account, divisor);
}

static enum binder_reason reserve_oneway(struct binder_txn *txn)
{
	bool crowded = is_crowded(txn->to, BINDER_FEW_BUFFERS, BINDER_LOW_FOR_ONEWAY);
	enum binder_reason why;

	why = binder_alloc_reserve_oneway(&txn->to->alloc, &txn->range, txn->size,
					  txn->summary.from.pid, crowded);
	if (crowded && why == BINDER_NO_ONEWAY_SPACE)
		return BINDER_TOO_MANY_BUFFERS;
	if (!why)
		txn->is_spam = binder_census_is_spam(txn);
	return why;
}

/* Gets txn->size bytes of the receiver's mapping. */
enum binder_reason binder_txn_reserve(struct binder_txn *txn)
{
	struct binder_proc *to = txn->to;
	enum binder_reason why;

	spin_lock(&to->lock);
	if (to->dead)
		why = BINDER_TARGET_DEAD;
	else if (!to->mapped)
		why = BINDER_TARGET_UNMAPPED;
	else if (txn->summary.kind == BINDER_ONEWAY)
		why = reserve_oneway(txn);
	else if (is_crowded(to, 2 * BINDER_FEW_BUFFERS, BINDER_LOW_FOR_CALLS))
		why = BINDER_TOO_MANY_BUFFERS;
	else
		why = binder_alloc_reserve(&to->alloc, &txn->range, txn->size);
	spin_unlock(&to->lock);
	return why ?: binder_map_populate(txn);
}

/* The receiver has nothing more to do for @txn but, perhaps, to free the buffer. */
void binder_txn_retire(struct binder_txn *txn)
{
	struct binder_proc *to = txn->to;

	lockdep_assert_held(&to->lock);
	txn->state = BINDER_TXN_DONE;
	if (!--to->outstanding && to->frozen)
		wake_up_interruptible_all(&to->drained);
}

static void let_next_oneway_go(struct binder_node *node)
{
	struct binder_txn *next;

	next = list_first_entry_or_null(&node->oneway_todo, struct binder_txn, work.entry);
	if (!next) {
		node->oneway_out = false;
		return;
	}
	binder_txn_take(next);
	next->state = BINDER_TXN_QUEUED;
	next->is_oneway_out = true;
	binder_queue_proc(node->owner, &next->work, false);
}

static inline void leave_node(struct binder_txn *txn)
{
	lockdep_assert_held(&txn->to->lock);
	if (!txn->node)
		return;
	if (txn->is_oneway_out)
		let_next_oneway_go(txn->node);
	binder_node_unpin_locked(txn->node, BINDER_PIN_STRONG);
	txn->node = NULL;
}

/* Returns whether its pages are to be dropped, once the lock is released. */
static bool free_range(struct binder_txn *txn)
{
	lockdep_assert_held(&txn->to->lock);
	binder_alloc_free(&txn->to->alloc, &txn->range);
	return binder_pages_offer(txn->to, &txn->range);
}

static void release_buffer(struct binder_txn *txn)
{
	struct binder_proc *to = txn->to;
	bool drop = false;

	binder_payload_release(txn);
	if (txn->flags & TF_CLEAR_BUF)
		binder_map_wipe(txn);

	spin_lock(&to->lock);
	if (txn->range.size)
		drop = free_range(txn);
	leave_node(txn);
	spin_unlock(&to->lock);

	if (drop)
		binder_pages_drop(to, txn->range.offset, txn->range.size);
}

/**
 * binder_txn_release() - undo all that a transaction acquired, however far it got
 * @txn: on no queue; the caller gives up the buffer's reference
 */
void binder_txn_release(struct binder_txn *txn)
{
	if (txn->to)
		release_buffer(txn);
	binder_txn_put(txn);
}

/* BC_FREE_BUFFER. */
enum binder_reason binder_txn_free_buffer(struct binder_thread *thread, binder_uintptr_t address)
{
	struct binder_proc *proc = thread->proc;
	struct binder_txn *txn;
	bool plain, drop = false;

	spin_lock(&proc->lock);
	txn = binder_txn_of(binder_alloc_find(&proc->alloc, address - proc->map.start));
	if (!txn || !txn->delivered || binder_map_address(txn, 0) != address) {
		spin_unlock(&proc->lock);
		return BINDER_BAD_FREE;
	}
	txn->delivered = false;
	plain = !txn->payload.held && !(txn->flags & TF_CLEAR_BUF);
	if (plain)
		drop = free_range(txn);
	/* The next oneway call does not wait for this one's objects to be released. */
	leave_node(txn);
	spin_unlock(&proc->lock);

	trace_binder_transaction_buffer_release(txn);
	if (unlikely(drop))
		binder_pages_drop(proc, txn->range.offset, txn->range.size);
	if (plain) {
		binder_txn_put(txn);
	} else {
		binder_fd_close_arrays(txn, thread);
		binder_txn_release(txn);
	}
	return BINDER_OK;
}

/* Has @caller read an error in place of its reply. @txn is the call, or that reply. */
static void queue_call_error(struct binder_thread *caller, struct binder_txn *txn,
			     enum binder_reason why, u32 reply_id)
{
	struct binder_result *error = txn->call_error;

	txn->call_error = NULL;
	error->outcome = (struct binder_extended_error) {
		.id = reply_id,
		.command = binder_reasons[why].result,
		.param = binder_reasons[why].error,
	};
	binder_queue_thread(caller, &error->work, false);
}

/**
 * binder_txn_fail_call() - answer a synchronous call with an error
 * @call: retired, and on no stack but its caller's; its reference is consumed
 * @why: what the caller is told
 * @reply_id: of the reply that failed, for the caller's extended error, or 0
 *
 * A caller that has died could not answer the call that it was serving itself
 * while this one was open. So that one fails now, and so on down the chain.
 */
void binder_txn_fail_call(struct binder_txn *call, enum binder_reason why, u32 reply_id)
{
	for (;;) {
		struct binder_thread *caller = call->from;
		struct binder_txn *parent = call->parent;
		bool told;

		spin_lock(&caller->proc->lock);
		told = !caller->dead;
		if (told) {
			caller->stack = parent;
			queue_call_error(caller, call, why, reply_id);
		}
		spin_unlock(&caller->proc->lock);
		binder_txn_close_call(call);
		if (told || !parent)
			return;

		call = parent;
		why = BINDER_TARGET_DIED;
		reply_id = 0;
		binder_report_txn(call, why);
	}
}

/* Ends a transaction that was taken off its queue and will not be read. */
void binder_txn_abort(struct binder_txn *txn, enum binder_reason why)
{
	enum binder_txn_kind kind = txn->summary.kind;

	if (kind == BINDER_SYNC || why != BINDER_TARGET_DIED)
		binder_report_txn(txn, why);
	else
		binder_capture(txn, BINDER_CAPTURE_FAILED, why);

	spin_lock(&txn->to->lock);
	binder_txn_retire(txn);
	if (kind == BINDER_REPLY && !txn->to_thread->dead)
		queue_call_error(txn->to_thread, txn, why, 0);
	spin_unlock(&txn->to->lock);

	binder_txn_release(txn);
	if (kind == BINDER_SYNC)
		binder_txn_fail_call(txn, why, 0);
}
