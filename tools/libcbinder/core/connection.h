/* SPDX-License-Identifier: MIT */
/* The state of an open device, which every layer has a share in. */
#ifndef CB_CORE_CONNECTION_H
#define CB_CORE_CONNECTION_H

#include <pthread.h>
#include <stdatomic.h>

#include "cbinder.h"

struct cb_comeback {
	struct cb_added *added;
	struct cbinder_object *callback;	/* hears who has our names */
	pthread_t thread;
	bool running;				/* @thread will look at @added again */
	bool joinable;
	/* The program's adds share it. @thread takes it alone, so as to undo none of them. */
	pthread_rwlock_t adding;
};

struct cbinder {
	int fd;
	void *map;
	size_t map_size;
	/* How the lower layers tell the higher ones. cbinder_open() sets both. */
	const struct cb_handlers *handlers;
	void (*began_listening)(struct cbinder *binder);
	/* The open itself, and each object, received parcel and thread. */
	atomic_uint users;
	atomic_bool listening;
	atomic_bool has_event_loop;
	atomic_bool stopping;
	atomic_bool closed;
	/* Learnt from the service manager. */
	atomic_int android;			/* its numbering; 0 until it is known */
	atomic_uint dialect;

	/* Covers the rest, and the objects' counts and lists. No callback runs under it. */
	pthread_mutex_t lock;
	struct cbinder_object **proxies;	/* by handle; holds no reference */
	size_t proxy_slots;
	uint32_t death_serial;
	struct cbinder_object *lent;		/* our objects that the driver holds */
	struct cbinder_object *unreleased;	/* for the event loop to release */
	struct cbinder_object *manager;		/* if this process is the manager */
	struct cb_cached *cache;
	struct cb_worker *workers;
	struct cb_comeback comeback;
};

/* These count @users. The last drop frees the memory; cbinder_close() closes the device. */
struct cbinder *cb_hold(struct cbinder *binder);
void cb_drop(struct cbinder *binder);

#endif
