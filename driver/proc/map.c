// SPDX-License-Identifier: GPL-2.0
/*
 * A proc's mapping, and the way into its buffers.
 *
 * The driver owns the pages. A sender copies straight into them and the receiver
 * faults them in, so nobody touches another process's mm. A page under a reserved
 * range cannot go away, which is why copying takes no lock.
 */
#include <linux/highmem.h>
#include <linux/pagemap.h>
#include <linux/uaccess.h>

#include "binder_internal.h"
#include "binder_alloc.h"
#include "driver/base/limits.h"
#include "driver/base/memory.h"
#include "driver/base/reason.h"
#include "driver/proc/map.h"
#include "driver/proc/pages.h"

/**
 * binder_map_attach() - give a proc the one mapping of its life
 * @proc: the opener's
 * @start: the address
 * @size: in bytes; no more than BINDER_MAX_MAPPING is used
 * @pgoff: the offset in the file
 *
 * Return: false if it has had one.
 */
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
		binder_alloc_init(&proc->alloc, size);
		proc->mapped = true;
	}
	spin_unlock(&proc->lock);
	return is_first;
}

/* Returns the page at @index with a reference, or NULL. */
static struct page *get_page_at(struct binder_proc *proc, unsigned long index)
{
	struct page *page;

	spin_lock(&proc->lock);
	page = binder_page_at(&proc->map, index);
	if (page)
		get_page(page);
	spin_unlock(&proc->lock);
	return page;
}

/*
 * The rest of a new buffer is about to be read too, and a fault costs more than a mapping.
 * This keeps to a page table that exists, so as not to allocate under the map's lock.
 */
static void map_following_pages(struct binder_map *map, const struct vm_fault *vmf)
{
	unsigned long start = (vmf->address & PAGE_MASK) + PAGE_SIZE;
	unsigned long end = pmd_addr_end(vmf->address, vmf->vma->vm_end);
	unsigned long first = vmf->pgoff - map->pgoff + 1, count = 0;

	if (pmd_none(*vmf->pmd) || !mutex_trylock(&map->lock))
		return;
	while (start + (count << PAGE_SHIFT) < end && binder_page_at(map, first + count))
		count++;
	if (count)
		vm_insert_pages(vmf->vma, start, map->pages + first, &count);
	mutex_unlock(&map->lock);
}

/*
 * Only what a transaction has used is backed; the rest of a mapping is SIGBUS. The page's
 * lock keeps reclaim out until the page table entry is there to unmap.
 */
vm_fault_t binder_map_fault(struct vm_fault *vmf)
{
	struct binder_proc *proc = vmf->vma->vm_private_data;
	struct page *page = proc ? get_page_at(proc, vmf->pgoff - proc->map.pgoff) : NULL;

	if (!page)
		return VM_FAULT_SIGBUS;
	map_following_pages(&proc->map, vmf);

	lock_page(page);
	if (page != binder_page_at(&proc->map, vmf->pgoff - proc->map.pgoff)) {
		unlock_page(page);
		put_page(page);
		return VM_FAULT_NOPAGE;
	}
	vmf->page = page;
	return VM_FAULT_LOCKED;
}

static noinline bool add_page_table(struct binder_proc *proc)
{
	size_t size = proc->map.nr_pages * sizeof(struct page *);
	struct page **table = binder_memory_alloc(&proc->payer, size);

	if (!table)
		return false;
	/* Fully ordered, which pairs with binder_page_at(). */
	if (cmpxchg(&proc->map.pages, NULL, table))
		binder_memory_free(&proc->payer, table, size);
	return true;
}

/**
 * binder_map_populate() - put pages behind a buffer, at the receiver's expense
 * @txn: has reserved its range
 *
 * Context: sleeps.
 * Return: BINDER_OK or BINDER_NO_MEMORY.
 */
enum binder_reason binder_map_populate(const struct binder_txn *txn)
{
	unsigned int index = txn->range.offset >> PAGE_SHIFT;
	unsigned int last = (txn->range.offset + txn->range.size - 1) >> PAGE_SHIFT;
	struct binder_map *map = &txn->to->map;

	if (unlikely(!READ_ONCE(map->pages)) && !add_page_table(txn->to))
		return BINDER_NO_MEMORY;
	for (; index <= last; index++) {
		if (unlikely(!binder_page_at(map, index)) && !binder_pages_add(txn->to, index))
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
	const struct binder_map *map = &txn->to->map;
	u32 done, chunk, left = 0;

	if (unlikely(offset > txn->range.size || size > txn->range.size - offset))
		return BINDER_BAD_SIZE;
	offset += txn->range.offset;

	for (done = 0; done < size && !left; done += chunk, offset += chunk) {
		struct page *page = binder_page_at(map, offset >> PAGE_SHIFT);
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

/**
 * binder_map_write() - copy into a buffer from the kernel
 * @txn: its range is populated, and nobody else writes to it
 * @offset: within the buffer
 * @source: the bytes
 * @size: how many
 *
 * Return: BINDER_OK, or why not. Nothing outside the buffer is ever written.
 */
enum binder_reason binder_map_write(const struct binder_txn *txn, u32 offset, const void *source,
				    u32 size)
{
	return fill_range(txn, offset, size, FROM_KERNEL, source, NULL);
}

/**
 * binder_map_copy_user() - as binder_map_write(), from the current task's memory
 * @txn: its range is populated
 * @offset: within the buffer
 * @source: the user address
 * @size: in bytes
 *
 * Context: sleeps, for as long as the sender likes, so no lock may be held.
 * Return: as binder_map_write(), or BINDER_BAD_ADDRESS.
 */
enum binder_reason binder_map_copy_user(const struct binder_txn *txn, u32 offset,
					binder_uintptr_t source, u32 size)
{
	return fill_range(txn, offset, size, FROM_USER, NULL, u64_to_user_ptr(source));
}

/* Copies out the first @size bytes of a populated buffer, for a capture. It does not sleep. */
void binder_map_read(const struct binder_txn *txn, void *to, u32 size)
{
	u32 offset = txn->range.offset, end = offset + min(size, txn->range.size), chunk;

	for (; offset < end; offset += chunk, to += chunk) {
		chunk = min_t(u32, end - offset, PAGE_SIZE - offset_in_page(offset));
		memcpy_from_page(to, binder_page_at(&txn->to->map, offset >> PAGE_SHIFT),
				 offset_in_page(offset), chunk);
	}
}

void binder_map_wipe(const struct binder_txn *txn)
{
	fill_range(txn, 0, txn->range.size, FROM_NOWHERE, NULL, NULL);
}
