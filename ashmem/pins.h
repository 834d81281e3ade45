/* SPDX-License-Identifier: GPL-2.0 */
#ifndef ASHMEM_PINS_H
#define ASHMEM_PINS_H

#include <linux/types.h>

#include "uapi/ashmem.h"

/**
 * struct ashmem_pins - which pages of a region are unpinned; the region's lock guards it
 * @unpinned: a bit for each page, or NULL until the first ashmem_pins_unpin()
 * @pages: the region's length
 */
struct ashmem_pins {
	unsigned long *unpinned;
	unsigned long pages;
};

/* Each returns what its ioctl does. */
int ashmem_pins_pin(struct ashmem_pins *pins, const struct ashmem_pin *range);
int ashmem_pins_unpin(struct ashmem_pins *pins, const struct ashmem_pin *range);
int ashmem_pins_status(const struct ashmem_pins *pins, const struct ashmem_pin *range);

void ashmem_pins_free(struct ashmem_pins *pins);

#endif
