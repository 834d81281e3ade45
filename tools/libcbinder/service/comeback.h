/* SPDX-License-Identifier: MIT */
#ifndef CB_SERVICE_COMEBACK_H
#define CB_SERVICE_COMEBACK_H

#include "service/manager.h"

void cb_comeback_init(struct cbinder *binder);

/* Adds a service. One of our own objects is added again whenever the manager restarts. */
int cb_comeback_add(const struct cb_asker *asker, const char *name, struct cbinder_object *object);

/* Does what had to wait for a listener, or for the end of a shortage. */
void cb_comeback_catch_up(struct cbinder *binder);

/* Once the device is closed. */
void cb_comeback_clear(struct cbinder *binder);

#endif
