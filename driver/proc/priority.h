/* SPDX-License-Identifier: GPL-2.0 */
/* The priority at which a call is served. */
#ifndef BINDER_PRIORITY_H
#define BINDER_PRIORITY_H

#include "binder_internal.h"

int binder_priority_rank(struct binder_priority priority);
struct binder_wish binder_priority_minimum(const struct binder_node *node);
void binder_priority_choose(struct binder_txn *txn);
void binder_priority_boost(struct binder_thread *thread, struct binder_priority priority);
void binder_priority_unboost(struct binder_thread *thread);
void binder_priority_inherit(struct binder_thread *thread, struct binder_wish wish,
			     struct binder_txn *call, bool spawns);
void binder_priority_set_nice(int nice);
void binder_priority_repay(struct binder_loan loan);
void binder_priority_leave(struct binder_thread *thread);
bool binder_priority_is_idle(const struct binder_thread *thread);
void binder_priority_idle(struct binder_thread *thread);

#endif
