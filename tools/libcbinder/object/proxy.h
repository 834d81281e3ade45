/* SPDX-License-Identifier: MIT */
#ifndef CB_OBJECT_PROXY_H
#define CB_OBJECT_PROXY_H

#include "cbinder.h"

/* Returns a reference, or NULL. The parcel that brought @handle keeps it valid meanwhile. */
struct cbinder_object *cb_proxy_get(struct cbinder *binder, uint32_t handle, int32_t stability);

/* Runs the watches of the proxy that a death notice's @cookie names. */
void cb_proxy_died(struct cbinder *binder, uint64_t cookie);

/* How many processes hold the object strongly, this one too. Only the manager may ask. */
int cb_proxy_holders(const struct cbinder_object *proxy, uint32_t *holders);

#endif
