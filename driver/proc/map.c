// SPDX-License-Identifier: GPL-2.0
/*
 * A proc's mapping, and the way into its buffers.
 *
 * The driver owns the pages. A sender copies straight into them and the receiver
 * faults them in, so nobody touches another process's mm. A page under a reserved
 * range cannot go away, which is why copying takes no lock.
 */
#include <linux/highmem.h>
#include <linux/memcontrol.h>
#include <linux/pagemap.h>
#include <linux/uaccess.h>

#include "binder_internal.h"
#include "binder_alloc.h"
#include "driver/base/charge.h"
#include "driver/base/limits.h"
#include "driver/base/reason.h"
#include "driver/proc/map.h"
#include "driver/proc/pages.h"

#define MAP_BATCH 32UL	/* pages that are mapped at once */

/* A proc gets one mapping in its life. Returns false if it has had that. */
bool binder_map_attach(struct binder_proc *proc, unsigned long start, unsigned long size,
		       pgoff_t pgoff)
{
	struct binder_map *map = &proc->map;
	bool is_first;

	spin_lock(&proc->lock);
	is_first = !map->nr_pages;
	if (is_first) {
		size = min_t(unsigned long, size, BINDER_MAX_MAPPING);
		map->start = start;
		map->pgoff = pgoff;
		map->nr_pages = size >> PAGE_SHIFT;
		WRITE_ONCE(map->memcg, get_mem_cgroup_from_mm(current->mm));
		binder_alloc_init(&proc->alloc, size);
		proc->mapped = true;
	}
	spin_unlock(&proc->lock);
	return is_first;
}

/* Returns the page at @pgoff with a reference, or NULL. */
static struct page *get_mapped_page(struct binder_proc *proc, pgoff_t pgoff)
{
	unsigned long index = pgoff - proc->map.pgoff;
	struct page *page = NULL;

	spin_lock(&proc->lock);
	if (index < proc->map.nr_pages)
		page = binder_page_at(&proc->map, index);
	if (page)
		get_page(page);
	spin_unlock(&proc->lock);
	return page;
}

/*
 * Takes up to @most pages from @pgoff on, each locked and with a reference, and returns
 * how many. A page's lock keeps reclaim out until the page table entry is there to unmap.
 */
static unsigned long trylock_pages(struct binder_proc *proc, pgoff_t pgoff, struct page **pages,
				   unsigned long most)
{
	unsigned long index = pgoff - proc->map.pgoff, count;

	spin_lock(&proc->lock);
	for (count = 0; count < most && index + count < proc->map.nr_pages; count++) {
		pages[count] = binder_page_at(&proc->map, index + count);
		if (!pages[count] || !trylock_page(pages[count]))
			break;
		get_page(pages[count]);
	}
	spin_unlock(&proc->lock);
	return count;
}

/*
 * The rest of a new buffer is about to be read too, and a fault costs more than a mapping.
 * This keeps to a page table that exists: senders may wait for a page's lock, which
 * should not be held while a new table is allocated.
 */
static void map_following_pages(struct binder_proc *proc, const struct vm_fault *vmf)
{
	unsigned long start = vmf->address & PAGE_MASK;
	unsigned long size = min(vmf->vma->vm_end - start, PMD_SIZE - (start & ~PMD_MASK));
	unsigned long nr_pages = size >> PAGE_SHIFT;
	unsigned long at, count, unmapped, i;
	struct page *pages[MAP_BATCH];
	int err;

	if (pmd_none(*vmf->pmd))
		return;
	for (at = 1; at < nr_pages; at += MAP_BATCH) {
		count = trylock_pages(proc, vmf->pgoff + at, pages, min(nr_pages - at, MAP_BATCH));
		if (!count)
			return;
		unmapped = count;
		err = vm_insert_pages(vmf->vma, start + (at << PAGE_SHIFT), pages, &unmapped);
		for (i = 0; i < count; i++) {
			unlock_page(pages[i]);
			put_page(pages[i]);
		}
		if (err || count < MAP_BATCH)
			return;
	}
}

/* Only what a transaction has used is backed; the rest of a mapping is SIGBUS. */
vm_fault_t binder_map_fault(struct vm_fault *vmf)
{
	struct binder_proc *proc = vmf->vma->vm_file->private_data;
	struct page *page = get_mapped_page(proc, vmf->pgoff);

	if (!page)
		return VM_FAULT_SIGBUS;
	map_following_pages(proc, vmf);

	lock_page(page);
	if (page != binder_page_at(&proc->map, vmf->pgoff - proc->map.pgoff)) {
		unlock_page(page);
		put_page(page);
		return VM_FAULT_NOPAGE;
	}
	vmf->page = page;
	return VM_FAULT_LOCKED;
}

static bool add_page_table(struct binder_map *map)
{
	struct page **table = binder_charge_array(map->memcg, map->nr_pages, sizeof(*table));

	if (!table)
		return false;
	/* Fully ordered, which pairs with binder_page_at(). */
	if (cmpxchg(&map->pages, NULL, table))
		kvfree(table);
	return true;
}

/* Backs the range that @txn has reserved. */
enum binder_reason binder_map_populate(const struct binder_txn *txn)
{
	unsigned int index = txn->range.offset >> PAGE_SHIFT;
	unsigned int last = (txn->range.offset + txn->range.size - 1) >> PAGE_SHIFT;
	struct binder_map *map = &txn->to->map;

	if (unlikely(!READ_ONCE(map->pages)) && !add_page_table(map))
		return BINDER_NO_MEMORY;
	for (; index <= last; index++) {
		if (unlikely(!binder_page_at(map, index)) && !binder_pages_add(txn, index))
			return BINDER_NO_MEMORY;
	}
	return BINDER_OK;
}

enum source { FROM_KERNEL, FROM_USER, FROM_NOWHERE };

/* The one way into a buffer: it checks the bounds, and goes page by page. */
static __always_inline enum binder_reason fill_range(const struct binder_txn *txn, u32 offset,
						     u32 size, enum source source,
						     const void *kernel, const void __user *user)
{
	u32 done, chunk, left = 0;

	if (unlikely(offset > txn->range.size || size > txn->range.size - offset))
		return BINDER_BAD_SIZE;
	offset += txn->range.offset;

	for (done = 0; done < size && !left; done += chunk, offset += chunk) {
		struct page *page = binder_page_at(&txn->to->map, offset >> PAGE_SHIFT);
		void *to;

		chunk = min_t(u32, size - done, PAGE_SIZE - offset_in_page(offset));
		/* A buffer that could not be populated has holes, and is still wiped. */
		if (source == FROM_NOWHERE && !page)
			continue;
		to = kmap_local_page(page) + offset_in_page(offset);
		if (source == FROM_USER)
			left = copy_from_user(to, user + done, chunk);
		else if (source == FROM_KERNEL)
			memcpy(to, kernel + done, chunk);
		else
			memset(to, 0, chunk);
		kunmap_local(to);
		flush_dcache_page(page);
	}
	return left ? BINDER_BAD_ADDRESS : BINDER_OK;
}

enum binder_reason binder_map_write(const struct binder_txn *txn, u32 offset, const void *source,
				    u32 size)
{
	return fill_range(txn, offset, size, FROM_KERNEL, source, NULL);
}

enum binder_reason binder_map_copy_user(const struct binder_txn *txn, u32 offset,
					binder_uintptr_t source, u32 size)
{
	return fill_range(txn, offset, size, FROM_USER, NULL, u64_to_user_ptr(source));
}

void binder_map_wipe(const struct binder_txn *txn)
{
	fill_range(txn, 0, txn->range.size, FROM_NOWHERE, NULL, NULL);
}
