// SPDX-License-Identifier: MIT
/* Objects in parcels. */
#include <errno.h>
#include <string.h>

#include "core/driver.h"
#include "object/flatten.h"
#include "object/object.h"
#include "object/proxy.h"
#include "parcel/dialect.h"
#include "parcel/parcel.h"

/* As a minimum priority, the highest nice value asks for nothing. */
#define NO_MINIMUM_PRIORITY	19

void cb_object_flatten(const struct cbinder_object *object, struct flat_binder_object *flat)
{
	memset(flat, 0, sizeof(*flat));
	if (!object->kind) {
		flat->hdr.type = BINDER_TYPE_HANDLE;
		flat->handle = object->handle;
		return;
	}
	flat->hdr.type = BINDER_TYPE_BINDER;
	flat->binder = (uintptr_t)object;
	flat->flags = NO_MINIMUM_PRIORITY;
	if (!(object->kind->flags & CBINDER_NO_FDS))
		flat->flags |= FLAT_BINDER_FLAG_ACCEPTS_FDS;
}

int cbinder_write_object(struct cbinder_parcel *parcel, struct cbinder_object *object)
{
	struct flat_binder_object flat = { .hdr.type = BINDER_TYPE_BINDER };

	if (!object) {
		cb_write_raw(parcel, &flat, sizeof(flat));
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

	cb_read_raw(parcel, &flat, sizeof(flat));
	if (flat.hdr.type != BINDER_TYPE_BINDER || flat.binder || flat.cookie)
		cb_read_failed(parcel, -EPROTO);
	return cb_read_stability(parcel, &stability);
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
		*object = cb_proxy_get(parcel->binder, flat.handle, stability);
	return *object ? 0 : cb_read_failed(parcel, -ENOMEM);
}
