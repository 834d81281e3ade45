/* SPDX-License-Identifier: MIT */
#ifndef CB_EXCHANGE_EXCHANGE_H
#define CB_EXCHANGE_EXCHANGE_H

#include "cbinder.h"
#include "uapi/binder.h"

/* The codes that are no part of any interface. */
enum {
	CB_PING		= B_PACK_CHARS('_', 'P', 'N', 'G'),
	CB_INTERFACE	= B_PACK_CHARS('_', 'N', 'T', 'F'),
	CB_DUMP		= B_PACK_CHARS('_', 'D', 'M', 'P'),
	CB_PID		= B_PACK_CHARS('_', 'P', 'I', 'D'),
};

/* What the driver tells a process, for the layers above to act on. */
struct cb_handlers {
	/* Runs a call. Returns 0 if @call->reply is to be sent, or else the status. */
	int (*invoke)(struct cbinder_call *call);
	/* The driver has taken, or dropped, a reference to one of our objects. */
	void (*lend)(struct cbinder_object *object);
	void (*unlend)(struct cbinder_object *object);
	void (*died)(struct cbinder *binder, uint64_t cookie);
	/* The driver wants one more thread in the pool. */
	void (*spawn)(struct cbinder *binder);
};

/* Sends one command that has no result. */
int cb_command(struct cbinder *binder, uint32_t command, const void *argument);

/* Makes a call, and records its outcome as the thread's last. @reply is set only if one comes. */
int cb_transact(struct cbinder *binder, uint32_t handle, uint32_t code, unsigned int flags,
		const struct cbinder_parcel *request, struct cbinder_parcel **reply);

/* Handles what the driver sends until cbinder_stop(). */
int cb_listen(struct cbinder *binder);

/* Handles one read, which the caller knows will not block. */
int cb_listen_once(struct cbinder *binder);

#endif
