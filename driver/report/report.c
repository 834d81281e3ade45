// SPDX-License-Identifier: GPL-2.0
/* Telling why something was refused: the context's record, the log, the trace and netlink. */
#include <linux/pid_namespace.h>
#include <linux/ratelimit.h>

#include "binder_internal.h"
#include "driver/base/limits.h"
#include "driver/base/memory.h"
#include "driver/base/reason.h"
#include "driver/base/trace.h"
#include "driver/proc/proc.h"
#include "driver/report/capture.h"
#include "driver/report/census.h"
#include "driver/report/netlink.h"
#include "driver/report/report.h"

const char *const binder_operation_names[BINDER_NR_OPERATIONS] = {
	[BINDER_OP_TRANSACTION] = "transaction",
	[BINDER_OP_COMMAND] = "command",
	[BINDER_OP_IOCTL] = "ioctl",
	[BINDER_OP_POLL] = "poll",
	[BINDER_OP_MMAP] = "mmap",
	[BINDER_OP_OPEN] = "open",
	[BINDER_OP_MOUNT] = "mount",
	[BINDER_OP_NEW_DEVICE] = "new_device",
};

static atomic64_t last_seq;

void binder_report_put(struct binder_failure *failure)
{
	put_pid(failure->from_thread);
	put_pid(failure->from.pid);
	put_pid(failure->to.pid);
	put_pid(failure->holder.pid);
}

static void copy_failure(struct binder_failure *copy, const struct binder_failure *failure)
{
	*copy = *failure;
	get_pid(copy->from_thread);
	get_pid(copy->from.pid);
	get_pid(copy->to.pid);
	get_pid(copy->holder.pid);
}

/* Copies one of @context's records, if it is in use. Pair with binder_report_put(). */
bool binder_report_get(struct binder_context *context, unsigned int index,
		       struct binder_failure *failure)
{
	bool used;

	spin_lock(&context->lock);
	used = context->failures && context->failures[index].count;
	if (used)
		copy_failure(failure, &context->failures[index]);
	spin_unlock(&context->lock);
	return used;
}

/* The table is there from the start, since a lack of memory has to be recorded too. */
bool binder_report_prepare(struct binder_context *context)
{
	context->failures = kvcalloc(BINDER_MAX_FAILURES, sizeof(*context->failures), BINDER_GFP);
	return context->failures;
}

/* For a context that nobody has open any more. */
void binder_report_forget(struct binder_context *context)
{
	struct binder_failure *failures;
	unsigned int i;

	spin_lock(&context->lock);
	failures = context->failures;
	context->failures = NULL;
	spin_unlock(&context->lock);

	for (i = 0; failures && i < BINDER_MAX_FAILURES; i++)
		binder_report_put(&failures[i]);
	kvfree(failures);
}

static bool is_repeat(const struct binder_failure *a, const struct binder_failure *b)
{
	return a->reason == b->reason && a->operation == b->operation && a->code == b->code &&
	       a->summary.kind == b->summary.kind && a->from.pid == b->from.pid &&
	       a->summary.from.pid == b->summary.from.pid && a->summary.to.pid == b->summary.to.pid;
}

/*
 * The record that @new repeats, or else the oldest of its kind. Failed calls have half of the
 * table, and accepted calls and other refusals a quarter each, so none pushes the others out.
 */
static struct binder_failure *slot_for(struct binder_failure *failures,
				       const struct binder_failure *new)
{
	unsigned int count = BINDER_MAX_FAILURES / (binder_is_failed_call(new) ? 2 : 4);
	struct binder_failure *slot, *oldest;

	if (!binder_is_failed_call(new))
		failures += (new->operation == BINDER_OP_TRANSACTION ? 2 : 3) * count;
	for (slot = failures, oldest = failures; slot < failures + count; slot++) {
		if (is_repeat(slot, new))
			return slot;
		if (slot->seq < oldest->seq)
			oldest = slot;
	}
	return oldest;
}

/* Returns false if @new only repeats an earlier failure. */
static bool record_failure(struct binder_context *context, const struct binder_failure *new)
{
	struct binder_failure *slot;
	bool is_news = true;
	u32 count;

	spin_lock(&context->lock);
	if (context->failures) {
		slot = slot_for(context->failures, new);
		is_news = !is_repeat(slot, new);
		count = is_news ? 1 : min(slot->count, U32_MAX - 1) + 1;
		binder_report_put(slot);
		copy_failure(slot, new);
		slot->count = count;
		slot->seq = atomic64_inc_return(&last_seq);
		slot->when = get_jiffies_64();
	}
	spin_unlock(&context->lock);
	return is_news;
}

/* Processes come, go and get frozen in the ordinary course of things. */
static bool is_worth_logging(enum binder_reason why)
{
	if (why == BINDER_BAD_ACK || why == BINDER_NO_PROCESS || why == BINDER_FREEZE_BUSY)
		return false;
	return binder_reasons[why].result == BR_FAILED_REPLY;
}

#define LOG_LIMIT(name) RATELIMIT_STATE_INIT_FLAGS(name, 60 * HZ, 10, RATELIMIT_MSG_ON_RELEASE)

/* A flood of one operation must not hide the one line that says why a container is stuck. */
static bool may_log(const struct binder_failure *failure)
{
	static struct ratelimit_state traffic = LOG_LIMIT(traffic);
	static struct ratelimit_state roles = LOG_LIMIT(roles);
	static struct ratelimit_state mounts = LOG_LIMIT(mounts);
	static struct ratelimit_state others = LOG_LIMIT(others);

	if (failure->operation == BINDER_OP_TRANSACTION || failure->operation == BINDER_OP_COMMAND)
		return __ratelimit(&traffic);
	if (failure->reason == BINDER_MANAGER_EXISTS || failure->reason == BINDER_MANAGER_UID)
		return __ratelimit(&roles);
	return __ratelimit(failure->operation == BINDER_OP_MOUNT ? &mounts : &others);
}

static void log_failure(const char *device, const struct binder_failure *failure)
{
	const struct binder_reason_info *reason = &binder_reasons[failure->reason];
	const struct binder_summary *summary = &failure->summary;
	u32 uid = from_kuid(&init_user_ns, failure->manager_uid);
	char role[64] = "";

	if (!is_worth_logging(failure->reason) || !may_log(failure))
		return;
	if (uid_valid(failure->manager_uid) && summary->to.pid)
		snprintf(role, sizeof(role), "; pid %d holds the role, as uid %u", summary->to.pid,
			 uid);
	else if (uid_valid(failure->manager_uid))
		snprintf(role, sizeof(role), "; the role is kept for uid %u", uid);
	pr_info("%*pE: %s from %d:%d to %d failed, %s: %s%s\n", (int)strlen(device), device,
		binder_operation_names[failure->operation], summary->from.pid, summary->from_tid,
		summary->to.pid, reason->name, reason->text, role);
}

/* Takes over @failure's references. With no @context there is no record, only trace and log. */
static void report_failure(struct binder_context *context, struct binder_failure *failure)
{
	const struct binder_summary *summary = &failure->summary;

	trace_binder_transaction_failed(summary->id, summary->from.pid, summary->from_tid,
					summary->to.pid, failure->code, failure->result,
					failure->size, failure->reason);
	binder_pid_comm(failure->from.pid, failure->from.comm);
	binder_pid_comm(failure->to.pid, failure->to.comm);
	binder_pid_comm(failure->holder.pid, failure->holder.comm);

	if (!context)
		log_failure("binderfs", failure);
	else if (record_failure(context, failure))
		log_failure(context->name, failure);
	binder_report_put(failure);
}

static void name_sender(struct binder_failure *failure, const struct binder_txn *txn)
{
	failure->from.pid = binder_proc_find_pid(txn->summary.from);
	if (!failure->from.pid)
		return;
	rcu_read_lock();
	failure->from_thread = get_pid(find_pid_ns(txn->summary.from_tid, &init_pid_ns));
	rcu_read_unlock();
}

/**
 * binder_report_txn() - record, trace and announce that a transaction failed or is held up
 * @txn: need not have got as far as having a receiver
 * @why: the reason
 *
 * Context: takes the locks of the receiver and of its context.
 */
void binder_report_txn(const struct binder_txn *txn, enum binder_reason why)
{
	struct binder_failure failure = {
		.reason = why,
		.operation = BINDER_OP_TRANSACTION,
		.error = binder_reasons[why].error,
		.result = binder_txn_result(txn, why),
		.summary = txn->summary,
		.code = txn->code,
		.size = txn->size,
		.to.pid = txn->to ? get_pid(txn->to->pid) : NULL,
		.manager_uid = INVALID_UID,
	};

	name_sender(&failure, txn);
	if (binder_reasons[why].error == -ENOSPC || why == BINDER_ONEWAY_SPAM) {
		binder_census_take(txn->to, why, txn->summary.kind == BINDER_ONEWAY,
				   &failure.census);
		failure.holder.pid = binder_proc_find_pid(failure.census.holder);
	}
	if (binder_is_failed_call(&failure))
		binder_capture(txn, BINDER_CAPTURE_FAILED, why);
	binder_netlink_report(txn, why);
	report_failure(binder_txn_context(txn), &failure);
}

static void name_manager(struct binder_failure *failure, struct binder_context *context)
{
	spin_lock(&context->lock);
	failure->manager_uid = context->manager_uid;
	if (context->manager) {
		failure->summary.to = context->manager->owner->who;
		failure->to.pid = get_pid(context->manager->owner->pid);
	}
	spin_unlock(&context->lock);
}

/**
 * binder_report_refusal() - the current task was refused something other than a transaction
 * @context: the device, or NULL for binderfs itself
 * @operation: what it tried
 * @code: the BC_ code or the ioctl's number, or 0
 * @why: the reason
 * @error: the errno that goes with it
 */
void binder_report_refusal(struct binder_context *context, enum binder_operation operation,
			   u32 code, enum binder_reason why, int error)
{
	struct binder_failure failure = {
		.reason = why,
		.operation = operation,
		.error = error,
		.summary = { .from.pid = current->tgid, .from_tid = current->pid },
		.code = code,
		.from_thread = get_pid(task_pid(current)),
		.from.pid = get_pid(task_tgid(current)),
		.manager_uid = INVALID_UID,
	};

	if (why == BINDER_MANAGER_EXISTS || why == BINDER_MANAGER_UID || why == BINDER_NOT_MANAGER)
		name_manager(&failure, context);
	report_failure(context, &failure);
}
