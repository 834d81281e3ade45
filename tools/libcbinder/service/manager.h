/* SPDX-License-Identifier: MIT */
#ifndef CB_SERVICE_MANAGER_H
#define CB_SERVICE_MANAGER_H

#include "service/protocol.h"

/* The longest pause between two questions, while the manager or a service is awaited. */
#define CB_MANAGER_PAUSE_MS	100

int cb_manager_identify(struct cbinder *binder, struct cbinder_object **self);
int cb_manager_call(struct cbinder *binder, enum manager_method method, unsigned int flags,
		    const struct cbinder_parcel *request, struct cbinder_parcel **reply);
int cb_manager_query(struct cbinder *binder, enum manager_method method,
		     const struct cbinder_parcel *request, struct cbinder_parcel **reply);
int cb_manager_look_up(struct cbinder *binder, const char *name, struct cbinder_object **object);

#endif
