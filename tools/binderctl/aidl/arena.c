// SPDX-License-Identifier: MIT
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "aidl/arena.h"
#include "base/memory.h"
#include "base/status.h"

#define MAX_MIB		256
/* What malloc() and our list spend on a block. */
#define OVERHEAD	32

void *arena_take(struct arena *arena, size_t size)
{
	void **block = add_record(&arena->blocks, sizeof(*block));

	arena->size += size + OVERHEAD;
	if (arena->size > MAX_MIB << 20)
		errx(STATUS_FAILED, "the .aidl files need more than %d MiB; give --aidl fewer",
		     MAX_MIB);
	*block = checked(calloc(1, size));
	return *block;
}

const char *arena_copy(struct arena *arena, const char *string)
{
	size_t size = strlen(string) + 1;

	return memcpy(arena_take(arena, size), string, size);
}

void arena_free(struct arena *arena)
{
	void **block;

	for_each_record(block, &arena->blocks)
		free(*block);
	free(arena->blocks.items);
	*arena = (struct arena) { 0 };
}
