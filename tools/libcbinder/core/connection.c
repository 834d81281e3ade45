// SPDX-License-Identifier: MIT
/* The lifetime of a connection's memory. */
#include <stdlib.h>

#include "core/connection.h"

struct cbinder *cb_connection_new(void)
{
	struct cbinder *binder = calloc(1, sizeof(*binder));

	if (!binder)
		return NULL;
	pthread_mutex_init(&binder->close_lock, NULL);
	pthread_mutex_init(&binder->lock, NULL);
	pthread_cond_init(&binder->changed, NULL);
	pthread_cond_init(&binder->background.wanted, NULL);
	pthread_rwlock_init(&binder->comeback.adding, NULL);
	return cb_hold(binder);
}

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
	pthread_cond_destroy(&binder->background.wanted);
	pthread_cond_destroy(&binder->changed);
	pthread_mutex_destroy(&binder->lock);
	pthread_mutex_destroy(&binder->close_lock);
	free(binder->proxies);
	free(binder);
}
