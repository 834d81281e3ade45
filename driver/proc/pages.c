// SPDX-License-Identifier: GPL-2.0
/*
 * The pages behind a mapping: adding them, and giving them back.
 *
 * A page stays when its buffer is freed, and is offered to the shrinker. The offer stands
 * if the page is used again, so that steady traffic takes no global lock. The shrinker
 * then withdraws the offer and leaves the page, so it never looks twice in vain.
 *
 * Free pages must not use up the allowance, and a cgroup's own reclaim could not get at
 * charged ones. So a page that is added while the allowance is low goes with its buffer,
 * unless that lies wholly in the mapping's first page, as nearly every call does.
 */
#include <linux/pagemap.h>

#include "binder_internal.h"
#include "binder_alloc.h"
#include "driver/base/account.h"
#include "driver/base/limits.h"
#include "driver/base/memory.h"
#include "driver/base/stats.h"
#include "driver/proc/pages.h"
#include "driver/proc/proc.h"

/*
 * Reclaim scans nothing until its share of the offers is a whole batch. With the default
 * of 128, ordinary pressure would leave 16 to 32 MiB of free pages alone.
 */
#define SHRINKER_BATCH 32

/* In page_private(), under proc->lock. */
enum page_state { KEPT, OFFERED, GOES_WITH_BUFFER };

/* The procs that offer pages. It needs no references: a dead proc's pages go before its users. */
static LIST_HEAD(offers);
static DEFINE_SPINLOCK(offers_lock);
static unsigned long nr_offered;
static struct shrinker *shrinker __ro_after_init;

static void destroy_buffer_page(struct binder_proc *proc, struct page *page)
{
	set_page_private(page, 0);
	put_page(page);
	binder_account_add(proc->payer.account, -(long)PAGE_SIZE);
	binder_stat_destroyed(BINDER_STAT_PAGE);
}

/* Sees to it that the page at @index, under a reserved range, is there. False if it cannot be. */
bool binder_pages_add(struct binder_proc *proc, unsigned int index)
{
	struct page *page = binder_memory_get(&proc->payer, BINDER_A_PAGE, PAGE_SIZE);

	if (!page)
		return false;
	binder_stat_created(BINDER_STAT_PAGE);
	if (index && binder_account_is_low(proc->payer.account, BINDER_LOW_FOR_PAGES))
		set_page_private(page, GOES_WITH_BUFFER);
	/* Fully ordered, which pairs with binder_page_at(). */
	if (cmpxchg(&proc->map.pages[index], NULL, page))
		destroy_buffer_page(proc, page);
	else
		atomic_inc(&proc->map.nr_present);
	return true;
}

static bool has_state(struct page *page, enum page_state state)
{
	return page && page_private(page) == state;
}

static void count_offers(struct binder_map *map, long change)
{
	spin_lock(&offers_lock);
	WRITE_ONCE(nr_offered, nr_offered + change);
	if (!map->offered_end)
		list_del_init(&map->offer);
	else if (list_empty(&map->offer))
		list_add_tail(&map->offer, &offers);
	spin_unlock(&offers_lock);
}

/**
 * binder_pages_offer() - let the shrinker have the pages under a range that was freed
 * @proc: under its lock
 * @range: the range
 *
 * Return: true if they are to go at once. The caller then calls binder_pages_drop(),
 * unlocked.
 */
bool binder_pages_offer(struct binder_proc *proc, const struct binder_range *range)
{
	unsigned int index, end = DIV_ROUND_UP(range->offset + range->size, PAGE_SIZE), count = 0;
	struct binder_map *map = &proc->map;
	bool drop = proc->dead;

	lockdep_assert_held(&proc->lock);
	for (index = range->offset >> PAGE_SHIFT; index < end; index++) {
		struct page *page = binder_page_at(map, index);

		if (has_state(page, GOES_WITH_BUFFER)) {
			drop = true;
		} else if (has_state(page, KEPT)) {
			set_page_private(page, OFFERED);
			map->offered_end = max(map->offered_end, index + 1);
			count++;
		}
	}
	if (count)
		count_offers(map, count);
	return drop;
}

static bool withdraw_and_see_if_unused(struct binder_proc *proc, unsigned int index)
{
	struct binder_map *map = &proc->map;

	lockdep_assert_held(&proc->lock);
	if (has_state(map->pages[index], OFFERED)) {
		set_page_private(map->pages[index], KEPT);
		while (map->offered_end &&
		       !has_state(binder_page_at(map, map->offered_end - 1), OFFERED))
			map->offered_end--;
		count_offers(map, -1);
	}
	return binder_alloc_is_free(&proc->alloc, index << PAGE_SHIFT, PAGE_SIZE);
}

/*
 * Unlocks @page, and frees it unless a buffer is using it. It is unmapped before it leaves
 * the table, so a sender that comes for it meanwhile need not wait, and simply gets it.
 */
static bool free_page_if_unused(struct binder_proc *proc, unsigned int index, struct page *page)
{
	struct binder_map *map = &proc->map;
	bool unused;

	lockdep_assert_held(&map->lock);
	spin_lock(&proc->lock);
	unused = withdraw_and_see_if_unused(proc, index);
	if (unused) {
		spin_unlock(&proc->lock);
		unmap_mapping_pages(&map->mapping, map->pgoff + index, 1, true);
		spin_lock(&proc->lock);
		unused = withdraw_and_see_if_unused(proc, index);
	}
	if (unused)
		WRITE_ONCE(map->pages[index], NULL);
	spin_unlock(&proc->lock);
	unlock_page(page);
	if (unused) {
		destroy_buffer_page(proc, page);
		atomic_dec(&map->nr_present);
	}
	return unused;
}

/**
 * binder_pages_drop() - free the unused pages under some bytes of a mapping
 * @proc: a dead one has this done for all of it, and again for each range freed afterwards
 * @offset: of the first byte
 * @size: in bytes
 *
 * Context: sleeps.
 */
void binder_pages_drop(struct binder_proc *proc, u32 offset, u32 size)
{
	unsigned int index, end = DIV_ROUND_UP(offset + size, PAGE_SIZE);

	mutex_lock(&proc->map.lock);
	for (index = offset >> PAGE_SHIFT; index < end; index++) {
		struct page *page = binder_page_at(&proc->map, index);

		if (page) {
			lock_page(page);
			free_page_if_unused(proc, index, page);
		}
	}
	mutex_unlock(&proc->map.lock);
}

/* The procs take turns. Returns the next with a reference, or NULL. */
static struct binder_proc *next_offering_proc(void)
{
	struct binder_proc *proc;

	spin_lock(&offers_lock);
	proc = list_first_entry_or_null(&offers, struct binder_proc, map.offer);
	if (proc) {
		list_move_tail(&proc->map.offer, &offers);
		binder_proc_get(proc);
	}
	spin_unlock(&offers_lock);
	return proc;
}

/*
 * Tries for the highest page on offer, the least likely to be used again. The holder of the
 * map's lock or the page's may get no CPU, so those are only tried. Unmapping does wait for
 * i_mmap_rwsem, as the reclaim of any mapped file does.
 */
static bool reclaim_page(struct binder_proc *proc)
{
	struct binder_map *map = &proc->map;
	unsigned int index;
	struct page *page;
	bool freed;

	if (!mutex_trylock(&map->lock))
		return false;
	spin_lock(&proc->lock);
	index = map->offered_end - 1;
	spin_unlock(&proc->lock);
	page = binder_page_at(map, index);
	freed = page && trylock_page(page) && free_page_if_unused(proc, index, page);
	mutex_unlock(&map->lock);
	return freed;
}

static unsigned long binder_shrink_count(struct shrinker *shrinker, struct shrink_control *sc)
{
	return READ_ONCE(nr_offered);
}

static unsigned long binder_shrink_scan(struct shrinker *shrinker, struct shrink_control *sc)
{
	unsigned long scanned, freed = 0;
	struct binder_proc *proc;

	for (scanned = 0; scanned < sc->nr_to_scan && (proc = next_offering_proc()); scanned++) {
		if (reclaim_page(proc))
			freed++;
		binder_proc_put(proc);
	}
	return freed;
}

int __init binder_pages_init(void)
{
	shrinker = shrinker_alloc(0, "binder");
	if (!shrinker)
		return -ENOMEM;
	shrinker->count_objects = binder_shrink_count;
	shrinker->scan_objects = binder_shrink_scan;
	shrinker->batch = SHRINKER_BATCH;
	return binder_shrinker_register(shrinker);
}

void binder_pages_exit(void)
{
	shrinker_free(shrinker);
}

#ifdef BINDER_KUNIT
struct shrinker *binder_pages_shrinker(void)
{
	return shrinker;
}
#endif
