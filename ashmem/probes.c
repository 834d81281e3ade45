// SPDX-License-Identifier: GPL-2.0
/*
 * Each section compiles only on kernels that have the feature it is named for.
 * Distributions backport, so a version number would not tell.
 */
#include <linux/fs.h>
#include <linux/mm.h>
#include <linux/shmem_fs.h>

void probe(void *p);

void probe(void *p)
{
#ifdef PROBE_VM_FLAGS_MOD
	vm_flags_mod(p, 0, 0);
#endif
#ifdef PROBE_VFS_MMAP
	vfs_mmap(p, p);
#endif
#ifdef PROBE_SHMEM_VMA_FLAGS
	shmem_file_setup(p, 0, mk_vma_flags(VMA_NORESERVE_BIT));
#endif
}
