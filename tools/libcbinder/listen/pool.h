/* SPDX-License-Identifier: MIT */
#ifndef CB_LISTEN_POOL_H
#define CB_LISTEN_POOL_H

#include "exchange/visit.h"

/* Makes this thread one that the driver gives work to. @command is how it joins. */
int cb_become_listener(struct cbinder *binder, uint32_t command, enum cb_role role);

/* Notes that the process listens, and does what had to wait for that. */
void cb_began_listening(struct cbinder *binder);

/* Starts the thread that the driver has asked for, or else owes it until cb_pool_retry(). */
void cb_pool_grow(struct cbinder *binder);
void cb_pool_retry(struct cbinder *binder);

/* Waits for the pool's threads, after cbinder_stop(). */
void cb_pool_join(struct cbinder *binder);

#endif
