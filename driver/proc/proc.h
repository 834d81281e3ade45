/* SPDX-License-Identifier: GPL-2.0 */
/* Procs: one for each time that a device is opened. */
#ifndef BINDER_PROC_H
#define BINDER_PROC_H

#include "binder_internal.h"

struct binder_proc *binder_proc_new(struct binder_context *context, const struct cred *cred);
void binder_proc_unlist(struct binder_proc *proc);
struct binder_proc *binder_proc_next(u64 *key, pid_t last_pid);
struct pid *binder_proc_find_pid(struct binder_identity who);
void binder_proc_unkeep(struct binder_proc *proc);
void binder_proc_release(struct binder_proc *proc);
void binder_pid_comm(struct pid *pid, char comm[TASK_COMM_LEN]);

/* Procs are listed in the order of their keys. @pid is that of the initial namespace. */
static inline u64 binder_proc_key(pid_t pid, u32 id)
{
	return (u64)pid << 32 | id;
}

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

#endif
