/* SPDX-License-Identifier: GPL-2.0 */
/* The life of a transaction and its buffer. */
#ifndef BINDER_TRANSACTION_H
#define BINDER_TRANSACTION_H

#include "binder_internal.h"

struct binder_request;

void binder_txn_draft(struct binder_txn *draft, struct binder_thread *from,
		      const struct binder_request *request);
enum binder_reason binder_txn_allocate(struct binder_txn **txn);
void binder_txn_put(struct binder_txn *txn);
void binder_txn_close_call(struct binder_txn *call);
enum binder_reason binder_txn_reserve(struct binder_txn *txn);
void binder_txn_retire(struct binder_txn *txn);
void binder_txn_release(struct binder_txn *txn);
enum binder_reason binder_txn_free_buffer(struct binder_thread *thread, binder_uintptr_t address);
void binder_txn_fail_call(struct binder_txn *call, enum binder_reason why, u32 reply_id);
void binder_txn_abort(struct binder_txn *txn, enum binder_reason why);

/* Takes @txn off its queue. It is the caller's to deliver or to abort. */
static inline void binder_txn_take(struct binder_txn *txn)
{
	lockdep_assert_held(&txn->to->lock);
	if (txn->state == BINDER_TXN_HELD)
		txn->node->nr_oneway_held--;
	list_del(&txn->work.entry);
	txn->state = BINDER_TXN_TAKEN;
}

#endif
