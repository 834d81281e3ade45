/* SPDX-License-Identifier: GPL-2.0 */
/* Procs: one for each time that a device is opened. */
#ifndef BINDER_PROC_H
#define BINDER_PROC_H

#include "binder_internal.h"

struct binder_proc *binder_proc_new(struct binder_context *context, const struct cred *cred);
void binder_proc_unlist(struct binder_proc *proc);
struct binder_proc *binder_proc_next(unsigned long *id);
struct pid *binder_proc_find_pid(struct binder_identity who);
void binder_proc_unkeep(struct binder_proc *proc);
void binder_proc_release(struct binder_proc *proc);
void binder_pid_comm(struct pid *pid, char comm[TASK_COMM_LEN]);

static inline struct binder_proc *binder_proc_get(struct binder_proc *proc)
{
	refcount_inc(&proc->users);
	return proc;
}

static inline void binder_proc_put(struct binder_proc *proc)
{
	if (refcount_dec_and_test(&proc->users))
		binder_proc_release(proc);
}

/* For a proc that the caller only keeps, which may have no users left. Then it returns NULL. */
static inline struct binder_proc *binder_proc_tryget(struct binder_proc *proc)
{
	return refcount_inc_not_zero(&proc->users) ? proc : NULL;
}

static inline struct binder_proc *binder_proc_keep(struct binder_proc *proc)
{
	refcount_inc(&proc->keepers);
	return proc;
}

/* The cgroup that pays for what @proc receives. NULL until it has a mapping. */
static inline struct mem_cgroup *binder_proc_payer(const struct binder_proc *proc)
{
	return READ_ONCE(proc->map.memcg);
}

#endif
