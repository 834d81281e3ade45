// SPDX-License-Identifier: GPL-2.0
/*
 * The ring of a capture.
 *
 * A record is never split: one that starts near the end runs on into spare bytes, and as
 * many at the start go unused. Its size is 0 until it is complete, and the reader stops there.
 */
#include <linux/sched.h>
#include <linux/timekeeping.h>
#include <linux/uaccess.h>
#include <linux/vmalloc.h>

#include "driver/base/memory.h"
#include "driver/report/ring.h"

static struct binder_capture_record *record_at(const struct binder_ring *ring, u32 position)
{
	return (struct binder_capture_record *)(ring->bytes + (position & (ring->size - 1)));
}

/* @ring is all zeroes, which is an empty ring. No record may be larger than @largest. */
bool binder_ring_alloc(struct binder_ring *ring, u32 size, u32 largest)
{
	ring->size = size;
	spin_lock_init(&ring->lock);
	ring->bytes = __vmalloc(size + largest, BINDER_GFP | __GFP_RETRY_MAYFAIL | __GFP_ZERO);
	return ring->bytes;
}

void binder_ring_free(struct binder_ring *ring)
{
	vfree(ring->bytes);
}

/**
 * binder_ring_reserve() - make room for a record, or count it as lost
 * @ring: of a capture
 * @size: of the record and what follows it; a multiple of 8
 *
 * Return: the record, with its time_ns and lost set, for binder_ring_commit(); or NULL.
 */
struct binder_capture_record *binder_ring_reserve(struct binder_ring *ring, u32 size)
{
	struct binder_capture_record *record = NULL;

	spin_lock(&ring->lock);
	/* Pairs with binder_ring_read(): the reader has done with all before the tail. */
	if (size <= ring->size - (ring->head - smp_load_acquire(&ring->tail))) {
		record = record_at(ring, ring->head);
		record->size = 0;
		record->time_ns = ktime_get_ns();
		record->lost = ring->lost;
		/* Pairs with complete_size(), which must not see an old record's size. */
		smp_store_release(&ring->head, ring->head + size);
	} else {
		ring->lost++;
	}
	spin_unlock(&ring->lock);
	return record;
}

void binder_ring_commit(struct binder_capture_record *record, u32 size)
{
	/* Pairs with complete_size(). */
	smp_store_release(&record->size, size);
}

/* The size of the record at @position, or 0 if there is no complete one. */
static u32 complete_size(const struct binder_ring *ring, u32 position)
{
	/* Pairs with binder_ring_reserve(). */
	if (position == smp_load_acquire(&ring->head))
		return 0;
	/* Pairs with binder_ring_commit(). */
	return smp_load_acquire(&record_at(ring, position)->size);
}

/* Needs no lock, but is only a hint while somebody else reads. */
bool binder_ring_is_readable(const struct binder_ring *ring)
{
	return complete_size(ring, READ_ONCE(ring->tail));
}

/* The bytes of complete records that lie in one piece from the tail on, up to @most. */
static u32 run_length(const struct binder_ring *ring, size_t most)
{
	u32 to_end = ring->size - (ring->tail & (ring->size - 1));
	u32 length = 0, size;

	while (length < to_end && (size = complete_size(ring, ring->tail + length)) &&
	       size <= most - length)
		length += size;
	return length;
}

/**
 * binder_ring_read() - take as many whole records as fit
 * @ring: the caller keeps other readers out
 * @buffer: where they go
 * @size: its size
 *
 * Return: their bytes; or -EAGAIN, -EMSGSIZE or -EFAULT if not one was taken.
 */
ssize_t binder_ring_read(struct binder_ring *ring, char __user *buffer, size_t size)
{
	size_t done = 0;
	u32 length;

	if (!binder_ring_is_readable(ring))
		return -EAGAIN;
	while ((length = run_length(ring, size - done))) {
		if (copy_to_user(buffer + done, record_at(ring, ring->tail), length))
			return done ?: -EFAULT;
		done += length;
		/* Pairs with binder_ring_reserve(). */
		smp_store_release(&ring->tail, ring->tail + length);
		cond_resched();
	}
	return done ?: -EMSGSIZE;
}

u64 binder_ring_lost(struct binder_ring *ring)
{
	u64 lost;

	spin_lock(&ring->lock);
	lost = ring->lost;
	spin_unlock(&ring->lock);
	return lost;
}
