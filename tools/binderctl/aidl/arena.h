/* SPDX-License-Identifier: MIT */
/* Allocations that are freed together. */
#ifndef AIDL_ARENA_H
#define AIDL_ARENA_H

#include <stddef.h>

#include "base/records.h"

struct arena {
	struct records blocks;
	size_t size;
};

/* Zeroed. Exits if the arena grows far beyond what all of Android needs. */
void *arena_take(struct arena *arena, size_t size);
const char *arena_copy(struct arena *arena, const char *string);
void arena_free(struct arena *arena);

#endif
