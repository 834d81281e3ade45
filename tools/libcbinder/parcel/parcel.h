/* SPDX-License-Identifier: MIT */
#ifndef CB_PARCEL_PARCEL_H
#define CB_PARCEL_PARCEL_H

#include "cbinder.h"
#include "uapi/binder.h"

/* Far beyond what a call can carry, and small enough that no sum overflows. */
#define CB_PARCEL_MAX		((size_t)1 << 28)

struct cbinder_parcel {
	uint8_t *data;
	size_t size;
	binder_size_t *offsets;
	size_t objects;
	size_t position;
	size_t next_object;			/* the first at or after @position */
	size_t hidden;				/* the bytes after the parcelable being read */
	bool old;				/* Android 10 or older: objects have no stability */
	bool from_host_build;			/* its sender speaks CB_HOST_BUILD */
	pid_t sender;				/* of a synchronous call; otherwise 0 */
	int read_error;
	int write_error;
	struct cbinder *binder;			/* whose handles it holds, if any */

	/* In a parcel that we write. */
	size_t capacity;
	struct cbinder_object **held;		/* for each offset; NULL for an fd */
	void (*put)(struct cbinder_object *object);	/* lets go of one of @held */
	size_t *stabilities;			/* where those words are, for nulls too */
	size_t stability_count;
	bool starts_with_token;

	/* Otherwise @data and @offsets are the driver's, or another parcel's. */
	bool read_only;
	void (*give_back)(struct cbinder_parcel *parcel);	/* frees a reply's buffer */
};

/* The length of @held. A parcel that the driver has delivered has none. */
static inline size_t cb_parcel_held_count(const struct cbinder_parcel *parcel)
{
	return parcel->held ? parcel->objects : 0;
}

/* Makes @parcel a read-only view of what the driver has delivered. */
void cb_parcel_view(struct cbinder_parcel *parcel, struct cbinder *binder,
		    const struct binder_transaction_data *txn);
void cb_parcel_close_fds(const struct cbinder_parcel *parcel);

/* Empties a parcel that we wrote. */
void cb_parcel_clear(struct cbinder_parcel *parcel);

/* Both return the parcel's error, which is @error unless it had one. */
int cb_write_failed(struct cbinder_parcel *parcel, int error);
int cb_read_failed(struct cbinder_parcel *parcel, int error);

/* Both return where the next @size bytes are, or NULL with the parcel's error set. */
void *cb_parcel_append(struct cbinder_parcel *parcel, size_t size);
const void *cb_parcel_take(struct cbinder_parcel *parcel, size_t size);

int cb_parcel_skip_rest(struct cbinder_parcel *parcel);

/* Writes something for the driver to translate. On success the parcel will put @object. */
int cb_write_listed(struct cbinder_parcel *parcel, const struct flat_binder_object *flat,
		    struct cbinder_object *object);

/* Returns false unless the driver has translated something at this position. */
bool cb_read_listed(struct cbinder_parcel *parcel, struct flat_binder_object *flat);

#endif
