/* SPDX-License-Identifier: GPL-2.0 */
/* The capture file: a copy of calls, replies and failures for the host's administrator. */
#ifndef BINDER_CAPTURE_H
#define BINDER_CAPTURE_H

#include "binder_internal.h"
#include "uapi/binder_capture.h"

extern struct list_head binder_captures;

int binder_capture_init(void);
void binder_capture_exit(void);
void binder_capture_record(const struct binder_txn *txn, enum binder_capture_event event,
			   enum binder_reason why);

static inline bool binder_is_capturing(void)
{
	return unlikely(!list_empty(&binder_captures));
}

/**
 * binder_capture() - tell those who are capturing, if any, what has happened to a transaction
 * @txn: for BINDER_CAPTURE_SENT, filled and still its sender's
 * @event: what happened
 * @why: the reason for BINDER_CAPTURE_FAILED, or else BINDER_OK
 *
 * Context: does not sleep, and may hold any of the driver's locks.
 */
static inline void binder_capture(const struct binder_txn *txn, enum binder_capture_event event,
				  enum binder_reason why)
{
	if (binder_is_capturing())
		binder_capture_record(txn, event, why);
}

#endif
