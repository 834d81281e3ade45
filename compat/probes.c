// SPDX-License-Identifier: GPL-2.0
/*
 * Each section compiles only on kernels that have the feature it is named for.
 * Distributions backport, so a version number would not tell.
 */
#include <linux/fs.h>
#include <linux/mm.h>
#include <linux/sched.h>
#include <linux/security.h>
#include <linux/shrinker.h>

void probe(void *p);

void probe(void *p)
{
#ifdef PROBE_VM_FLAGS_MOD
	vm_flags_mod(p, 0, 0);
#endif
#ifdef PROBE_MMAP_PREPARE
	const struct vm_operations_struct *ops = p;

	ops->mapped(0, 0, 0, p, p);
	vma_desc_test((struct vm_area_desc *)p, VMA_WRITE_BIT);
#endif
#ifdef PROBE_CUSTOM_SLICE
	((struct sched_entity *)p)->custom_slice = 0;
#endif
#ifdef PROBE_SHRINKER_NAME
	register_shrinker(p, "probe");
#endif
#ifdef PROBE_SHRINKER_ALLOC
	shrinker_free(shrinker_alloc(0, "probe"));
#endif
#ifdef PROBE_CRED_SECID
	security_cred_getsecid(p, (u32 *)p);
#endif
#ifdef PROBE_LABEL_STRING
	security_secid_to_secctx(1, (char **)p, (u32 *)p);
#endif
#ifdef PROBE_LABEL_LSM_CONTEXT
	security_secid_to_secctx(1, (struct lsm_context *)p);
#endif
#ifdef PROBE_LABEL_LSMCONTEXT
	security_secid_to_secctx(1, (struct lsmcontext *)p);
#endif
#ifdef PROBE_INODE_INIT_TS
	simple_inode_init_ts(p);
#endif
#ifdef PROBE_INODE_SET_CTIME
	inode_set_ctime_current(p);
#endif
#ifdef PROBE_MNT_IDMAP
	simple_rename((struct mnt_idmap *)p, p, p, p, p, 0);
#endif
#ifdef PROBE_CONST_MNT_IDMAP
	int (*rename)(const struct mnt_idmap *idmap, struct inode *old_dir, struct dentry *old,
		      struct inode *new_dir, struct dentry *new, unsigned int flags);

	rename = simple_rename;
#endif
}
