/* SPDX-License-Identifier: MIT */
#ifndef CB_EXCHANGE_TRANSACT_H
#define CB_EXCHANGE_TRANSACT_H

#include "core/limit.h"
#include "exchange/exchange.h"

/* The codes that are no part of any interface. */
enum {
	CB_PING			= B_PACK_CHARS('_', 'P', 'N', 'G'),
	CB_INTERFACE		= B_PACK_CHARS('_', 'N', 'T', 'F'),
	CB_DUMP			= B_PACK_CHARS('_', 'D', 'M', 'P'),
	CB_PID			= B_PACK_CHARS('_', 'P', 'I', 'D'),
	CB_EXTENSION		= B_PACK_CHARS('_', 'E', 'X', 'T'),
	CB_SHELL_COMMAND	= B_PACK_CHARS('_', 'C', 'M', 'D'),
	CB_PROPERTIES_CHANGED	= B_PACK_CHARS('_', 'S', 'P', 'R'),
	CB_SERVE_SOCKET		= B_PACK_CHARS('_', 'R', 'P', 'C'),
	CB_START_RECORDING	= B_PACK_CHARS('_', 'S', 'R', 'D'),
	CB_STOP_RECORDING	= B_PACK_CHARS('_', 'E', 'R', 'D'),
};

/* A call to another process. */
struct cb_transaction {
	struct cbinder *binder;
	uint32_t handle;
	uint32_t code;
	unsigned int flags;
	unsigned int dialect;
	const struct cbinder_parcel *request;
	struct cb_limit limit;

	struct cb_forwarder *forwarder;
	/* If set, runs once the driver has copied @request. Needs a limit that is polled for. */
	void (*sent)(struct cb_transaction *transaction);
	/* With @sent, a copy of @request->held that lasts for the whole call. */
	struct cbinder_object *const *held;

	struct cbinder_parcel *reply;	/* set only if one comes */
};

/* A call with no limit, in the connection's dialect. */
struct cb_transaction cb_transaction_to(struct cbinder *binder, uint32_t handle, uint32_t code,
					const struct cbinder_parcel *request);

/*
 * Makes the call on this thread, and records its outcome as the thread's last. If
 * the limit is reached, every call in the thread's chain is given up with it.
 */
int cb_transact(struct cb_transaction *transaction);

#endif
