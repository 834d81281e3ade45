/* SPDX-License-Identifier: GPL-2.0 */
/* Who takes up a receiver's space. */
#ifndef BINDER_CENSUS_H
#define BINDER_CENSUS_H

#include "binder_internal.h"

void binder_census_take(struct binder_proc *proc, enum binder_reason why, bool oneway,
			struct binder_census *census);
bool binder_census_is_spam(const struct binder_txn *txn);

#endif
