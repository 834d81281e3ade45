/* SPDX-License-Identifier: GPL-2.0 */
/* The threads of a proc. */
#ifndef BINDER_THREAD_H
#define BINDER_THREAD_H

#include "binder_internal.h"

struct binder_thread *binder_thread_find_from(struct binder_proc *proc, pid_t tid);
struct binder_thread *binder_thread_current(struct binder_proc *proc);
struct binder_thread *binder_thread_new(struct binder_proc *proc);
void binder_thread_unlink(struct binder_thread *thread);
void binder_thread_free(struct binder_thread *thread);
enum binder_reason binder_thread_add_results(struct binder_thread *thread, u32 count);
void binder_thread_free_result(const struct binder_thread *thread, struct binder_result *result);
enum binder_reason binder_thread_join_pool(struct binder_thread *thread, enum binder_looper how);

static inline struct binder_thread *binder_thread_get(struct binder_thread *thread)
{
	refcount_inc(&thread->users);
	return thread;
}

static inline void binder_thread_put(struct binder_thread *thread)
{
	if (refcount_dec_and_test(&thread->users))
		binder_thread_free(thread);
}

/**
 * binder_thread_reserve_results() - make sure that a send can be answered
 * @thread: the current one
 * @count: how often binder_thread_take_result() must then succeed; at most 2
 *
 * Return: BINDER_OK, BINDER_TOO_MANY_UNREAD or BINDER_NO_MEMORY.
 */
static inline enum binder_reason binder_thread_reserve_results(struct binder_thread *thread,
							       u32 count)
{
	if (thread->nr_unread >= BINDER_MAX_UNREAD)
		return BINDER_TOO_MANY_UNREAD;
	if (likely(thread->nr_spare_results >= count))
		return BINDER_OK;
	return binder_thread_add_results(thread, count);
}

static inline struct binder_result *binder_thread_take_result(struct binder_thread *thread)
{
	thread->nr_unread++;
	return thread->spare_results[--thread->nr_spare_results];
}

/* @thread has done with @result, which is on no queue. */
static inline void binder_thread_recycle_result(struct binder_thread *thread,
						struct binder_result *result)
{
	result->outcome = (struct binder_extended_error) {};
	if (result == &thread->last_result)
		return;
	thread->nr_unread--;
	if (thread->nr_spare_results < ARRAY_SIZE(thread->spare_results))
		thread->spare_results[thread->nr_spare_results++] = result;
	else
		binder_thread_free_result(thread, result);
}

#define binder_for_each_thread(thread, proc)						\
	for (struct rb_node *rb__ = rb_first(&(proc)->threads);				\
	     ((thread) = rb_entry_safe(rb__, struct binder_thread, rb)); rb__ = rb_next(rb__))

#endif
