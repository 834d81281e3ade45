// SPDX-License-Identifier: GPL-2.0
/*
 * The handle table.
 *
 * Handles are dense, so an array serves, and two levels of bitmap find the lowest
 * free one in a few words. An xarray costs a seventh of a call that carries objects.
 */
#include <linux/bitmap.h>
#include <linux/log2.h>

#include "driver/base/memory.h"
#include "driver/object/handles.h"

static u32 words_in(const struct binder_handles *table)
{
	return BITS_TO_LONGS(table->size);
}

/* Returns false if the table has to grow first. */
bool binder_handles_add(struct binder_handles *table, struct binder_ref *ref, bool may_be_zero,
			u32 *handle)
{
	u32 word, free;

	if (!table->size)
		return false;
	if (may_be_zero && !table->refs[0]) {
		table->refs[0] = ref;
		*handle = 0;
		return true;
	}

	word = find_first_zero_bit(table->full, words_in(table));
	if (word == words_in(table))
		return false;
	free = word * BITS_PER_LONG + ffz(table->used[word]);
	if (free >= table->size)
		return false;
	__set_bit(free, table->used);
	__assign_bit(word, table->full, table->used[word] == ULONG_MAX);
	table->refs[free] = ref;
	*handle = free;
	return true;
}

void binder_handles_remove(struct binder_handles *table, u32 handle)
{
	table->refs[handle] = NULL;
	if (!handle)
		return;
	__clear_bit(handle, table->used);
	__clear_bit(BIT_WORD(handle), table->full);
}

/* Returns the first ref from *@handle on, and sets *@handle to its own; or NULL. */
struct binder_ref *binder_handles_next(const struct binder_handles *table, u32 *handle)
{
	if (binder_handles_get(table, *handle))
		return table->refs[*handle];
	*handle = find_next_bit(table->used, table->size, *handle + 1);
	return binder_handles_get(table, *handle);
}

/* Makes an empty table with more than @above handles, for binder_handles_move(). */
bool binder_handles_alloc(struct binder_handles *table, u32 above,
			  const struct binder_payer *payer)
{
	/* Each size fills a power of two, with its bitmaps. */
	u32 longs = roundup_pow_of_two(max(above + above / 2, 16U));
	u32 size = longs - 2 * BITS_TO_LONGS(longs);

	table->bytes = longs * sizeof(long);
	table->refs = binder_memory_alloc(payer, table->bytes);
	if (!table->refs)
		return false;
	table->size = size;
	table->used = (unsigned long *)(table->refs + size);
	table->full = table->used + words_in(table);
	__set_bit(0, table->used);
	return true;
}

/* Moves into the empty @larger, which is to be freed afterwards. */
void binder_handles_move(struct binder_handles *table, struct binder_handles *larger)
{
	if (table->size) {
		memcpy(larger->refs, table->refs, table->size * sizeof(*table->refs));
		bitmap_copy(larger->used, table->used, table->size);
		bitmap_copy(larger->full, table->full, words_in(table));
	}
	swap(*table, *larger);
}

void binder_handles_free(struct binder_handles *table, const struct binder_payer *payer)
{
	binder_memory_free(payer, table->refs, table->bytes);
}
