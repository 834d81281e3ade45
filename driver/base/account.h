/* SPDX-License-Identifier: GPL-2.0 */
/* The allowance: how much of the driver's memory each tenant has, and may have uncharged. */
#ifndef BINDER_ACCOUNT_H
#define BINDER_ACCOUNT_H

#include <linux/types.h>

struct binder_account;

int binder_account_init(void);
struct binder_account *binder_account_of_current(void);
void binder_account_put(struct binder_account *account);
bool binder_account_add(struct binder_account *share, long bytes);
long binder_account_room(const struct binder_account *share);
bool binder_account_is_low(const struct binder_account *share, int divisor);

#endif
