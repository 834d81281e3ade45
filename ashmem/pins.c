// SPDX-License-Identifier: GPL-2.0
/* The books of pinning. Nothing is ever purged, so only ASHMEM_GET_PIN_STATUS reads them. */
#include <linux/bitmap.h>
#include <linux/mm.h>
#include <linux/slab.h>

#include "pins.h"

/*
 * A 32-bit offset and length end short of the last of these pages. That page and all
 * after it can only be named together, as "the rest", so they share the last bit.
 */
#define MAX_BITS (2UL << (32 - PAGE_SHIFT))

struct span {
	unsigned long start;
	unsigned long end;
};

static unsigned long nr_bits(const struct ashmem_pins *pins)
{
	return min(pins->pages, MAX_BITS);
}

static bool find_span(const struct ashmem_pins *pins, const struct ashmem_pin *range,
		      struct span *span)
{
	if (offset_in_page(range->offset) || offset_in_page(range->len))
		return false;
	span->start = range->offset >> PAGE_SHIFT;
	span->end = range->len ? span->start + (range->len >> PAGE_SHIFT) : nr_bits(pins);
	return span->start <= span->end && span->end <= nr_bits(pins);
}

int ashmem_pins_pin(struct ashmem_pins *pins, const struct ashmem_pin *range)
{
	struct span span;

	if (!find_span(pins, range, &span))
		return -EINVAL;
	if (pins->unpinned)
		bitmap_clear(pins->unpinned, span.start, span.end - span.start);
	return ASHMEM_NOT_PURGED;
}

int ashmem_pins_unpin(struct ashmem_pins *pins, const struct ashmem_pin *range)
{
	struct span span;

	if (!find_span(pins, range, &span))
		return -EINVAL;
	if (!pins->unpinned) {
		pins->unpinned = kvcalloc(BITS_TO_LONGS(nr_bits(pins)), sizeof(*pins->unpinned),
					  GFP_KERNEL_ACCOUNT);
		if (!pins->unpinned)
			return -ENOMEM;
	}
	bitmap_set(pins->unpinned, span.start, span.end - span.start);
	return 0;
}

int ashmem_pins_status(const struct ashmem_pins *pins, const struct ashmem_pin *range)
{
	struct span span;

	if (!find_span(pins, range, &span))
		return -EINVAL;
	if (pins->unpinned && find_next_bit(pins->unpinned, span.end, span.start) < span.end)
		return ASHMEM_IS_UNPINNED;
	return ASHMEM_IS_PINNED;
}

void ashmem_pins_free(struct ashmem_pins *pins)
{
	kvfree(pins->unpinned);
}
