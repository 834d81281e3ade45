/* SPDX-License-Identifier: MIT */
/* The state of an open device, which every layer has a share in. */
#ifndef CB_CORE_CONNECTION_H
#define CB_CORE_CONNECTION_H

#include <pthread.h>
#include <stdatomic.h>

#include "cbinder.h"
#include "core/task.h"

/* Work that a background thread repeats until it is done. See service/duty.c. */
struct cb_duty {
	struct cb_task task;
	struct cbinder *binder;
	bool (*attempt)(struct cbinder *binder);
	bool due, running;
};

struct cbinder {
	int fd;
	atomic_int spare_fd;			/* a duplicate, for cb_driver_wake() */
	void *map;
	size_t map_size;
	const struct cb_handlers *handlers;

	/* The open itself, and each object, received parcel and thread. */
	atomic_uint users;
	atomic_bool listening;
	atomic_bool has_event_loop;
	atomic_bool stopping;
	atomic_bool retry_due;			/* see cb_retry_later() */
	atomic_uint retrying;			/* the listeners that are at it */
	atomic_int timeout_ms;

	/* Threads that end use @fd at any time. This keeps its number from being reused then. */
	pthread_mutex_t close_lock;
	atomic_bool closed;

	/* Learnt from the service manager. */
	atomic_int android;			/* its numbering; 0 until it is known */
	atomic_uint dialect;

	/* Covers the rest, and the objects' counts and lists. No callback runs under it. */
	pthread_mutex_t lock;
	/* A task is posted, a background thread has ended, or a notice's callback has returned. */
	pthread_cond_t changed;

	struct cbinder_object **proxies;	/* by handle; holds no reference */
	size_t proxy_slots;
	uint32_t death_serial;
	struct cbinder_object *lent;		/* our objects that the driver holds */
	struct cbinder_object *manager;		/* if this process is the manager */
	struct cb_cached *cache;

	struct {
		cbinder_log_fn *write;
		void *data;
		int64_t paid_until;
	} log;

	struct {
		int epoll_fd;			/* what the program polls: @fd and @timer_fd */
		int timer_fd;
		bool timer_is_set;
		bool deaf;			/* @epoll_fd no longer hears of @fd */
		struct cb_tasks tasks;
	} loop;

	struct {
		struct cb_worker *workers;
		atomic_bool owes_thread;	/* the driver asks for no other until it comes */
	} pool;

	struct {
		struct cb_tasks tasks;
		pthread_cond_t wanted;
		unsigned int threads, idle;
		bool ending;
	} background;

	struct {
		struct cb_pending *pending;
		uint64_t last_id;
		bool ending;
	} async;

	struct {
		struct cb_added *added;
		struct cbinder_object *callback;	/* hears who has our names */
		struct cb_duty duty;
		/* The program's adds share it. @duty takes it alone, so as to undo none of them. */
		pthread_rwlock_t adding;
	} comeback;

	struct {
		struct cb_notice *list;
		struct cb_duty duty;
	} notices;
};

/* Returns a connection with one user and no device, or NULL. */
struct cbinder *cb_connection_new(void);

/* These count @users. The last drop frees the memory; cbinder_close() closes the device. */
struct cbinder *cb_hold(struct cbinder *binder);
void cb_drop(struct cbinder *binder);

#endif
