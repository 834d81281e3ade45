/* SPDX-License-Identifier: MIT */
#ifndef CB_OBJECT_PROXY_H
#define CB_OBJECT_PROXY_H

#include "exchange/transact.h"

/*
 * Returns a reference, or NULL. The parcel that brought @handle keeps it valid meanwhile.
 * @stability and @dialect count only if the proxy is new.
 */
struct cbinder_object *cb_proxy_get(struct cbinder *binder, uint32_t handle, int32_t stability,
				    unsigned int dialect);

/* A call to @proxy with no limit, and what the proxy learns from how it ended. */
struct cb_transaction cb_proxy_transaction(const struct cbinder_object *proxy, uint32_t code,
					   unsigned int flags,
					   const struct cbinder_parcel *request);
void cb_proxy_note_outcome(struct cbinder_object *proxy, struct cbinder_failure outcome);

/* cbinder_watch() with no data, for a callback that need not run more than once. */
int cb_watch_unless_watched(struct cbinder_object *proxy,
			    void (*died)(void *data, struct cbinder_object *object));

/* Runs the watches of the proxy that a death notice's @cookie names. */
void cb_proxy_died(struct cbinder *binder, uint64_t cookie);

/* How many processes hold the object strongly, this one too. Only the manager may ask. */
int cb_proxy_holders(const struct cbinder_object *proxy, uint32_t *holders);

#endif
