/* SPDX-License-Identifier: MIT */
/* What the files of libcbinder share. Names that start with cb_ are not exported. */
#ifndef CBINDER_INTERNAL_H
#define CBINDER_INTERNAL_H

#include <errno.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>

#include "cbinder.h"
#include "manager_protocol.h"
#include "uapi/binder.h"

enum {
	CB_PING		= B_PACK_CHARS('_', 'P', 'N', 'G'),
	CB_INTERFACE	= B_PACK_CHARS('_', 'N', 'T', 'F'),
	CB_DUMP		= B_PACK_CHARS('_', 'D', 'M', 'P'),
	CB_PID		= B_PACK_CHARS('_', 'P', 'I', 'D'),
};

/* Which of Android's partitions may call an object. */
enum {
	CB_STABILITY_NONE	= 0x00,
	CB_STABILITY_VENDOR	= 0x03,
	CB_STABILITY_SYSTEM	= 0x0c,
};

/* Far beyond what a call can carry, and small enough that no sum overflows. */
#define CB_PARCEL_MAX		((size_t)1 << 28)

/* The longest pause between two questions, while the manager or a service is awaited. */
#define CB_MANAGER_PAUSE_MS	100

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

struct cbinder_object {
	struct cbinder *binder;
	unsigned int refs;
	const struct cbinder_class *kind;	/* NULL in a proxy */

	/* Our own. */
	void *data;
	cbinder_dump_fn *dump;
	unsigned int driver_refs;		/* together they are one of @refs */
	struct cbinder_object *next_lent, **lent_link;
	struct cbinder_object *next_unreleased;

	/* A proxy. */
	uint32_t handle;
	int32_t stability;			/* as its owner sent it, to pass on */
	uint64_t death_cookie;			/* 0 until the driver is asked */
	struct cb_watch *watches;
	bool dead;				/* the driver has said so */
	atomic_bool unreachable;		/* a call found it dead; the notice may lag */
};

struct cbinder_parcel {
	uint8_t *data;
	size_t size;
	binder_size_t *offsets;
	size_t objects;
	size_t position;
	size_t next_object;			/* the first at or after @position */
	size_t hidden;				/* the bytes after the parcelable being read */
	bool old;				/* Android 10 or older: objects have no stability */
	int read_error;
	int write_error;
	struct cbinder *binder;			/* whose handles it holds, if any */

	/* In a parcel that we write. */
	size_t capacity;
	struct cbinder_object **held;		/* for each offset; NULL for an fd */
	size_t *stabilities;			/* where those words are, for nulls too */
	size_t stability_count;
	bool starts_with_token;

	/* Otherwise @data and @offsets are the driver's, or another parcel's. */
	bool read_only;
};

static inline void *cb_pointer(binder_uintptr_t address)
{
	return (void *)(uintptr_t)address;
}

/* driver.c: every system call on the device */
int cb_driver_open(struct cbinder *binder, const char *device);
void cb_driver_close(struct cbinder *binder);
int cb_driver_ioctl(struct cbinder *binder, unsigned int request, void *argument);
void cb_driver_wake(struct cbinder *binder);

/* error.c */
int cb_conclude(struct cbinder_failure failure);
int cb_fail(enum cbinder_origin origin, int error, const char *text);
int cb_succeed(void);
int32_t cb_status_to_wire(int error);
struct cbinder_failure cb_status_from_wire(int32_t status);
struct cbinder_failure cb_exception_thrown(int32_t code);

/* connection.c */
struct cbinder *cb_hold(struct cbinder *binder);
void cb_drop(struct cbinder *binder);
int cb_thread_enter(struct cbinder *binder);
void cb_thread_leave(struct cbinder *binder);

/* parcel.c */
void *cb_parcel_append(struct cbinder_parcel *parcel, size_t size);
const void *cb_parcel_take(struct cbinder_parcel *parcel, size_t size);
int cb_parcel_skip_rest(struct cbinder_parcel *parcel);
int cb_write_failed(struct cbinder_parcel *parcel, int error);
int cb_read_failed(struct cbinder_parcel *parcel, int error);
void cb_parcel_view(struct cbinder_parcel *parcel, struct cbinder *binder,
		    const struct binder_transaction_data *txn);
void cb_parcel_close_fds(const struct cbinder_parcel *parcel);
void cb_parcel_clear(struct cbinder_parcel *parcel);

/* compound.c */
int cb_read_names(struct cbinder_parcel *parcel, char ***names);

/* dialect.c */
int32_t cb_own_stability(unsigned int dialect);
unsigned int cb_dialect_of(uint32_t stability);
void cb_parcel_translate(const struct cbinder_parcel *parcel, unsigned int dialect);
int cb_write_token_in(struct cbinder_parcel *parcel, const char *interface, unsigned int dialect);

/* object.c */
void cb_object_flatten(const struct cbinder_object *object, struct flat_binder_object *flat);
int cb_object_invoke(struct cbinder_call *call);
void cb_object_lend(struct cbinder_object *object);
void cb_object_unlend(struct cbinder_object *object);
void cb_objects_unlend_all(struct cbinder *binder);
void cb_objects_release_deferred(struct cbinder *binder);

/* dump.c */
int cb_dump_invoke(const struct cbinder_call *call);

/* proxy.c */
struct cbinder_object *cb_proxy_get(struct cbinder *binder, uint32_t handle, int32_t stability);
void cb_proxy_detach(struct cbinder_object *proxy);
void cb_proxy_died(struct cbinder *binder, uint64_t cookie);

/* loop.c */
int cb_command(struct cbinder *binder, uint32_t command, const void *argument);
int cb_transact(struct cbinder *binder, uint32_t handle, uint32_t code, unsigned int flags,
		const struct cbinder_parcel *request, struct cbinder_parcel **reply);
int cb_listen(struct cbinder *binder);
int cb_listen_once(struct cbinder *binder);

/* pool.c */
int cb_pool_grow(struct cbinder *binder, uint32_t command);
void cb_thread_join(struct cbinder *binder, pthread_t thread);
void cb_pool_join(struct cbinder *binder);

/* manager.c */
int cb_manager_identify(struct cbinder *binder, struct cbinder_object **self);
int cb_manager_call(struct cbinder *binder, enum manager_method method, unsigned int flags,
		    const struct cbinder_parcel *request, struct cbinder_parcel **reply);
int cb_manager_query(struct cbinder *binder, enum manager_method method,
		     const struct cbinder_parcel *request, struct cbinder_parcel **reply);
int cb_manager_look_up(struct cbinder *binder, const char *name, struct cbinder_object **object);

/* comeback.c */
/* Set on its thread, which the program does not know of and must not have to wait for. */
extern __thread bool cb_in_background;

void cb_comeback_note(struct cbinder *binder, const char *name, struct cbinder_object *object,
		      struct cbinder_object *manager);
void cb_comeback_subscribe(struct cbinder *binder);
void cb_comeback_join(struct cbinder *binder);
void cb_comeback_clear(struct cbinder *binder);

/* service.c */
void cb_cache_clear(struct cbinder *binder);

#endif
