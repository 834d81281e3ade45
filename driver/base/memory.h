/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Allocating at a proc's expense. Everything counts against its allowance, as kmalloc() may
 * round it, and only what goes beyond that is charged to its cgroup.
 */
#ifndef BINDER_MEMORY_H
#define BINDER_MEMORY_H

#include <linux/log2.h>
#include <linux/slab.h>

#include "driver/base/account.h"

/* For what opens, mounts and devices need, which is charged as any file is. */
#define BINDER_GFP (GFP_KERNEL_ACCOUNT | __GFP_NOWARN)

struct binder_payer {
	struct binder_account *account;
	struct mm_struct *mm;		/* the opener's; its cgroup pays beyond the allowance */
};

enum binder_memory_kind {
	BINDER_A_TXN,
	BINDER_A_REF,
	BINDER_NR_CACHES,
	BINDER_A_PAGE = BINDER_NR_CACHES,
	BINDER_BYTES,
};

extern struct kmem_cache *binder_caches[BINDER_NR_CACHES];

int binder_memory_init(void);
void binder_memory_exit(void);
void *binder_memory_charged(const struct binder_payer *payer, enum binder_memory_kind kind,
			    size_t size);

static __always_inline void *binder_memory_zeroes(enum binder_memory_kind kind, size_t size,
						  gfp_t gfp)
{
	if (kind == BINDER_A_PAGE)
		return alloc_page(gfp | __GFP_HIGHMEM | __GFP_ZERO);
	if (kind < BINDER_NR_CACHES)
		return kmem_cache_zalloc(binder_caches[kind], gfp);
	return size <= PAGE_SIZE ? kzalloc(size, gfp) : kvzalloc(size, gfp);
}

/* Returns zeroes, or NULL. Whoever frees a page takes PAGE_SIZE off the account. */
static __always_inline void *binder_memory_get(const struct binder_payer *payer,
					       enum binder_memory_kind kind, size_t size)
{
	void *memory;

	if (likely(binder_account_add(payer->account, roundup_pow_of_two(size))))
		memory = binder_memory_zeroes(kind, size, GFP_KERNEL | __GFP_NOWARN);
	else
		memory = binder_memory_charged(payer, kind, size);
	if (unlikely(!memory))
		binder_account_add(payer->account, -(long)roundup_pow_of_two(size));
	return memory;
}

#define binder_memory_alloc(payer, size) binder_memory_get(payer, BINDER_BYTES, size)

/* Does not sleep if @size is at most a page. */
static __always_inline void binder_memory_put(const struct binder_payer *payer,
					      enum binder_memory_kind kind, void *memory,
					      size_t size)
{
	if (kind < BINDER_NR_CACHES)
		kmem_cache_free(binder_caches[kind], memory);
	else if (size <= PAGE_SIZE)
		kfree(memory);
	else
		kvfree(memory);
	binder_account_add(payer->account, -(long)roundup_pow_of_two(size));
}

/* For what binder_memory_alloc() gave, or NULL. */
static __always_inline void binder_memory_free(const struct binder_payer *payer, void *memory,
					       size_t size)
{
	if (memory)
		binder_memory_put(payer, BINDER_BYTES, memory, size);
}

#endif
