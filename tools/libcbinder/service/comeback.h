/* SPDX-License-Identifier: MIT */
#ifndef CB_SERVICE_COMEBACK_H
#define CB_SERVICE_COMEBACK_H

#include "cbinder.h"

/* Asks the manager to say who holds each name that we have added. */
void cb_comeback_subscribe(struct cbinder *binder);

/* After the pool has ended, when no thread is started any more. */
void cb_comeback_join(struct cbinder *binder);
void cb_comeback_clear(struct cbinder *binder);

#endif
