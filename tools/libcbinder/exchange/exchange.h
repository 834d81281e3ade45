/* SPDX-License-Identifier: MIT */
#ifndef CB_EXCHANGE_EXCHANGE_H
#define CB_EXCHANGE_EXCHANGE_H

#include "exchange/stream.h"
#include "parcel/parcel.h"

/* What the driver tells a process, for the layers above to act on. */
struct cb_handlers {
	/* Runs a call. Returns 0 if @call->reply is to be sent, or else the status. */
	int (*invoke)(struct cbinder_call *call);
	/* The driver has taken, or dropped, a reference to one of our objects. */
	void (*lend)(struct cbinder_object *object);
	void (*unlend)(struct cbinder_object *object);
	/* The driver may take one without our hearing of it. @object may be a proxy, or NULL. */
	void (*keep)(struct cbinder_object *object);
	void (*died)(struct cbinder *binder, uint64_t cookie);
	/* The driver wants one more thread in the pool. */
	void (*spawn)(struct cbinder *binder);
	/* Does what had to wait for a listener, or for the end of a shortage. */
	void (*catch_up)(struct cbinder *binder);
};

/* Takes the calls that are nested in an outgoing one, in place of the handler invoke(). */
struct cb_forwarder {
	int (*invoke)(struct cb_forwarder *forwarder, struct cbinder_call *call);
};

struct cb_exchange {
	struct cb_stream stream;
	struct cb_forwarder *forwarder;

	/* Events wait while a result is due, as the thread may make no call then. */
	unsigned int awaiting;
	struct cb_event *events;
	size_t event_count;

	/* The thread goes back to a blocking read after each call that it serves. */
	bool pooled;
	/* A reply, or a status in its place, that the stream's output still points to. */
	struct cbinder_parcel unsent;
	int32_t unsent_status;
};

/* Whether a return ends a call or a reply that this thread has sent. */
bool cb_is_result(uint32_t code, bool wants_reply);

/* Acts on any other return. */
int cb_exchange_handle(struct cb_exchange *exchange, const struct cb_message *message);

/* Leaves nothing unhandled and nothing unwritten. */
int cb_exchange_finish(struct cb_exchange *exchange);

/* Handles what the driver sends until cbinder_stop(). */
int cb_listen(struct cbinder *binder);

/* Handles one read, and never waits. Returns 1 if there was work, 0, or an error. */
int cb_listen_once(struct cbinder *binder);

#endif
