// SPDX-License-Identifier: GPL-2.0
/* Who takes up a receiver's space. A census sees its lowest BINDER_MAX_SCAN buffers. */
#include "binder_internal.h"
#include "binder_alloc.h"
#include "driver/base/limits.h"
#include "driver/base/reason.h"
#include "driver/report/census.h"

/* A sender is a suspect with more buffers than this, or a quarter of the mapping. */
#define SPAM_BUFFERS	50
#define CANDIDATES	8
#define BATCH		64	/* buffers for each hold of the lock */

struct share {
	struct binder_identity sender;
	u32 bytes;
};

/* Returns the buffer after @txn, or the first if that is NULL. May drop the lock. */
static const struct binder_txn *next_buffer(struct binder_proc *proc, const struct binder_txn *txn,
					    unsigned int *seen)
{
	u32 end = txn ? txn->range.offset + txn->range.size : 0;

	if (++*seen > BINDER_MAX_SCAN)
		return NULL;
	if (*seen % BATCH == 0)
		binder_relax(&proc->lock);
	return binder_txn_of(binder_alloc_find(&proc->alloc, end));
}

/* With @only_oneway, the census is of the half that oneway calls share. */
static bool is_counted(const struct binder_txn *txn, bool only_oneway)
{
	return !only_oneway || (txn->range.oneway && !txn->range.in_reserve);
}

static void measure_holder(struct binder_proc *proc, bool only_oneway, struct binder_census *census)
{
	u32 bytes[BINDER_TXN_KINDS] = {};
	const struct binder_txn *txn = NULL;
	unsigned int seen = 0;

	while ((txn = next_buffer(proc, txn, &seen))) {
		enum binder_txn_kind kind = txn->summary.kind;

		if (txn->summary.from.pid != census->holder.pid || !is_counted(txn, only_oneway))
			continue;
		census->holder_bytes += txn->range.size;
		census->holder_buffers++;
		bytes[kind] += txn->range.size;
		if (bytes[kind] > bytes[census->holder_kind])
			census->holder_kind = kind;
	}
}

/* A newcomer takes over the smallest tally, so no large sender is ever missed. */
static void tally_buffer(struct share *shares, const struct binder_txn *txn)
{
	struct binder_identity sender = txn->summary.from;
	struct share *share = shares;
	unsigned int i;

	for (i = 0; i < CANDIDATES && share->sender.pid != sender.pid; i++) {
		if (shares[i].sender.pid == sender.pid || shares[i].bytes < share->bytes)
			share = &shares[i];
	}
	share->sender = sender;
	share->bytes += txn->range.size;
}

static struct binder_census count_buffers(struct binder_proc *proc, bool only_oneway)
{
	struct binder_census census = {
		.changes = proc->alloc.changes,
		.taken_at = get_jiffies_64(),
	};
	struct share shares[CANDIDATES] = {}, top = {};
	const struct binder_txn *txn = NULL;
	unsigned int i, seen = 0;

	while ((txn = next_buffer(proc, txn, &seen))) {
		if (!is_counted(txn, only_oneway))
			continue;
		tally_buffer(shares, txn);
		if (txn->delivered)
			census.unfreed_since = min_not_zero(census.unfreed_since, txn->sent_at);
	}
	for (i = 0; i < CANDIDATES; i++) {
		if (shares[i].bytes > top.bytes)
			top = shares[i];
	}
	census.holder = top.sender;
	measure_holder(proc, only_oneway, &census);
	return census;
}

/*
 * Calls to a full receiver fail in floods, and must not each cost a walk of its queue. The
 * census of a long one serves for a second, or until an eighth of its buffers have changed.
 */
static bool still_serves(const struct binder_census *census, const struct binder_alloc *alloc)
{
	return alloc->count > BATCH && alloc->changes - census->changes < alloc->count / 8 &&
	       get_jiffies_64() - census->taken_at < HZ;
}

/**
 * binder_census_take() - find out why a transaction did not fit
 * @proc: the receiver
 * @why: which space was lacking
 * @oneway: whether it was a oneway call
 * @census: filled in
 */
void binder_census_take(struct binder_proc *proc, enum binder_reason why, bool oneway,
			struct binder_census *census)
{
	bool only_oneway = oneway && why != BINDER_NO_SPACE;
	struct binder_census *last = &proc->censuses[only_oneway];

	spin_lock(&proc->lock);
	if (!still_serves(last, &proc->alloc))
		*last = count_buffers(proc, only_oneway);
	*census = *last;
	census->capacity = binder_alloc_capacity(&proc->alloc, only_oneway);
	census->used = only_oneway ? proc->alloc.oneway_used : proc->alloc.used;
	spin_unlock(&proc->lock);
}

/*
 * Whether to warn the sender of the oneway call @txn, which has just got its range.
 * One sender is warned each time that the oneway space falls below a fifth.
 */
bool binder_census_is_spam(const struct binder_txn *txn)
{
	struct binder_proc *proc = txn->to;
	u32 size = binder_alloc_capacity(&proc->alloc, false);

	lockdep_assert_held(&proc->lock);
	if (binder_alloc_capacity(&proc->alloc, true) - proc->alloc.oneway_used >= size / 10) {
		proc->spam_reported = false;
		return false;
	}
	if (proc->spam_reported)
		return false;
	proc->spam_reported = binder_alloc_holds_more(&proc->alloc, txn->summary.from.pid, size / 4,
						      SPAM_BUFFERS);
	return proc->spam_reported;
}
