// SPDX-License-Identifier: MIT
/*
 * A parcel's storage, and the values that need no conversion. Each value is
 * padded to four bytes. The driver vouches for the objects that @offsets lists;
 * every other byte of a received parcel is the sender's word only.
 */
#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/driver.h"
#include "parcel/parcel.h"

static size_t padded(size_t size)
{
	return (size + 3) & ~(size_t)3;
}

/* Not calloc(), which in glibc 2.36 is slow for skipping the thread's cache. */
struct cbinder_parcel *cbinder_parcel_new(void)
{
	struct cbinder_parcel *parcel = malloc(sizeof(*parcel));

	if (parcel)
		*parcel = (struct cbinder_parcel) { 0 };
	return parcel;
}

void cb_parcel_view(struct cbinder_parcel *parcel, struct cbinder *binder,
		    const struct binder_transaction_data *txn)
{
	*parcel = (struct cbinder_parcel) {
		.data = cb_pointer(txn->data.ptr.buffer),
		.size = txn->data_size,
		.offsets = cb_pointer(txn->data.ptr.offsets),
		.objects = txn->offsets_size / sizeof(binder_size_t),
		.sender = txn->sender_pid,
		.binder = binder,
		.read_only = true,
	};
}

void cb_parcel_close_fds(const struct cbinder_parcel *parcel)
{
	struct binder_fd_object object;

	for (size_t i = 0; i < parcel->objects; i++) {
		memcpy(&object, parcel->data + parcel->offsets[i], sizeof(object));
		if (object.hdr.type == BINDER_TYPE_FD)
			close(object.fd);
	}
}

void cb_parcel_clear(struct cbinder_parcel *parcel)
{
	cb_parcel_close_fds(parcel);
	for (size_t i = 0; i < parcel->objects; i++) {
		if (parcel->held[i])
			parcel->put(parcel->held[i]);
	}
	free(parcel->data);
	free(parcel->offsets);
	free(parcel->held);
	free(parcel->stabilities);
	memset(parcel, 0, sizeof(*parcel));
}

void cbinder_parcel_free(struct cbinder_parcel *parcel)
{
	if (!parcel)
		return;
	if (parcel->read_only)
		parcel->give_back(parcel);
	else
		cb_parcel_clear(parcel);
	free(parcel);
}

int cbinder_parcel_error(const struct cbinder_parcel *parcel)
{
	if (!parcel)
		return -ENOMEM;
	if (parcel->binder && parcel->binder->closed)
		return -ESHUTDOWN;
	return parcel->write_error ?: parcel->read_error;
}

const void *cbinder_parcel_data(const struct cbinder_parcel *parcel)
{
	return parcel ? parcel->data : NULL;
}

size_t cbinder_parcel_size(const struct cbinder_parcel *parcel)
{
	return parcel ? parcel->size : 0;
}

size_t cbinder_parcel_unread(const struct cbinder_parcel *parcel)
{
	return parcel ? parcel->size - parcel->hidden - parcel->position : 0;
}

void cbinder_parcel_rewind(struct cbinder_parcel *parcel)
{
	if (!parcel)
		return;
	parcel->position = 0;
	parcel->next_object = 0;
	parcel->hidden = 0;
	parcel->read_error = 0;
}

int cb_write_failed(struct cbinder_parcel *parcel, int error)
{
	if (!cbinder_parcel_error(parcel))
		parcel->write_error = error;
	return cbinder_parcel_error(parcel);
}

int cb_read_failed(struct cbinder_parcel *parcel, int error)
{
	if (!cbinder_parcel_error(parcel))
		parcel->read_error = error;
	return cbinder_parcel_error(parcel);
}

static int make_room(struct cbinder_parcel *parcel, size_t size)
{
	size_t capacity;
	uint8_t *data;

	if (parcel->read_only)
		return -EROFS;
	if (size > CB_PARCEL_MAX - parcel->size)
		return -EMSGSIZE;

	capacity = 2 * parcel->size + padded(size) + 128;
	data = realloc(parcel->data, capacity);
	if (!data)
		return -ENOMEM;
	parcel->data = data;
	parcel->capacity = capacity;
	return 0;
}

static bool has_room(const struct cbinder_parcel *parcel, size_t size)
{
	return !parcel->read_only && size <= CB_PARCEL_MAX - parcel->size &&
	       parcel->data && parcel->size + padded(size) <= parcel->capacity;
}

/* The inline functions shrink to a few instructions where @size is a constant. */
static inline void *append(struct cbinder_parcel *parcel, size_t size)
{
	uint8_t *start;

	if (cbinder_parcel_error(parcel))
		return NULL;
	if (!has_room(parcel, size) && cb_write_failed(parcel, make_room(parcel, size)))
		return NULL;
	start = parcel->data + parcel->size;
	if (size != padded(size))
		memset(start + padded(size) - sizeof(uint32_t), 0, sizeof(uint32_t));
	parcel->size += padded(size);
	return start;
}

void *cb_parcel_append(struct cbinder_parcel *parcel, size_t size)
{
	return append(parcel, size);
}

static bool object_starts_within(const struct cbinder_parcel *parcel, size_t size)
{
	return parcel->next_object < parcel->objects &&
	       parcel->offsets[parcel->next_object] < parcel->position + size;
}

/* An object is never read as data, or a service that echoes would give our addresses away. */
static inline const void *take(struct cbinder_parcel *parcel, size_t size)
{
	size_t unread = cbinder_parcel_unread(parcel);

	if (cbinder_parcel_error(parcel))
		return NULL;
	if (size > unread || padded(size) > unread) {
		cb_read_failed(parcel, -ENODATA);
		return NULL;
	}
	if (object_starts_within(parcel, size)) {
		cb_read_failed(parcel, -EPROTO);
		return NULL;
	}
	parcel->position += padded(size);
	return parcel->data + parcel->position - padded(size);
}

const void *cb_parcel_take(struct cbinder_parcel *parcel, size_t size)
{
	return take(parcel, size);
}

/* A skip must not end inside an object, whose rest could then be read as data. */
int cb_parcel_skip_rest(struct cbinder_parcel *parcel)
{
	size_t rest = cbinder_parcel_unread(parcel);
	uint32_t type;

	for (; object_starts_within(parcel, rest); parcel->next_object++) {
		size_t offset = parcel->offsets[parcel->next_object];

		memcpy(&type, parcel->data + offset, sizeof(type));
		if (type == BINDER_TYPE_PTR || type == BINDER_TYPE_FDA ||
		    offset + sizeof(struct flat_binder_object) > parcel->position + rest)
			return cb_read_failed(parcel, -EPROTO);
	}
	parcel->position += rest;
	return 0;
}

static inline int write_raw(struct cbinder_parcel *parcel, const void *bytes, size_t size)
{
	void *to = append(parcel, size);

	if (!to)
		return cbinder_parcel_error(parcel);
	if (size)
		memcpy(to, bytes, size);
	return 0;
}

static inline int read_raw(struct cbinder_parcel *parcel, void *bytes, size_t size)
{
	const void *from = size ? take(parcel, size) : NULL;

	if (from) {
		memcpy(bytes, from, size);
		return 0;
	}
	if (size)
		memset(bytes, 0, size);
	return cbinder_parcel_error(parcel);
}

int cbinder_write_raw(struct cbinder_parcel *parcel, const void *bytes, size_t size)
{
	return write_raw(parcel, bytes, size);
}

int cbinder_read_raw(struct cbinder_parcel *parcel, void *bytes, size_t size)
{
	return read_raw(parcel, bytes, size);
}

int cbinder_write_i32(struct cbinder_parcel *parcel, int32_t value)
{
	return write_raw(parcel, &value, sizeof(value));
}

int cbinder_read_i32(struct cbinder_parcel *parcel, int32_t *value)
{
	return read_raw(parcel, value, sizeof(*value));
}

int cbinder_write_i64(struct cbinder_parcel *parcel, int64_t value)
{
	return write_raw(parcel, &value, sizeof(value));
}

int cbinder_read_i64(struct cbinder_parcel *parcel, int64_t *value)
{
	return read_raw(parcel, value, sizeof(*value));
}

int cbinder_write_float(struct cbinder_parcel *parcel, float value)
{
	return write_raw(parcel, &value, sizeof(value));
}

int cbinder_read_float(struct cbinder_parcel *parcel, float *value)
{
	return read_raw(parcel, value, sizeof(*value));
}

int cbinder_write_double(struct cbinder_parcel *parcel, double value)
{
	return write_raw(parcel, &value, sizeof(value));
}

int cbinder_read_double(struct cbinder_parcel *parcel, double *value)
{
	return read_raw(parcel, value, sizeof(*value));
}

int cbinder_write_bool(struct cbinder_parcel *parcel, bool value)
{
	return cbinder_write_i32(parcel, value);
}

int cbinder_read_bool(struct cbinder_parcel *parcel, bool *value)
{
	int32_t number;
	int error = cbinder_read_i32(parcel, &number);

	*value = number;
	return error;
}

int cbinder_write_i8(struct cbinder_parcel *parcel, int8_t value)
{
	return cbinder_write_i32(parcel, value);
}

int cbinder_read_i8(struct cbinder_parcel *parcel, int8_t *value)
{
	int32_t number;
	int error = cbinder_read_i32(parcel, &number);

	*value = number;
	return error;
}

int cbinder_write_bytes(struct cbinder_parcel *parcel, const void *bytes, size_t size)
{
	if (!bytes)
		return cbinder_write_i32(parcel, -1);
	cbinder_write_i32(parcel, size);
	return cbinder_write_raw(parcel, bytes, size);
}

int cbinder_read_bytes(struct cbinder_parcel *parcel, const void **bytes, size_t *size)
{
	int32_t length;

	*bytes = NULL;
	*size = 0;
	if (cbinder_read_i32(parcel, &length) || length == -1)
		return cbinder_parcel_error(parcel);
	if (length < 0)
		return cb_read_failed(parcel, -EPROTO);
	*bytes = cb_parcel_take(parcel, length);
	if (*bytes)
		*size = length;
	return cbinder_parcel_error(parcel);
}

/* The two arrays double whenever the count reaches a power of two. */
static int make_room_for_object(struct cbinder_parcel *parcel)
{
	size_t count = parcel->objects, slots = count ? 2 * count : 1;
	struct cbinder_object **held;
	binder_size_t *offsets;

	if (parcel->read_only)
		return -EROFS;
	if (count & (count - 1))
		return 0;
	offsets = reallocarray(parcel->offsets, slots, sizeof(*offsets));
	if (!offsets)
		return -ENOMEM;
	parcel->offsets = offsets;
	held = reallocarray(parcel->held, slots, sizeof(*held));
	if (!held)
		return -ENOMEM;
	parcel->held = held;
	return 0;
}

int cb_write_listed(struct cbinder_parcel *parcel, const struct flat_binder_object *flat,
		    struct cbinder_object *object)
{
	if (cbinder_parcel_error(parcel) || cb_write_failed(parcel, make_room_for_object(parcel)) ||
	    cbinder_write_raw(parcel, flat, sizeof(*flat)))
		return cbinder_parcel_error(parcel);
	parcel->offsets[parcel->objects] = parcel->size - sizeof(*flat);
	parcel->held[parcel->objects++] = object;
	return 0;
}

bool cb_read_listed(struct cbinder_parcel *parcel, struct flat_binder_object *flat)
{
	if (cbinder_parcel_error(parcel) || !object_starts_within(parcel, 1))
		return false;
	parcel->next_object++;
	return !cbinder_read_raw(parcel, flat, sizeof(*flat));
}

int cbinder_write_fd(struct cbinder_parcel *parcel, int fd)
{
	struct flat_binder_object flat = { .hdr.type = BINDER_TYPE_FD };
	int copy = fcntl(fd, F_DUPFD_CLOEXEC, 0), error;

	if (copy < 0)
		return cb_write_failed(parcel, -errno);
	flat.handle = copy;
	error = cb_write_listed(parcel, &flat, NULL);
	if (error)
		close(copy);
	return error;
}

int cbinder_read_fd(struct cbinder_parcel *parcel, int *fd)
{
	struct flat_binder_object flat;

	*fd = -1;
	if (!cbinder_parcel_unread(parcel))
		return cb_read_failed(parcel, -ENODATA);
	if (!cb_read_listed(parcel, &flat) || flat.hdr.type != BINDER_TYPE_FD)
		return cb_read_failed(parcel, -EPROTO);
	*fd = fcntl(flat.handle, F_DUPFD_CLOEXEC, 0);
	return *fd < 0 ? cb_read_failed(parcel, -errno) : 0;
}
