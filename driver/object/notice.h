/* SPDX-License-Identifier: GPL-2.0 */
/* Death and freeze notices. */
#ifndef BINDER_NOTICE_H
#define BINDER_NOTICE_H

#include "binder_internal.h"

enum binder_audience {
	BINDER_ALL_WATCHERS,
	BINDER_MISINFORMED_WATCHERS,	/* those that last heard of the other state */
};

struct binder_notice *binder_notice_alloc(struct binder_proc *holder);
void binder_notice_free(struct binder_proc *holder, struct binder_notice *notice);
enum binder_reason binder_notice_request(struct binder_notice *notice, struct binder_ref *ref,
					 enum binder_notice_kind kind, binder_uintptr_t cookie);
enum binder_reason binder_notice_clear(struct binder_thread *thread, struct binder_ref *ref,
				       enum binder_notice_kind kind, binder_uintptr_t cookie);
enum binder_reason binder_notice_ack(struct binder_thread *thread, enum binder_notice_kind kind,
				     binder_uintptr_t cookie);
u32 binder_notice_peek(const struct binder_work *work, struct binder_frozen_state_info *info);
void binder_notice_sent(struct binder_work *work);
void binder_notice_discard(struct binder_work *work);
void binder_notice_cancel(struct binder_ref *ref);
void binder_notice_drop_unacked(struct binder_proc *holder);
void binder_notify_death(struct binder_proc *owner);
void binder_notify_freeze(struct binder_proc *owner, enum binder_audience audience);

#endif
