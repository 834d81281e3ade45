/* SPDX-License-Identifier: GPL-2.0 */
/* Ranges of a receive buffer and their quotas. The caller does the locking. */
#ifndef BINDER_ALLOC_H
#define BINDER_ALLOC_H

#include <linux/rbtree.h>

#include "driver/base/reason.h"

/**
 * struct binder_range - the bytes that one buffer takes
 * @rb: in &binder_alloc.ranges
 * @offset: where it starts
 * @size: its length
 * @gap: the free bytes just before it; free space has no other record
 * @max_gap: the largest @gap in this subtree
 * @oneway: it is a oneway call's, and the rest applies
 * @in_reserve: it counts against the reserve, not the shared half
 * @sender: the pid that sent it
 * @sender_rb: in &binder_alloc.oneways
 */
struct binder_range {
	struct rb_node rb;
	u32 offset;
	u32 size;
	u32 gap;
	u32 max_gap;

	bool oneway;
	bool in_reserve;
	pid_t sender;
	struct rb_node sender_rb;
};

/**
 * struct binder_alloc - the ranges of one mapping; all of it is under its proc's lock
 * @ranges: by offset
 * @end: empty and last, so that the tail is a gap too
 * @oneways: those of oneway calls, by sender
 * @count: how many ranges there are
 * @changes: ranges that have come or gone; it wraps
 * @used: their bytes
 * @oneway_used: the bytes of oneway calls in their shared half
 * @reserve_used: and in the reserve
 * @reserve_count: how many calls are in the reserve
 */
struct binder_alloc {
	struct rb_root ranges;
	struct binder_range end;
	struct rb_root oneways;
	u32 count;
	u32 changes;
	u32 used;
	u32 oneway_used;
	u32 reserve_used;
	u32 reserve_count;
};

/* Oneway calls together get half, so that they cannot lock out the others. */
static inline u32 binder_alloc_capacity(const struct binder_alloc *alloc, bool oneway)
{
	return oneway ? alloc->end.offset / 2 : alloc->end.offset;
}

void binder_alloc_init(struct binder_alloc *alloc, u32 size);
enum binder_reason binder_alloc_reserve(struct binder_alloc *alloc, struct binder_range *range,
					u64 size);
enum binder_reason binder_alloc_reserve_oneway(struct binder_alloc *alloc,
					       struct binder_range *range, u64 size, pid_t sender,
					       bool only_reserve);
bool binder_alloc_holds_more(const struct binder_alloc *alloc, pid_t sender, u32 bytes,
			     u32 buffers);
void binder_alloc_free(struct binder_alloc *alloc, struct binder_range *range);
struct binder_range *binder_alloc_find(const struct binder_alloc *alloc, u32 offset);
bool binder_alloc_is_free(const struct binder_alloc *alloc, u32 offset, u32 size);

#endif
