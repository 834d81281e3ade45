/* SPDX-License-Identifier: GPL-2.0 */
/* A table from handles to refs that hands out the lowest free one. The caller locks. */
#ifndef BINDER_HANDLES_H
#define BINDER_HANDLES_H

#include <linux/nospec.h>
#include <linux/types.h>

struct binder_payer;
struct binder_ref;

/* All zeroes is an empty table. The three arrays are one allocation. */
struct binder_handles {
	struct binder_ref **refs;
	unsigned long *used;	/* a bit for each handle; that of 0 is always set */
	unsigned long *full;	/* a bit for each word of @used */
	u32 size;
	u32 bytes;		/* of the allocation */
};

static inline struct binder_ref *binder_handles_get(const struct binder_handles *table, u32 handle)
{
	return handle < table->size ? table->refs[array_index_nospec(handle, table->size)] : NULL;
}

bool binder_handles_add(struct binder_handles *table, struct binder_ref *ref, bool may_be_zero,
			u32 *handle);
void binder_handles_remove(struct binder_handles *table, u32 handle);
struct binder_ref *binder_handles_next(const struct binder_handles *table, u32 *handle);
bool binder_handles_alloc(struct binder_handles *table, u32 above,
			  const struct binder_payer *payer);
void binder_handles_move(struct binder_handles *table, struct binder_handles *larger);
void binder_handles_free(struct binder_handles *table, const struct binder_payer *payer);

/* The lock may be dropped in the body. */
#define binder_for_each_ref(ref, table) \
	for (u32 handle__ = 0; ((ref) = binder_handles_next(table, &handle__)); handle__++)

#endif
