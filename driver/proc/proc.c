// SPDX-License-Identifier: GPL-2.0
/*
 * Procs: making one, finding them all, and freeing one.
 *
 * A proc is dead once its file is released (driver/call/exit.c). It has users for as
 * long as a sender is busy with it, or a call to it waits for nested ones to end.
 */
#include <linux/memcontrol.h>
#include <linux/sched/task.h>

#include "binder_internal.h"
#include "binder_alloc.h"
#include "driver/base/charge.h"
#include "driver/base/stats.h"
#include "driver/proc/proc.h"

/* The living procs, by id. Only a call that is reported looks here. */
static DEFINE_XARRAY_FLAGS(procs, XA_FLAGS_ALLOC1 | XA_FLAGS_ACCOUNT);
static u32 next_id;

static void init_queues(struct binder_proc *proc)
{
	spin_lock_init(&proc->lock);
	INIT_LIST_HEAD(&proc->todo);
	INIT_LIST_HEAD(&proc->idle);
	init_waitqueue_head(&proc->poll_wait);
	init_waitqueue_head(&proc->drained);
	spin_lock_init(&proc->refs_lock);
	spin_lock_init(&proc->watch_lock);
}

/* Returns a proc for the current process, or NULL. */
struct binder_proc *binder_proc_new(struct binder_context *context, const struct cred *cred)
{
	struct binder_proc *proc = kzalloc(sizeof(*proc), BINDER_GFP);

	if (!proc)
		return NULL;
	binder_stat_created(BINDER_STAT_PROC);
	refcount_set(&proc->users, 1);
	refcount_set(&proc->keepers, 1);
	refcount_inc(&context->users);
	proc->context = context;
	proc->pid = get_pid(task_tgid(current));
	proc->who.pid = pid_nr(proc->pid);
	proc->cred = get_cred(cred);
	proc->nice = task_nice(current);
	init_queues(proc);
	binder_alloc_init(&proc->alloc, 0);
	mutex_init(&proc->map.lock);
	address_space_init_once(&proc->map.mapping);

	if (xa_alloc_cyclic(&procs, &proc->who.id, proc, xa_limit_31b, &next_id, BINDER_GFP) < 0) {
		binder_proc_put(proc);
		return NULL;
	}
	return proc;
}

void binder_proc_unlist(struct binder_proc *proc)
{
	xa_erase(&procs, proc->who.id);
}

/* Returns the first listed proc from *@id on, with a reference, and sets *@id to its own. */
struct binder_proc *binder_proc_next(unsigned long *id)
{
	struct binder_proc *proc;

	xa_lock(&procs);
	proc = xa_find(&procs, id, ULONG_MAX, XA_PRESENT);
	if (proc)
		binder_proc_get(proc);
	xa_unlock(&procs);
	return proc;
}

/* Returns the pid of a living proc, with a reference, or NULL. */
struct pid *binder_proc_find_pid(struct binder_identity who)
{
	const struct binder_proc *proc;
	struct pid *pid = NULL;

	xa_lock(&procs);
	proc = xa_load(&procs, who.id);
	if (proc)
		pid = get_pid(proc->pid);
	xa_unlock(&procs);
	return pid;
}

void binder_proc_unkeep(struct binder_proc *proc)
{
	if (!refcount_dec_and_test(&proc->keepers))
		return;
	kfree(proc);
	binder_stat_destroyed(BINDER_STAT_PROC);
}

static void drop_proc_pid(struct rcu_head *rcu)
{
	struct binder_proc *proc = container_of(rcu, struct binder_proc, rcu);

	put_pid(proc->pid);
	binder_proc_unkeep(proc);
}

/* The last user has gone, and so have its pages: see binder_pages_drop(). */
void binder_proc_release(struct binder_proc *proc)
{
	binder_spare_free(&proc->spare_txn, binder_txn_cache);
	binder_spare_free(&proc->spare_ref, binder_ref_cache);
	kvfree(proc->map.pages);
	mem_cgroup_put(proc->map.memcg);
	binder_context_put(proc->context);
	put_cred(proc->cred);
	call_rcu(&proc->rcu, drop_proc_pid);
}

/* The name of the task behind @pid, or "" if there is none. */
void binder_pid_comm(struct pid *pid, char comm[TASK_COMM_LEN])
{
	char name[TASK_COMM_LEN] = "";
	struct task_struct *task;

	rcu_read_lock();
	task = pid_task(pid, PIDTYPE_PID);
	if (task)
		get_task_comm(name, task);
	rcu_read_unlock();
	memcpy(comm, name, sizeof(name));
}
