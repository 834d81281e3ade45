/* SPDX-License-Identifier: GPL-2.0 */
/* A proc's mapping, and the way into its buffers. */
#ifndef BINDER_MAP_H
#define BINDER_MAP_H

#include "binder_internal.h"

bool binder_map_attach(struct binder_proc *proc, unsigned long start, unsigned long size,
		       pgoff_t pgoff);
vm_fault_t binder_map_fault(struct vm_fault *vmf);
enum binder_reason binder_map_populate(const struct binder_txn *txn);
enum binder_reason binder_map_write(const struct binder_txn *txn, u32 offset, const void *source,
				    u32 size);
enum binder_reason binder_map_copy_user(const struct binder_txn *txn, u32 offset,
					binder_uintptr_t source, u32 size);
void binder_map_read(const struct binder_txn *txn, void *to, u32 size);
void binder_map_wipe(const struct binder_txn *txn);

/* Where the receiver sees byte @offset of @txn's buffer. */
static inline binder_uintptr_t binder_map_address(const struct binder_txn *txn, u32 offset)
{
	return txn->to->map.start + txn->range.offset + offset;
}

#endif
