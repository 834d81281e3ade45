// SPDX-License-Identifier: GPL-2.0
/* The slab caches, and allocating beyond a proc's allowance. */
#include <linux/memcontrol.h>
#include <linux/sched/mm.h>

#include "binder_internal.h"
#include "driver/base/memory.h"

/*
 * kmalloc() would round both up. And a cache keeps empty slabs only if it has few partly used
 * ones, so in a cache of kmalloc() each burst of oneway calls would make slabs and discard them.
 */
struct kmem_cache *binder_caches[BINDER_NR_CACHES] __ro_after_init;

int __init binder_memory_init(void)
{
	binder_caches[BINDER_A_TXN] = KMEM_CACHE(binder_txn, 0);
	binder_caches[BINDER_A_REF] = KMEM_CACHE(binder_ref, 0);
	if (binder_caches[BINDER_A_TXN] && binder_caches[BINDER_A_REF])
		return 0;
	binder_memory_exit();
	return -ENOMEM;
}

void binder_memory_exit(void)
{
	kmem_cache_destroy(binder_caches[BINDER_A_TXN]);
	kmem_cache_destroy(binder_caches[BINDER_A_REF]);
}

/* The current task may be a stranger to the cgroup, and so must not start its OOM killer. */
void *binder_memory_charged(const struct binder_payer *payer, enum binder_memory_kind kind,
			    size_t size)
{
	/* An mm that its last task has left would pass for the root cgroup's. */
	struct mm_struct *mm = binder_mm_has_owner(payer->mm) ? payer->mm : current->mm;
	struct mem_cgroup *memcg = get_mem_cgroup_from_mm(mm);
	struct mem_cgroup *outer = set_active_memcg(memcg);
	void *memory = binder_memory_zeroes(kind, size, BINDER_GFP | __GFP_RETRY_MAYFAIL);

	set_active_memcg(outer);
	mem_cgroup_put(memcg);
	return memory;
}
