/* SPDX-License-Identifier: GPL-2.0 */
/* A ring of captured records, with many writers who never wait, and one reader at a time. */
#ifndef BINDER_RING_H
#define BINDER_RING_H

#include <linux/spinlock.h>

#include "uapi/binder_capture.h"

/**
 * struct binder_ring - records that are being written, or wait to be read
 * @bytes: [once] @size of them, and then room for the largest record
 * @size: [once] a power of two
 * @lock: orders the writers; they fill their records in without it
 * @head: [@lock to set] where the next record goes; it wraps, as @tail does
 * @tail: [the reader] where the oldest record is
 * @lost: [@lock] records for which there was no room
 */
struct binder_ring {
	u8 *bytes;
	u32 size;
	spinlock_t lock;		/* @head and @lost */
	u32 head;
	u32 tail;
	u64 lost;
};

bool binder_ring_alloc(struct binder_ring *ring, u32 size, u32 largest);
void binder_ring_free(struct binder_ring *ring);
struct binder_capture_record *binder_ring_reserve(struct binder_ring *ring, u32 size);
void binder_ring_commit(struct binder_capture_record *record, u32 size);
bool binder_ring_is_readable(const struct binder_ring *ring);
ssize_t binder_ring_read(struct binder_ring *ring, char __user *buffer, size_t size);
u64 binder_ring_lost(struct binder_ring *ring);

#endif
