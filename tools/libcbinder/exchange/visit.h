/* SPDX-License-Identifier: MIT */
#ifndef CB_EXCHANGE_VISIT_H
#define CB_EXCHANGE_VISIT_H

#include "cbinder.h"

int cb_visits_init(void);

/* Comes before anything that a thread writes to the driver or reads from it. */
int cb_thread_enter(struct cbinder *binder);

enum cb_role {
	CB_ONLY_CALLS,
	CB_IN_POOL,
	CB_IN_EVENT_LOOP,
};

/* For a thread that has entered. */
enum cb_role cb_thread_role(const struct cbinder *binder);
void cb_thread_set_role(const struct cbinder *binder, enum cb_role role);

/* Has the driver forget this thread. A thread that ends does so by itself. */
void cb_thread_leave(struct cbinder *binder);

/* Lets go of the closed connections that this thread has used. */
void cb_visits_forget_closed(void);

#endif
