// SPDX-License-Identifier: GPL-2.0
/*
 * Ranges of a receive buffer and their quotas.
 *
 * The lowest gap that fits is taken, which keeps a process on the same few
 * pages. Nothing here allocates memory.
 *
 * Oneway calls share half of the space, first come, first served. So that a flooder
 * who has filled it does not silence everybody, senders who hold little may go on
 * into a reserve of an eighth. The other three eighths are left to synchronous calls.
 */
#include <linux/rbtree_augmented.h>

#include "binder_alloc.h"

/* As fractions of the whole space. */
#define RESERVE_DIVISOR	8
#define LITTLE_DIVISOR	64
/* Limits on the number of buffers too, since even an empty one costs the receiver a record. */
#define RESERVE_BUFFERS	512
#define LITTLE_BUFFERS	64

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
 * binder_alloc_reserve() - find room for a synchronous call or a reply
 * @alloc: the receiver's space
 * @range: filled in on success, and in use until binder_alloc_free()
 * @size: in bytes, not 0
 *
 * Return: BINDER_OK, or which kind of space is lacking.
 */
enum binder_reason binder_alloc_reserve(struct binder_alloc *alloc, struct binder_range *range,
					u64 size)
{
	struct binder_range *next;

	if (size > binder_alloc_capacity(alloc, false))
		return BINDER_TOO_LARGE;
	if (!has_gap(alloc->ranges.rb_node, size))
		return BINDER_NO_SPACE;

	next = lowest_gap(alloc->ranges.rb_node, size);
	*range = (struct binder_range) { .offset = next->offset - next->gap, .size = size };
	next->gap -= size;
	insert_before(alloc, range, next);
	alloc->count++;
	alloc->changes++;
	alloc->used += size;
	return BINDER_OK;
}

static const struct binder_range *oneway_of(const struct rb_node *rb)
{
	return rb_entry(rb, struct binder_range, sender_rb);
}

static bool sender_less(struct rb_node *a, const struct rb_node *b)
{
	return oneway_of(a)->sender < oneway_of(b)->sender;
}

static int sender_compare(const void *key, const struct rb_node *rb)
{
	return *(const pid_t *)key - oneway_of(rb)->sender;
}

/* Whether @sender's oneway calls exceed either amount. It counts only as far as that. */
bool binder_alloc_holds_more(const struct binder_alloc *alloc, pid_t sender, u32 bytes, u32 buffers)
{
	u32 held_bytes = 0, held_buffers = 0;
	struct rb_node *rb;

	rb_for_each(rb, &sender, &alloc->oneways, sender_compare) {
		held_bytes += oneway_of(rb)->size;
		held_buffers++;
		if (held_bytes > bytes || held_buffers > buffers)
			return true;
	}
	return false;
}

static bool may_use_reserve(const struct binder_alloc *alloc, u32 size, pid_t sender)
{
	u32 whole = binder_alloc_capacity(alloc, false), little = whole / LITTLE_DIVISOR;

	return size <= little && size <= whole / RESERVE_DIVISOR - alloc->reserve_used &&
	       alloc->reserve_count < RESERVE_BUFFERS &&
	       !binder_alloc_holds_more(alloc, sender, little - size, LITTLE_BUFFERS - 1);
}

/**
 * binder_alloc_reserve_oneway() - find room for a oneway call
 * @alloc: the receiver's
 * @range: filled in on success, and in use until binder_alloc_free()
 * @size: in bytes
 * @sender: the pid that sends it
 * @only_reserve: count the half that oneway calls share as full
 *
 * Return: BINDER_OK, BINDER_NO_ONEWAY_SPACE, or as binder_alloc_reserve().
 */
enum binder_reason binder_alloc_reserve_oneway(struct binder_alloc *alloc,
					       struct binder_range *range, u64 size, pid_t sender,
					       bool only_reserve)
{
	u32 half = binder_alloc_capacity(alloc, true);
	enum binder_reason why;
	bool in_reserve;

	if (size > half)
		return BINDER_TOO_LARGE;
	in_reserve = only_reserve || size > half - alloc->oneway_used;
	if (in_reserve && !may_use_reserve(alloc, size, sender))
		return BINDER_NO_ONEWAY_SPACE;
	why = binder_alloc_reserve(alloc, range, size);
	if (why)
		return why;

	range->oneway = true;
	range->in_reserve = in_reserve;
	range->sender = sender;
	rb_add(&range->sender_rb, &alloc->oneways, sender_less);
	if (in_reserve) {
		alloc->reserve_used += size;
		alloc->reserve_count++;
	} else {
		alloc->oneway_used += size;
	}
	return BINDER_OK;
}

void binder_alloc_free(struct binder_alloc *alloc, struct binder_range *range)
{
	struct binder_range *next = range_of(rb_next(&range->rb));

	next->gap += range->gap + range->size;
	gaps_propagate(&next->rb, NULL);
	rb_erase_augmented(&range->rb, &alloc->ranges, &gaps);

	alloc->count--;
	alloc->changes++;
	alloc->used -= range->size;
	if (!range->oneway)
		return;
	rb_erase(&range->sender_rb, &alloc->oneways);
	if (range->in_reserve) {
		alloc->reserve_used -= range->size;
		alloc->reserve_count--;
	} else {
		alloc->oneway_used -= range->size;
	}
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

bool binder_alloc_is_free(const struct binder_alloc *alloc, u32 offset, u32 size)
{
	const struct binder_range *range = binder_alloc_find(alloc, offset);

	return !range || range->offset >= offset + size;
}
