// SPDX-License-Identifier: GPL-2.0
/*
 * Ranges of a receive buffer and their quotas.
 *
 * The lowest gap that fits is taken, which keeps a process on the same few
 * pages. Nothing here allocates memory, and every step is logarithmic.
 */
#include <linux/rbtree_augmented.h>

#include "binder_alloc.h"

static struct binder_range *range_of(const struct rb_node *rb)
{
	return rb_entry_safe(rb, struct binder_range, rb);
}

static u32 gap_of(const struct binder_range *range)
{
	return range->gap;
}

RB_DECLARE_CALLBACKS_MAX(static, gaps, struct binder_range, rb, u32, max_gap, gap_of)

void binder_alloc_init(struct binder_alloc *alloc, u32 size)
{
	*alloc = (struct binder_alloc) {
		.end = { .offset = size, .gap = size, .max_gap = size },
	};
	rb_link_node(&alloc->end.rb, NULL, &alloc->ranges.rb_node);
	rb_insert_color(&alloc->end.rb, &alloc->ranges);
}

static bool has_gap(const struct rb_node *subtree, u32 size)
{
	return subtree && range_of(subtree)->max_gap >= size;
}

/* Returns the range that follows the lowest gap of @size. There must be one. */
static struct binder_range *lowest_gap(const struct rb_node *rb, u32 size)
{
	for (;;) {
		while (has_gap(rb->rb_left, size))
			rb = rb->rb_left;
		if (range_of(rb)->gap >= size)
			return range_of(rb);
		rb = rb->rb_right;
	}
}

static void insert_before(struct binder_alloc *alloc, struct binder_range *range,
			  struct binder_range *next)
{
	struct rb_node *parent = &next->rb, **link = &parent->rb_left;

	while (*link) {
		parent = *link;
		link = &parent->rb_right;
	}
	rb_link_node(&range->rb, parent, link);
	gaps_propagate(&next->rb, NULL);
	rb_insert_augmented(&range->rb, &alloc->ranges, &gaps);
}

/**
 * binder_alloc_reserve() - find room for a buffer
 * @alloc: the receiver's space
 * @range: filled in on success, and in use until binder_alloc_free()
 * @size: in bytes, not 0
 * @oneway: count it against the oneway quota
 *
 * Return: BINDER_OK, or which kind of space is lacking.
 */
enum binder_reason binder_alloc_reserve(struct binder_alloc *alloc, struct binder_range *range,
					u64 size, bool oneway)
{
	u32 capacity = binder_alloc_capacity(alloc, oneway);
	struct binder_range *next;

	if (size > capacity)
		return BINDER_TOO_LARGE;
	if (oneway && size > capacity - alloc->oneway_used)
		return BINDER_NO_ONEWAY_SPACE;
	if (!has_gap(alloc->ranges.rb_node, size))
		return BINDER_NO_SPACE;

	next = lowest_gap(alloc->ranges.rb_node, size);
	*range = (struct binder_range) {
		.offset = next->offset - next->gap,
		.size = size,
		.oneway = oneway,
	};
	next->gap -= size;
	insert_before(alloc, range, next);

	alloc->count++;
	alloc->used += size;
	if (oneway)
		alloc->oneway_used += size;
	return BINDER_OK;
}

void binder_alloc_free(struct binder_alloc *alloc, struct binder_range *range)
{
	struct binder_range *next = range_of(rb_next(&range->rb));

	next->gap += range->gap + range->size;
	gaps_propagate(&next->rb, NULL);
	rb_erase_augmented(&range->rb, &alloc->ranges, &gaps);

	alloc->count--;
	alloc->used -= range->size;
	if (range->oneway)
		alloc->oneway_used -= range->size;
}

/* Returns the range that holds @offset, or else the first one after it, or NULL. */
struct binder_range *binder_alloc_find(const struct binder_alloc *alloc, u32 offset)
{
	const struct rb_node *rb = alloc->ranges.rb_node;
	struct binder_range *found = NULL;

	while (rb) {
		struct binder_range *range = range_of(rb);

		if (range->offset + range->size > offset) {
			found = range;
			rb = rb->rb_left;
		} else {
			rb = rb->rb_right;
		}
	}
	return found == &alloc->end ? NULL : found;
}

struct binder_range *binder_alloc_next(const struct binder_alloc *alloc,
				       const struct binder_range *range)
{
	struct binder_range *next = range_of(rb_next(&range->rb));

	return next == &alloc->end ? NULL : next;
}

bool binder_alloc_is_free(const struct binder_alloc *alloc, u32 offset, u32 size)
{
	const struct binder_range *range = binder_alloc_find(alloc, offset);

	return !range || range->offset >= offset + size;
}
