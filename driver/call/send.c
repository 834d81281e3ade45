// SPDX-License-Identifier: GPL-2.0
/*
 * Sending: route a call or a reply, fill its buffer, and hand it over.
 *
 * Queueing a transaction gives it away. It may be read, answered and freed before
 * the sender has even dropped the lock.
 */
#include <linux/module.h>
#include <linux/pid_namespace.h>

#include "binder_internal.h"
#include "driver/base/limits.h"
#include "driver/base/reason.h"
#include "driver/base/stats.h"
#include "driver/base/trace.h"
#include "driver/call/payload.h"
#include "driver/call/send.h"
#include "driver/call/transaction.h"
#include "driver/object/context.h"
#include "driver/object/node.h"
#include "driver/object/ref.h"
#include "driver/proc/map.h"
#include "driver/proc/priority.h"
#include "driver/proc/proc.h"
#include "driver/proc/thread.h"
#include "driver/proc/wait.h"
#include "driver/report/capture.h"
#include "driver/report/report.h"

/* libbinder fails such a call before Android 14, and a container may hold any Android. */
static bool pending_frozen;
module_param(pending_frozen, bool, 0644);
MODULE_PARM_DESC(pending_frozen,
		 "Return BR_TRANSACTION_PENDING_FROZEN to senders in containers too (default: N)");

static enum binder_reason find_target(struct binder_txn *txn)
{
	struct binder_proc *proc = txn->from->proc;
	u32 handle = txn->summary.handle;
	enum binder_reason why;

	if (handle) {
		why = binder_ref_pin_node(proc, handle, true, &txn->node);
		if (why)
			return why;
	} else {
		txn->node = binder_context_pin_manager(proc->context, true);
		if (!txn->node)
			return BINDER_NO_MANAGER;
	}
	txn->summary.to = txn->node->owner->who;
	txn->summary.node = txn->node->id;
	txn->accepts_fds = txn->node->flags & FLAT_BINDER_FLAG_ACCEPTS_FDS;
	txn->to = binder_proc_tryget(txn->node->owner);
	if (!txn->to) {
		binder_node_unpin(txn->node, BINDER_PIN_STRONG);
		txn->node = NULL;
		return BINDER_TARGET_DEAD;
	}

	if (!handle && txn->to->pid == proc->pid)
		return BINDER_CALL_TO_SELF;
	if (READ_ONCE(txn->to->dead))
		return BINDER_TARGET_DEAD;
	if (BINDER_LSM_HOOKS && security_binder_transaction(proc->cred, txn->to->cred) < 0)
		return BINDER_DENIED;
	return BINDER_OK;
}

/* A thread makes one call at a time, and reads its reply before the next. */
static enum binder_reason check_turn(struct binder_txn *txn)
{
	struct binder_thread *thread = txn->from;
	enum binder_reason why = BINDER_OK;
	struct binder_work *unread;

	spin_lock(&thread->proc->lock);
	unread = list_first_entry_or_null(&thread->todo, struct binder_work, entry);
	txn->parent = binder_thread_serving(thread);
	if (unread && unread->type == BINDER_WORK_TXN)
		why = BINDER_UNREAD_WORK;
	else if (thread->stack != txn->parent)
		why = BINDER_CALL_IN_PROGRESS;
	spin_unlock(&thread->proc->lock);
	return why;
}

/* A call into a process that is waiting further up the chain goes to the waiting thread. */
static enum binder_reason route_nested(struct binder_txn *txn)
{
	const struct binder_txn *call = txn->parent;

	txn->depth = call ? call->depth + 1 : 1;
	if (txn->depth > BINDER_MAX_DEPTH)
		return BINDER_TOO_DEEP;
	while (call && (call->from->proc != txn->to || READ_ONCE(call->from->dead)))
		call = call->parent;
	if (call)
		txn->to_thread = binder_thread_get(call->from);
	return BINDER_OK;
}

static enum binder_reason route_call(struct binder_txn *txn)
{
	enum binder_reason why = find_target(txn);

	if (why)
		return why;
	binder_priority_choose(txn);
	if (txn->summary.kind == BINDER_ONEWAY)
		return binder_thread_reserve_results(txn->from, 1);
	return check_turn(txn) ?: route_nested(txn) ?: binder_thread_reserve_results(txn->from, 2);
}

static enum binder_reason route_reply(struct binder_txn *txn, const struct binder_txn *call)
{
	if (!call)
		return BINDER_NO_CALL;
	txn->answers = (struct binder_question) {
		.id = call->summary.id,
		.node = call->summary.node,
		.code = call->code,
		.flags = call->flags,
	};
	txn->summary.to = call->from->proc->who;
	txn->to = binder_proc_tryget(call->from->proc);
	if (!txn->to)
		return BINDER_CALLER_DEAD;
	txn->to_thread = binder_thread_get(call->from);
	txn->accepts_fds = call->flags & TF_ACCEPT_FDS;
	if (READ_ONCE(call->from->dead))
		return BINDER_CALLER_DEAD;
	return binder_thread_reserve_results(txn->from, 1);
}

/* Adds a part of a buffer to *@size. Returns false if the sum would overflow. */
static bool add_part(u64 *size, u64 part)
{
	if (part > U64_MAX - 7 - *size)
		return false;
	*size += ALIGN(part, 8);
	return true;
}

/* Even an empty buffer takes room, so that it has an address of its own. */
static enum binder_reason measure_buffer(struct binder_txn *txn,
					 const struct binder_request *request, u32 label_size)
{
	const struct binder_transaction_data *tr = &request->sg.transaction_data;
	u64 size = 0;

	if (!add_part(&size, tr->data_size) || !add_part(&size, tr->offsets_size) ||
	    !add_part(&size, request->sg.buffers_size))
		return BINDER_BAD_SIZE;
	txn->label_offset = size;
	if (!add_part(&size, label_size))
		return BINDER_BAD_SIZE;
	txn->size = size ?: 8;
	return BINDER_OK;
}

static enum binder_reason fill_buffer(struct binder_txn *txn, const struct binder_request *request,
				      u32 label_size)
{
	bool captures = binder_is_capturing();
	enum binder_reason why;

	trace_binder_transaction(txn);
	why = measure_buffer(txn, request, label_size) ?: binder_txn_reserve(txn);
	if (why)
		return why;
	trace_binder_transaction_alloc_buf(txn);
	/* Blocks leave gaps, through which a capture would see what earlier buffers held. */
	if (captures && request->sg.buffers_size)
		binder_map_wipe(txn);
	why = binder_payload_copy(txn, request);
	if (captures && !why)
		binder_capture(txn, BINDER_CAPTURE_SENT, BINDER_OK);
	return why;
}

/* Where no security module labels processes, a node that asks for labels gets none. */
static enum binder_reason fill_call(struct binder_txn *txn, const struct binder_request *request)
{
	struct binder_label label;
	enum binder_reason why;
	u32 secid = 0;

	if (txn->node->flags & FLAT_BINDER_FLAG_TXN_SECURITY_CTX)
		secid = binder_label_id(txn->from->proc->cred);
	if (!secid)
		return fill_buffer(txn, request, 0);

	if (!binder_label_get(secid, &label))
		return BINDER_NO_LABEL;
	txn->has_label = true;
	why = fill_buffer(txn, request, label.len + 1) ?:
	      binder_map_write(txn, txn->label_offset, label.context, label.len) ?:
	      binder_map_write(txn, txn->label_offset + label.len, "", 1);
	binder_label_put(&label);
	return why;
}

static inline struct binder_result *queue_result(struct binder_thread *thread, u32 code,
						 bool deferred)
{
	struct binder_result *result = binder_thread_take_result(thread);

	result->outcome.command = code;
	if (deferred)
		binder_queue_deferred(thread, &result->work);
	else
		binder_queue_thread(thread, &result->work, false);
	return result;
}

/* Answers a send that failed, with no memory needed. No command runs until @code is read. */
static void stop_stream_with(struct binder_thread *thread, u32 code)
{
	spin_lock(&thread->proc->lock);
	thread->last_result.outcome.command = code;
	binder_queue_thread(thread, &thread->last_result.work, false);
	spin_unlock(&thread->proc->lock);
}

/* Counts @txn in, if its receiver can still have it. */
static inline enum binder_reason admit_txn(struct binder_txn *txn)
{
	enum binder_txn_kind kind = txn->summary.kind;
	struct binder_proc *to = txn->to;

	lockdep_assert_held(&to->lock);
	if (to->dead || (txn->to_thread && txn->to_thread->dead))
		return kind == BINDER_REPLY ? BINDER_CALLER_DEAD : BINDER_TARGET_DIED;
	if (!to->mapped)
		return BINDER_TARGET_UNMAPPED;
	if (to->frozen && kind == BINDER_SYNC) {
		to->sync_while_frozen = true;
		return BINDER_TARGET_FROZEN;
	}
	to->outstanding++;
	txn->state = BINDER_TXN_QUEUED;
	return BINDER_OK;
}

/*
 * Returns the thread that it woke, if that one is to be boosted, with a reference. Such a
 * thread is given the call. If it took an earlier one it would lose the boost, and leave
 * this call to a thread that may get no CPU.
 */
static inline struct binder_thread *queue_call(struct binder_txn *txn)
{
	bool boosts = txn->wish.priority.rt_priority && current->rt_priority;
	struct binder_thread *server = txn->to_thread;
	bool sync = txn->summary.kind == BINDER_SYNC;

	if (boosts && !server && !list_empty(&txn->to->idle)) {
		server = list_first_entry(&txn->to->idle, struct binder_thread, idle);
		WRITE_ONCE(txn->to_thread, binder_thread_get(server));
	}
	if (!server)
		server = binder_queue_proc(txn->to, &txn->work, sync);
	else if (!binder_queue_thread(server, &txn->work, sync))
		server = NULL;
	if (server && sync)
		txn->from->peer = server->tid;
	if (!server || !boosts)
		return NULL;
	WRITE_ONCE(server->boost_offered, true);
	return binder_thread_get(server);
}

static inline void unlock_and_boost(const struct binder_txn *txn, struct binder_thread *woken)
	__releases(&txn->to->lock)
{
	struct binder_priority priority = txn->wish.priority;

	spin_unlock(&txn->to->lock);
	if (woken) {
		binder_priority_boost(woken, priority);
		binder_thread_put(woken);
	}
}

/* The acknowledgment goes first, since the reply can come at any moment. */
static enum binder_reason deliver_sync(struct binder_txn *txn)
{
	struct binder_thread *thread = txn->from, *woken = NULL;
	struct binder_result *result;
	enum binder_reason why;

	spin_lock(&thread->proc->lock);
	thread->last_sent = txn->summary;
	thread->stack = txn;
	result = queue_result(thread, BR_TRANSACTION_COMPLETE, true);
	spin_unlock(&thread->proc->lock);

	spin_lock(&txn->to->lock);
	why = admit_txn(txn);
	if (!why) {
		refcount_set(&txn->users, 2);
		binder_thread_get(thread);
		txn->call_error = binder_thread_take_result(thread);
		woken = queue_call(txn);
	}
	unlock_and_boost(txn, woken);
	if (!why)
		return BINDER_OK;

	spin_lock(&thread->proc->lock);
	thread->stack = txn->parent;
	list_del(&result->work.entry);
	binder_thread_recycle_result(thread, result);
	spin_unlock(&thread->proc->lock);
	return why;
}

/* Takes the call that @txn makes pointless off its node's queue, if there is one. */
static struct binder_txn *take_outdated(const struct binder_txn *txn)
{
	unsigned int seen = 0;
	struct binder_txn *old;

	if (!(txn->flags & TF_UPDATE_TXN) || !txn->to->frozen)
		return NULL;
	list_for_each_entry(old, &txn->node->oneway_todo, work.entry) {
		if (old->code == txn->code && old->flags == txn->flags &&
		    old->summary.from.pid == txn->summary.from.pid) {
			binder_txn_take(old);
			binder_txn_retire(old);
			return old;
		}
		if (++seen == BINDER_MAX_SCAN)
			break;
	}
	return NULL;
}

static bool hides_freezing_from_current(void)
{
	return task_active_pid_ns(current) != &init_pid_ns && !READ_ONCE(pending_frozen);
}

/* What there is to say about a oneway call although it is accepted. */
static enum binder_reason caveat_of(struct binder_txn *txn)
{
	bool frozen = txn->to->frozen;

	txn->hides_freezing = frozen && hides_freezing_from_current();
	if (frozen && !txn->hides_freezing)
		return BINDER_HELD_FROZEN;
	if (txn->is_spam && READ_ONCE(txn->from->proc->wants_spam_reports))
		return BINDER_ONEWAY_SPAM;
	return frozen ? BINDER_HELD_FROZEN : BINDER_OK;
}

static enum binder_reason deliver_oneway(struct binder_txn *txn)
{
	struct binder_thread *thread = txn->from, *woken = NULL;
	struct binder_summary summary = txn->summary;
	struct binder_proc *to = txn->to;
	struct binder_txn *outdated = NULL;
	enum binder_reason why, caveat;
	u32 result;

	spin_lock(&to->lock);
	why = admit_txn(txn);
	if (why) {
		spin_unlock(&to->lock);
		return why;
	}
	caveat = caveat_of(txn);
	result = binder_txn_result(txn, caveat);
	if (caveat)
		refcount_inc(&txn->users);
	if (to->frozen)
		to->oneway_while_frozen = true;
	txn->from = NULL;
	if (txn->node->oneway_out) {
		outdated = take_outdated(txn);
		txn->state = BINDER_TXN_HELD;
		txn->node->nr_oneway_held++;
		list_add_tail(&txn->work.entry, &txn->node->oneway_todo);
	} else {
		txn->node->oneway_out = true;
		txn->is_oneway_out = true;
		woken = queue_call(txn);
	}
	unlock_and_boost(txn, woken);

	if (outdated)
		binder_txn_release(outdated);
	if (caveat) {
		binder_report_txn(txn, caveat);
		binder_txn_put(txn);
	}
	spin_lock(&thread->proc->lock);
	thread->last_sent = summary;
	queue_result(thread, result, false);
	spin_unlock(&thread->proc->lock);
	return BINDER_OK;
}

/* The acknowledgment goes first, since the caller can call back at any moment. */
static enum binder_reason deliver_reply(struct binder_txn *txn, struct binder_txn *call)
{
	struct binder_thread *thread = txn->from, *caller = call->from;
	struct binder_result *result;
	enum binder_reason why;

	spin_lock(&thread->proc->lock);
	thread->last_sent = txn->summary;
	result = queue_result(thread, BR_TRANSACTION_COMPLETE, txn->flags & TF_DEFER_COMPLETE);
	thread->defers_reply = txn->flags & TF_DEFER_COMPLETE;
	spin_unlock(&thread->proc->lock);

	spin_lock(&caller->proc->lock);
	why = admit_txn(txn);
	if (!why) {
		caller->stack = call->parent;
		swap(txn->call_error, call->call_error);
		txn->from = NULL;
		binder_queue_thread(caller, &txn->work, true);
	}
	spin_unlock(&caller->proc->lock);
	if (!why)
		return BINDER_OK;

	spin_lock(&thread->proc->lock);
	list_del(&result->work.entry);
	binder_thread_recycle_result(thread, result);
	spin_unlock(&thread->proc->lock);
	return why;
}

static void discard_txn(struct binder_txn *txn, enum binder_reason why)
{
	binder_report_txn(txn, why);
	binder_txn_release(txn);
}

static void fail_send(struct binder_thread *thread, enum binder_reason why)
{
	thread->extended_error.command = binder_reasons[why].result;
	thread->extended_error.param = binder_reasons[why].error;
	stop_stream_with(thread, binder_reasons[why].result);
}

/* The transaction takes its reference to the receiver along, so the sender needs its own. */
static enum binder_reason deliver_call(struct binder_txn *txn)
{
	struct binder_proc *to = binder_proc_get(txn->to);
	enum binder_reason why;

	why = txn->summary.kind == BINDER_SYNC ? deliver_sync(txn) : deliver_oneway(txn);
	binder_proc_put(to);
	return why;
}

static void send_call(struct binder_txn *txn, const struct binder_request *request)
{
	struct binder_thread *thread = txn->from;
	enum binder_reason why;

	why = route_call(txn) ?: binder_txn_allocate(&txn);
	if (!why)
		why = fill_call(txn, request) ?: deliver_call(txn);
	if (why) {
		discard_txn(txn, why);
		fail_send(thread, why);
	}
}

static struct binder_txn *pop_call(struct binder_thread *thread)
{
	struct binder_txn *call;

	spin_lock(&thread->proc->lock);
	call = binder_thread_serving(thread);
	if (call) {
		thread->stack = call->below;
		binder_txn_retire(call);
	}
	spin_unlock(&thread->proc->lock);
	return call;
}

/* A reply that fails is the caller's loss: the server is told that all is well. */
static void send_reply(struct binder_txn *txn, const struct binder_request *request)
{
	struct binder_thread *thread = txn->from;
	struct binder_txn *call = pop_call(thread);
	struct binder_loan loan = call ? call->loan : (struct binder_loan) {};
	enum binder_reason why;

	/* Mainline goes back before it replies. A loan is for the reply too. */
	if (loan.is_plain)
		binder_priority_set_nice(loan.nice);
	why = route_reply(txn, call) ?: binder_txn_allocate(&txn);
	if (!why)
		why = fill_buffer(txn, request, 0) ?: deliver_reply(txn, call);
	if (why)
		discard_txn(txn, why);
	if (!call) {
		fail_send(thread, why);
		return;
	}

	if (why) {
		stop_stream_with(thread, BR_TRANSACTION_COMPLETE);
		binder_txn_fail_call(call, why, thread->extended_error.id);
	} else {
		binder_txn_close_call(call);
	}
	if (!loan.is_plain)
		binder_priority_repay(loan);
}

/**
 * binder_send() - carry out BC_TRANSACTION, BC_REPLY or one of their _SG forms
 * @thread: the sender, which is the current task. Success or failure is queued to it
 * @request: the command's argument, copied from userspace but not yet checked
 *
 * Context: no lock of ours is held. It may sleep, for memory and for the sender's pages.
 */
void binder_send(struct binder_thread *thread, const struct binder_request *request)
{
	struct binder_txn draft __uninitialized;

	thread->extended_error = (struct binder_extended_error) { binder_new_id(), BR_OK };
	binder_txn_draft(&draft, thread, request);
	if (request->is_reply)
		send_reply(&draft, request);
	else
		send_call(&draft, request);
}
