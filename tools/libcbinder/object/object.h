/* SPDX-License-Identifier: MIT */
#ifndef CB_OBJECT_OBJECT_H
#define CB_OBJECT_OBJECT_H

#include "core/connection.h"

struct cbinder_object {
	struct cbinder *binder;
	unsigned int refs;
	const struct cbinder_class *kind;	/* NULL in a proxy */

	/* Our own. */
	void *data;
	cbinder_dump_fn *dump;
	unsigned int driver_refs;		/* together they are one of @refs */
	struct cbinder_object *next_lent, **lent_link;
	struct cb_task release;			/* for the event loop, after the last put */

	/* A proxy. */
	void (*detach)(struct cbinder_object *proxy);	/* at its last put, under the lock */
	uint32_t handle;
	int32_t stability;			/* as its owner sent it, to pass on */
	unsigned int dialect;			/* what it speaks beyond the connection's */
	atomic_int owner;			/* if a caller has sent it as its own */
	uint64_t death_cookie;			/* 0 until the driver is asked */
	struct cb_watch *watches;
	bool dead;				/* the driver has said so */
	atomic_bool unreachable;		/* a call found it dead; the notice may lag */
};

/* The driver has taken, or dropped, a reference to one of our objects. */
void cb_object_lend(struct cbinder_object *object);
void cb_object_unlend(struct cbinder_object *object);

/* If @object is one of ours, counts it as the driver's until the device is closed. */
void cb_object_keep(struct cbinder_object *object);

/* Drops what the driver held, once the device is closed. */
void cb_objects_unlend_all(struct cbinder *binder);

#endif
