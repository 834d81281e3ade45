/* SPDX-License-Identifier: GPL-2.0 */
/* The differences between kernels that probes.c finds at build time. */
#ifndef ASHMEM_COMPAT_H
#define ASHMEM_COMPAT_H

#include <linux/fs.h>
#include <linux/mm.h>

#include "ashmem_probed.h"

#ifndef CONFIG_TMPFS
#error ashmem_linux needs a kernel with CONFIG_TMPFS
#endif

#ifndef BINDER_HAVE_VM_FLAGS_MOD
static inline void vm_flags_mod(struct vm_area_struct *vma, unsigned long set, unsigned long clear)
{
	vma->vm_flags = (vma->vm_flags | set) & ~clear;
}
#endif

#ifndef BINDER_HAVE_VFS_MMAP
#define vfs_mmap call_mmap
#endif

#ifdef BINDER_HAVE_SHMEM_VMA_FLAGS
#define ASHMEM_NORESERVE mk_vma_flags(VMA_NORESERVE_BIT)
#else
#define ASHMEM_NORESERVE VM_NORESERVE
#endif

#endif
