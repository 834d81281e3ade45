// SPDX-License-Identifier: MIT
/* The lifetime of a connection's memory. */
#include <stdlib.h>

#include "core/connection.h"

struct cbinder *cb_hold(struct cbinder *binder)
{
	binder->users++;
	return binder;
}

void cb_drop(struct cbinder *binder)
{
	if (--binder->users)
		return;
	pthread_rwlock_destroy(&binder->comeback.adding);
	pthread_mutex_destroy(&binder->lock);
	free(binder->proxies);
	free(binder);
}
