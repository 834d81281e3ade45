/* SPDX-License-Identifier: GPL-2.0 */
/*
 * A few freed objects of one size, kept for the next that are needed: nodes and refs often
 * last for only one call. They stay on their payer's account. The caller locks the list.
 */
#ifndef BINDER_SPARES_H
#define BINDER_SPARES_H

#include <linux/spinlock.h>

#include "driver/base/memory.h"

/* KASAN finds a use after free only in what was really freed. */
#define BINDER_MAX_SPARES (IS_ENABLED(CONFIG_KASAN) ? 0 : 16)

/* Laid over the start of a freed object. */
struct binder_spare {
	struct binder_spare *next;
	unsigned int count;		/* this one, and those after it */
};

static inline void binder_spares_push(struct binder_spare **spares, void *object)
{
	struct binder_spare *spare = object;

	spare->next = *spares;
	spare->count = *spares ? (*spares)->count + 1 : 1;
	*spares = spare;
}

/* There must be one. Its bytes are stale. */
static inline void *binder_spares_pop(struct binder_spare **spares)
{
	struct binder_spare *spare = *spares;

	*spares = spare->next;
	return spare;
}

/* Sees to it that there is one, for which it may drop @lock. False for lack of memory. */
static __always_inline bool binder_spares_stock(struct binder_spare **spares, spinlock_t *lock,
						const struct binder_payer *payer,
						enum binder_memory_kind kind, size_t size)
	__must_hold(lock)
{
	void *object;

	if (likely(*spares))
		return true;
	spin_unlock(lock);
	object = binder_memory_get(payer, kind, size);
	spin_lock(lock);
	if (object)
		binder_spares_push(spares, object);
	return object;
}

/* Keeps @object, or frees it if there are enough. */
static __always_inline void binder_spares_give(struct binder_spare **spares, void *object,
					       const struct binder_payer *payer,
					       enum binder_memory_kind kind, size_t size)
{
	if (BINDER_MAX_SPARES && (!*spares || (*spares)->count < BINDER_MAX_SPARES))
		binder_spares_push(spares, object);
	else
		binder_memory_put(payer, kind, object, size);
}

static inline void binder_spares_free(struct binder_spare **spares,
				      const struct binder_payer *payer,
				      enum binder_memory_kind kind, size_t size)
{
	while (*spares)
		binder_memory_put(payer, kind, binder_spares_pop(spares), size);
}

#endif
