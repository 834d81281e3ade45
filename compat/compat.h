/* SPDX-License-Identifier: GPL-2.0 */
/* Every difference between kernels, as compat/probes.c finds them at build time. */
#ifndef BINDER_COMPAT_H
#define BINDER_COMPAT_H

#include <linux/cgroup.h>
#include <linux/freezer.h>
#include <linux/fs.h>
#include <linux/mm.h>
#include <linux/security.h>
#include <linux/shrinker.h>
#include <linux/slab.h>

#include "binder_probed.h"

#ifndef __uninitialized
#define __uninitialized
#endif

/* Sleeps in a way that does not hold up a suspend, in the state TASK_FREEZABLE. */
#ifdef TASK_FREEZABLE
#define binder_schedule_freezable schedule
#else
#define TASK_FREEZABLE 0
#define binder_schedule_freezable freezable_schedule
#endif

static inline bool binder_task_on_cpu(const struct task_struct *task)
{
#ifdef CONFIG_SMP
	return READ_ONCE(task->on_cpu);
#else
	return task == current;
#endif
}

/* Elsewhere vcpu_is_preempted() is always false, or needs symbols that a module may not get. */
static inline bool binder_vcpu_is_preempted(int cpu)
{
#if defined(CONFIG_X86) || defined(CONFIG_S390)
	return vcpu_is_preempted(cpu);
#else
	return false;
#endif
}

/* The time slice that @task has asked for, or 0. */
static inline u64 binder_custom_slice(const struct task_struct *task)
{
#ifdef BINDER_HAVE_CUSTOM_SLICE
	return task->se.custom_slice ? task->se.slice : 0;
#else
	return 0;
#endif
}

/* Only the root group is known to have a budget, without which real time gets no CPU at all. */
static inline bool binder_has_rt_budget(struct task_struct *task)
{
	bool has = true;

#ifdef CONFIG_RT_GROUP_SCHED
	rcu_read_lock();
	has = !task_css(task, cpu_cgrp_id)->parent;
	rcu_read_unlock();
#endif
	return has;
}

static inline bool binder_mm_has_owner(struct mm_struct *mm)
{
#ifdef CONFIG_MEMCG
	return rcu_access_pointer(mm->owner);
#else
	return true;
#endif
}

#ifndef BINDER_HAVE_VM_FLAGS_MOD
static inline void vm_flags_mod(struct vm_area_struct *vma, unsigned long set, unsigned long clear)
{
	vma->vm_flags = (vma->vm_flags | set) & ~clear;
}
#endif

#ifndef BINDER_HAVE_SHRINKER_ALLOC
static inline struct shrinker *shrinker_alloc(unsigned int flags, const char *name)
{
	struct shrinker *shrinker = kzalloc(sizeof(*shrinker), GFP_KERNEL);

	if (shrinker) {
		shrinker->flags = flags;
		shrinker->seeks = DEFAULT_SEEKS;
	}
	return shrinker;
}

/* Frees @shrinker if it fails. */
static inline int binder_shrinker_register(struct shrinker *shrinker)
{
#ifdef BINDER_HAVE_SHRINKER_NAME
	int err = register_shrinker(shrinker, "binder");
#else
	int err = register_shrinker(shrinker);
#endif

	if (err)
		kfree(shrinker);
	return err;
}

static inline void shrinker_free(struct shrinker *shrinker)
{
	unregister_shrinker(shrinker);
	kfree(shrinker);
}
#else
static inline int binder_shrinker_register(struct shrinker *shrinker)
{
	shrinker_register(shrinker);
	return 0;
}
#endif

/*
 * A security label: @len bytes at @context, which need not end in a NUL. Ubuntu
 * patches this interface, so there is a form of its own, and others that we do
 * not know. Under those, processes count as having no label.
 */
#if defined(BINDER_HAVE_LABEL_LSM_CONTEXT)
#define binder_label lsm_context
#elif defined(BINDER_HAVE_LABEL_LSMCONTEXT)
#define binder_label lsmcontext
#else
struct binder_label {
	char *context;
	u32 len;
};
#endif

#if defined(BINDER_HAVE_CRED_SECID) && (defined(binder_label) || defined(BINDER_HAVE_LABEL_STRING))
#define BINDER_LABELS 1
#else
#define BINDER_LABELS 0
#endif

/* Returns 0 if no security module labels processes. */
static inline u32 binder_label_id(const struct cred *cred)
{
	u32 secid = 0;

#if BINDER_LABELS
	security_cred_getsecid(cred, &secid);
#endif
	return secid;
}

static inline bool binder_label_get(u32 secid, struct binder_label *label)
{
#if defined(binder_label)
	return security_secid_to_secctx(secid, label) >= 0;
#elif defined(BINDER_HAVE_LABEL_STRING)
	return !security_secid_to_secctx(secid, &label->context, &label->len);
#else
	return false;
#endif
}

static inline void binder_label_put(struct binder_label *label)
{
#if defined(binder_label)
	security_release_secctx(label);
#elif defined(BINDER_HAVE_LABEL_STRING)
	security_release_secctx(label->context, label->len);
#endif
}

/* Whether security modules decide who may call whom, and hand over what. */
#if defined(BINDER_LSM) && defined(CONFIG_SECURITY)
#define BINDER_LSM_HOOKS true
#else
#define BINDER_LSM_HOOKS false
/* They are not called then, and RHEL 9 declares them with tasks in place of credentials. */
#define security_binder_set_context_mgr(...) 0
#define security_binder_transaction(...) 0
#define security_binder_transfer_binder(...) 0
#define security_binder_transfer_file(...) 0
#endif

static inline void binder_inode_init_times(struct inode *inode)
{
#if defined(BINDER_HAVE_INODE_INIT_TS)
	simple_inode_init_ts(inode);
#elif defined(BINDER_HAVE_INODE_SET_CTIME)
	inode->i_mtime = inode_set_ctime_current(inode);
	inode->i_atime = inode->i_mtime;
#else
	inode->i_ctime = current_time(inode);
	inode->i_mtime = inode->i_ctime;
	inode->i_atime = inode->i_ctime;
#endif
}

/* What the first argument of an inode operation points to. */
#if defined(BINDER_HAVE_CONST_MNT_IDMAP)
#define BINDER_IDMAP const struct mnt_idmap
#elif defined(BINDER_HAVE_MNT_IDMAP)
#define BINDER_IDMAP struct mnt_idmap
#else
#define BINDER_IDMAP struct user_namespace
#endif

#endif
