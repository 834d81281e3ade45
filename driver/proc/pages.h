/* SPDX-License-Identifier: GPL-2.0 */
/* The pages behind a mapping: adding them, and giving them back. */
#ifndef BINDER_PAGES_H
#define BINDER_PAGES_H

#include "binder_internal.h"

int binder_pages_init(void);
void binder_pages_exit(void);
bool binder_pages_add(struct binder_proc *proc, unsigned int index);
bool binder_pages_offer(struct binder_proc *proc, const struct binder_range *range);
void binder_pages_drop(struct binder_proc *proc, u32 offset, u32 size);
struct shrinker *binder_pages_shrinker(void);

static inline struct page *binder_page_at(const struct binder_map *map, unsigned long index)
{
	/* Pairs with those who publish them: the table and a page are seen zeroed or not at all. */
	struct page **pages = smp_load_acquire(&map->pages);

	/* As above. */
	return pages && index < map->nr_pages ? smp_load_acquire(&pages[index]) : NULL;
}

#endif
