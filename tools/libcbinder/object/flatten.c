// SPDX-License-Identifier: MIT
/* Objects in parcels. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "core/driver.h"
#include "object/class.h"
#include "object/flatten.h"
#include "object/object.h"
#include "object/proxy.h"
#include "parcel/compound.h"
#include "parcel/dialect.h"
#include "parcel/parcel.h"

/*
 * The driver passes an object's flags on as they were written, and ignores these. So they
 * can tell the receiver which token the object expects, and that the sender is its owner.
 */
#define HANDLE_OF_HOST_BUILD	0x80000000
#define SENT_BY_OWNER		0x40000000

void cb_object_flatten(const struct cbinder_object *object, struct flat_binder_object *flat)
{
	memset(flat, 0, sizeof(*flat));
	if (!object->kind) {
		flat->hdr.type = BINDER_TYPE_HANDLE;
		flat->handle = object->handle;
		if (object->dialect & CB_HOST_BUILD)
			flat->flags = HANDLE_OF_HOST_BUILD;
		return;
	}
	flat->hdr.type = BINDER_TYPE_BINDER;
	flat->binder = (uintptr_t)object;
	flat->flags = cb_class_wire_flags(object->kind) | SENT_BY_OWNER;
}

int cbinder_write_object(struct cbinder_parcel *parcel, struct cbinder_object *object)
{
	struct flat_binder_object flat = { .hdr.type = BINDER_TYPE_BINDER };

	if (!object) {
		cbinder_write_raw(parcel, &flat, sizeof(flat));
		return cb_write_stability(parcel, CB_STABILITY_NONE);
	}
	/* A handle means something else, or nothing, on another connection. */
	if (parcel && parcel->binder && parcel->binder != object->binder)
		return cb_write_failed(parcel, -EXDEV);

	cb_object_flatten(object, &flat);
	if (cb_write_listed(parcel, &flat, object))
		return cbinder_parcel_error(parcel);
	cbinder_get(object);
	parcel->put = cbinder_put;
	parcel->binder = object->binder;
	return cb_write_stability(parcel, object->stability);
}

/* The null object is the only one that the driver is not told about. */
static int read_null_object(struct cbinder_parcel *parcel)
{
	struct flat_binder_object flat;
	int32_t stability;

	cbinder_read_raw(parcel, &flat, sizeof(flat));
	if (flat.hdr.type != BINDER_TYPE_BINDER || flat.binder || flat.cookie)
		cb_read_failed(parcel, -EPROTO);
	return cb_read_stability(parcel, &stability);
}

/*
 * Only a guess for other libraries. libbinder and libgbinder give their own objects both a
 * priority and ACCEPTS_FDS. In a handle that they pass on, libbinder sets only the first, and
 * libgbinder only the second. But an old libbinder sets both there too, and one with
 * background scheduling off gives its own objects no priority.
 */
static bool is_from_owner(uint32_t flags)
{
	return flags & SENT_BY_OWNER ||
	       (flags & FLAT_BINDER_FLAG_PRIORITY_MASK && flags & FLAT_BINDER_FLAG_ACCEPTS_FDS);
}

static struct cbinder_object *proxy_for(const struct cbinder_parcel *parcel,
					const struct flat_binder_object *flat, int32_t stability)
{
	bool host_build = flat->flags & HANDLE_OF_HOST_BUILD ||
			  (parcel->from_host_build && flat->flags & FLAT_BINDER_FLAG_ACCEPTS_FDS);
	struct cbinder_object *proxy = cb_proxy_get(parcel->binder, flat->handle, stability,
						    host_build ? CB_HOST_BUILD : 0);

	if (proxy && parcel->sender && is_from_owner(flat->flags))
		proxy->owner = parcel->sender;
	return proxy;
}

int cbinder_read_object(struct cbinder_parcel *parcel, struct cbinder_object **object)
{
	struct flat_binder_object flat;
	int32_t stability;

	*object = NULL;
	if (!cb_read_listed(parcel, &flat))
		return read_null_object(parcel);
	if (flat.hdr.type != BINDER_TYPE_BINDER && flat.hdr.type != BINDER_TYPE_HANDLE)
		return cb_read_failed(parcel, -EPROTO);
	if (cb_read_stability(parcel, &stability))
		return cbinder_parcel_error(parcel);

	if (flat.hdr.type == BINDER_TYPE_BINDER)
		*object = cbinder_get(cb_pointer(flat.binder));
	else
		*object = proxy_for(parcel, &flat, stability);
	return *object ? 0 : cb_read_failed(parcel, -ENOMEM);
}

int cbinder_write_object_array(struct cbinder_parcel *parcel,
			       struct cbinder_object *const *objects, size_t count)
{
	if (cb_write_count(parcel, objects, count) || !objects)
		return cbinder_parcel_error(parcel);
	for (size_t i = 0; i < count; i++)
		cbinder_write_object(parcel, objects[i]);
	return cbinder_parcel_error(parcel);
}

int cbinder_read_object_array(struct cbinder_parcel *parcel, struct cbinder_object ***objects,
			      size_t *count)
{
	*objects = cb_start_array(parcel, count, sizeof(**objects));
	for (size_t i = 0; i < *count; i++)
		cbinder_read_object(parcel, &(*objects)[i]);
	if (cbinder_parcel_error(parcel)) {
		cbinder_object_array_free(*objects, *count);
		*objects = NULL;
		*count = 0;
	}
	return cbinder_parcel_error(parcel);
}

void cbinder_object_array_free(struct cbinder_object **objects, size_t count)
{
	for (size_t i = 0; objects && i < count; i++)
		cbinder_put(objects[i]);
	free(objects);
}
