// SPDX-License-Identifier: GPL-2.0
/* The threads of a proc. One comes into being with its task's first ioctl or poll. */
#include "binder_internal.h"
#include "driver/base/limits.h"
#include "driver/base/memory.h"
#include "driver/base/reason.h"
#include "driver/base/stats.h"
#include "driver/proc/proc.h"
#include "driver/proc/thread.h"

static struct binder_thread *thread_of(const struct rb_node *rb)
{
	return rb_entry_safe(rb, struct binder_thread, rb);
}

static bool tid_less(struct rb_node *a, const struct rb_node *b)
{
	return thread_of(a)->tid < thread_of(b)->tid;
}

static int tid_compare(const void *key, const struct rb_node *rb)
{
	return *(const pid_t *)key - rb_entry(rb, struct binder_thread, rb)->tid;
}

/* Returns the thread with the lowest tid from @tid on, or NULL. */
struct binder_thread *binder_thread_find_from(struct binder_proc *proc, pid_t tid)
{
	lockdep_assert_held(&proc->lock);
	return thread_of(binder_rb_find_from(&tid, &proc->threads, tid_compare));
}

/**
 * binder_thread_current() - find the current task's thread
 * @proc: of a file that the task has open
 *
 * The thread needs no reference: while the task lives and the file is open, only the task
 * itself can end it.
 *
 * Return: the thread, or NULL if binder_thread_new() has yet to make it.
 */
struct binder_thread *binder_thread_current(struct binder_proc *proc)
{
	struct binder_thread *thread;

	spin_lock(&proc->lock);
	thread = binder_thread_find_from(proc, current->pid);
	if (thread && thread->pid != task_pid(current))
		thread = NULL;
	spin_unlock(&proc->lock);
	return thread;
}

/* Returns a thread for the current task, which has none, or an ERR_PTR(). */
struct binder_thread *binder_thread_new(struct binder_proc *proc)
{
	struct binder_thread *thread = binder_memory_alloc(&proc->payer, sizeof(*thread));
	bool has_room;

	if (!thread)
		return ERR_PTR(-ENOMEM);
	binder_stat_created(BINDER_STAT_THREAD);
	refcount_set(&thread->users, 1);
	thread->tid = current->pid;
	thread->pid = get_pid(task_pid(current));
	thread->proc = binder_proc_keep(proc);
	thread->must_return = true;
	thread->last_result.work.type = BINDER_WORK_RESULT;
	thread->extended_error.command = BR_OK;
	INIT_LIST_HEAD(&thread->idle);
	INIT_LIST_HEAD(&thread->todo);
	mutex_init(&thread->boost_lock);
	init_waitqueue_head(&thread->wait);
	init_waitqueue_entry(&thread->waiter, current);
	add_wait_queue(&thread->wait, &thread->waiter);

	spin_lock(&proc->lock);
	has_room = proc->nr_threads < BINDER_MAX_THREADS;
	if (has_room) {
		rb_add(&thread->rb, &proc->threads, tid_less);
		proc->nr_threads++;
	}
	spin_unlock(&proc->lock);
	if (has_room)
		return thread;
	binder_thread_put(thread);
	return ERR_PTR(-EDQUOT);
}

/**
 * binder_thread_unlink() - mark a thread dead, so that nothing more is queued to it
 * @thread: under its proc's lock; the caller takes over the proc's reference
 */
void binder_thread_unlink(struct binder_thread *thread)
{
	struct binder_proc *proc = thread->proc;

	lockdep_assert_held(&proc->lock);
	WRITE_ONCE(thread->dead, true);
	rb_erase(&thread->rb, &proc->threads);
	proc->nr_threads--;
	put_pid(thread->pid);
	thread->pid = NULL;
	binder_traffic_add(&proc->retired, &thread->traffic);
}

/* For a result of @thread's that is on no queue. */
void binder_thread_free_result(const struct binder_thread *thread, struct binder_result *result)
{
	binder_memory_free(&thread->proc->payer, result, sizeof(*result));
	binder_stat_destroyed(BINDER_STAT_RESULT);
}

void binder_thread_free(struct binder_thread *thread)
{
	struct binder_proc *proc = thread->proc;

	while (thread->nr_spare_results)
		binder_thread_free_result(thread, binder_thread_take_result(thread));
	put_pid(thread->pid);
	binder_memory_free(&proc->payer, thread, sizeof(*thread));
	binder_stat_destroyed(BINDER_STAT_THREAD);
	binder_proc_unkeep(proc);
}

/* The slow half of binder_thread_reserve_results(). */
enum binder_reason binder_thread_add_results(struct binder_thread *thread, u32 count)
{
	struct binder_result *result;

	while (thread->nr_spare_results < count) {
		result = binder_memory_alloc(&thread->proc->payer, sizeof(*result));
		if (!result)
			return BINDER_NO_MEMORY;
		binder_stat_created(BINDER_STAT_RESULT);
		result->work.type = BINDER_WORK_RESULT;
		thread->spare_results[thread->nr_spare_results++] = result;
	}
	return BINDER_OK;
}

/* BC_REGISTER_LOOPER, BC_ENTER_LOOPER or BC_EXIT_LOOPER. Even by mistake, it takes effect. */
enum binder_reason binder_thread_join_pool(struct binder_thread *thread, enum binder_looper how)
{
	struct binder_proc *proc = thread->proc;
	bool valid = true;

	spin_lock(&proc->lock);
	if (how == BINDER_LOOPER_ENTERED) {
		valid = !(thread->looper & BINDER_LOOPER_REGISTERED);
	} else if (how == BINDER_LOOPER_REGISTERED) {
		valid = !(thread->looper & BINDER_LOOPER_ENTERED) && proc->spawns_requested;
		if (valid) {
			proc->spawns_requested--;
			proc->spawns_done++;
		}
	}
	thread->looper |= how;
	if (!valid)
		thread->looper |= BINDER_LOOPER_INVALID;
	spin_unlock(&proc->lock);
	return valid ? BINDER_OK : BINDER_BAD_LOOPER;
}
