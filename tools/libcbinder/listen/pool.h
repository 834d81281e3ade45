/* SPDX-License-Identifier: MIT */
#ifndef CB_LISTEN_POOL_H
#define CB_LISTEN_POOL_H

#include "cbinder.h"

/* Lets the driver ask for threads, up to @threads with the first listener. */
int cb_begin_listening(struct cbinder *binder, unsigned int threads);

/* Starts the thread that the driver has asked for. */
void cb_pool_grow(struct cbinder *binder);

/* Waits for the pool's threads, after cbinder_stop(). */
void cb_pool_join(struct cbinder *binder);

#endif
