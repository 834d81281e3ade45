// SPDX-License-Identifier: GPL-2.0
/*
 * Procs: making one, finding them all, and freeing one.
 *
 * A proc is dead once its file is released (driver/call/exit.c). It has users for as
 * long as a sender is busy with it, or a call to it waits for nested ones to end.
 */
#include <linux/sched/mm.h>
#include <linux/sched/task.h>

#include "binder_internal.h"
#include "binder_alloc.h"
#include "driver/base/account.h"
#include "driver/base/memory.h"
#include "driver/base/stats.h"
#include "driver/proc/proc.h"

/* The living procs, by id and by pid, under the xarray's lock. Only a failed call looks here. */
static DEFINE_XARRAY_FLAGS(procs, XA_FLAGS_ALLOC1 | XA_FLAGS_ACCOUNT);
static struct rb_root procs_by_pid;
static u32 next_id;

static struct binder_proc *proc_of(const struct rb_node *rb)
{
	return rb_entry_safe(rb, struct binder_proc, by_pid);
}

static u64 key_of(const struct rb_node *rb)
{
	return binder_proc_key(proc_of(rb)->who.pid, proc_of(rb)->who.id);
}

static int key_compare(const void *key, const struct rb_node *rb)
{
	return binder_compare(*(const u64 *)key, key_of(rb));
}

static bool key_less(struct rb_node *a, const struct rb_node *b)
{
	return key_of(a) < key_of(b);
}

static bool list_proc(struct binder_proc *proc)
{
	int err;

	xa_lock(&procs);
	err = __xa_alloc_cyclic(&procs, &proc->who.id, proc, xa_limit_31b, &next_id, BINDER_GFP);
	if (err >= 0)
		rb_add(&proc->by_pid, &procs_by_pid, key_less);
	xa_unlock(&procs);
	return err >= 0;
}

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

/**
 * binder_proc_new() - make and list a proc for the current process
 * @context: the device that it is opening
 * @cred: those of the open
 *
 * Return: the proc, with one user, or NULL for lack of memory.
 */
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
	mmgrab(current->mm);
	proc->payer = (struct binder_payer) { binder_account_of_current(), current->mm };
	init_queues(proc);
	binder_alloc_init(&proc->alloc, 0);
	mutex_init(&proc->map.lock);
	INIT_LIST_HEAD(&proc->map.offer);
	address_space_init_once(&proc->map.mapping);

	if (!proc->payer.account || !list_proc(proc)) {
		binder_proc_put(proc);
		return NULL;
	}
	return proc;
}

void binder_proc_unlist(struct binder_proc *proc)
{
	xa_lock(&procs);
	__xa_erase(&procs, proc->who.id);
	rb_erase(&proc->by_pid, &procs_by_pid);
	xa_unlock(&procs);
}

/**
 * binder_proc_next() - step through the living procs, in the order of binder_proc_key()
 * @key: where to start; gets the key of the proc that is found
 * @last_pid: where to stop
 *
 * Return: the proc, with a reference, or NULL.
 */
struct binder_proc *binder_proc_next(u64 *key, pid_t last_pid)
{
	struct binder_proc *proc;

	xa_lock(&procs);
	proc = proc_of(binder_rb_find_from(key, &procs_by_pid, key_compare));
	proc = proc && proc->who.pid <= last_pid ? binder_proc_get(proc) : NULL;
	if (proc)
		*key = key_of(&proc->by_pid);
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
	binder_account_put(proc->payer.account);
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
	const struct binder_payer *payer = &proc->payer;

	if (proc->spare_txn)
		binder_memory_put(payer, BINDER_A_TXN, proc->spare_txn, sizeof(*proc->spare_txn));
	binder_spares_free(&proc->spare_nodes, payer, BINDER_BYTES, sizeof(struct binder_node));
	binder_spares_free(&proc->spare_refs, payer, BINDER_A_REF, sizeof(struct binder_ref));
	binder_memory_free(payer, proc->map.pages, proc->map.nr_pages * sizeof(struct page *));
	mmdrop(payer->mm);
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
