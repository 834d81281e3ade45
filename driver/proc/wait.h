/* SPDX-License-Identifier: GPL-2.0 */
/* Queueing work, waiting for it, and waking whoever waits. */
#ifndef BINDER_WAIT_H
#define BINDER_WAIT_H

#include "binder_internal.h"

bool binder_queue_thread(struct binder_thread *thread, struct binder_work *work, bool sync);
struct binder_thread *binder_queue_proc(struct binder_proc *proc, struct binder_work *work,
					bool sync);
struct binder_thread *binder_wake_proc(struct binder_proc *proc, bool sync);
void binder_wake_thread(struct binder_thread *thread, bool sync);
bool binder_is_ready(const struct binder_thread *thread);
int binder_wait(struct binder_thread *thread, bool is_free);

/**
 * binder_queue_deferred() - queue work that is not worth returning for
 * @thread: under its proc's lock; it reads @work with whatever comes next
 * @work: on no queue
 */
static inline void binder_queue_deferred(struct binder_thread *thread, struct binder_work *work)
{
	lockdep_assert_held(&thread->proc->lock);
	if (list_empty(&thread->todo)) {
		thread->urgent = false;
		thread->defers_reply = false;
	}
	list_add_tail(&work->entry, &thread->todo);
}

static inline bool binder_has_own_work(const struct binder_thread *thread)
{
	return thread->urgent && !list_empty(&thread->todo);
}

/* Whether @thread may take work from its proc's queue. */
static inline bool binder_is_free(const struct binder_thread *thread)
{
	lockdep_assert_held(&thread->proc->lock);
	return !thread->stack && !binder_has_own_work(thread);
}

/* Whether a read would return at once. */
static inline bool binder_has_work(const struct binder_thread *thread, bool is_free)
{
	lockdep_assert_held(&thread->proc->lock);
	return binder_has_own_work(thread) || READ_ONCE(thread->must_return) ||
	       (is_free && !list_empty(&thread->proc->todo));
}

#endif
