/* SPDX-License-Identifier: GPL-2.0 */
/* Telling why something was refused. */
#ifndef BINDER_REPORT_H
#define BINDER_REPORT_H

#include "binder_internal.h"

/* A process that had a part in a failure. */
struct binder_party {
	struct pid *pid;		/* NULL if it had gone by then */
	char comm[TASK_COMM_LEN];
};

/* What was refused. */
enum binder_operation {
	BINDER_OP_TRANSACTION,
	BINDER_OP_COMMAND,		/* any other BC_ code */
	BINDER_OP_IOCTL,
	BINDER_OP_POLL,
	BINDER_OP_MMAP,
	BINDER_OP_OPEN,
	BINDER_OP_MOUNT,
	BINDER_OP_NEW_DEVICE,		/* an ioctl on binder-control */
	BINDER_NR_OPERATIONS
};

extern const char *const binder_operation_names[BINDER_NR_OPERATIONS];

/* Unless it is of a transaction, @summary has only the sender, and any manager in its way. */
struct binder_failure {
	u64 seq;
	u64 when;			/* in jiffies */
	u32 count;
	enum binder_reason reason;
	enum binder_operation operation;
	int error;
	u32 result;			/* the BR_ code that the sender read, or 0 */
	struct binder_summary summary;
	u32 code;
	u64 size;
	struct binder_census census;
	struct pid *from_thread;
	struct binder_party from;
	struct binder_party to;
	struct binder_party holder;
	kuid_t manager_uid;		/* valid if the manager's role is what was in the way */
};

/* The others are of calls that were accepted all the same, or of something else. */
static inline bool binder_is_failed_call(const struct binder_failure *failure)
{
	return failure->operation == BINDER_OP_TRANSACTION &&
	       failure->reason != BINDER_HELD_FROZEN && failure->reason != BINDER_ONEWAY_SPAM;
}

bool binder_report_prepare(struct binder_context *context);
void binder_report_txn(const struct binder_txn *txn, enum binder_reason why);
void binder_report_refusal(struct binder_context *context, enum binder_operation operation,
			   u32 code, enum binder_reason why, int error);
bool binder_report_get(struct binder_context *context, unsigned int index,
		       struct binder_failure *failure);
void binder_report_put(struct binder_failure *failure);
void binder_report_forget(struct binder_context *context);

/* These report that the current task is refused something, and return the errno for it. */
static inline int binder_refuse(struct binder_context *context, enum binder_operation operation,
				u32 code, enum binder_reason why)
{
	binder_report_refusal(context, operation, code, why, binder_reasons[why].error);
	return binder_reasons[why].error;
}

static inline int binder_refuse_ioctl(const struct binder_thread *thread, enum binder_reason why)
{
	return binder_refuse(thread->proc->context, BINDER_OP_IOCTL, thread->ioctl, why);
}

/* For an @error that a security module, or history, has chosen. */
static inline int binder_refuse_ioctl_with(const struct binder_thread *thread,
					   enum binder_reason why, int error)
{
	binder_report_refusal(thread->proc->context, BINDER_OP_IOCTL, thread->ioctl, why, error);
	return error;
}

#endif
