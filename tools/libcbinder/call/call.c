// SPDX-License-Identifier: MIT
/* Calling an object, which is a proxy or one of our own. */
#include <unistd.h>

#include "core/error.h"
#include "exchange/exchange.h"
#include "object/invoke.h"
#include "object/object.h"
#include "parcel/parcel.h"

static int call_directly(struct cbinder_object *object, uint32_t code, unsigned int flags,
			 const struct cbinder_parcel *request, struct cbinder_parcel **reply)
{
	struct cbinder_parcel view = *request;
	struct cbinder_call call = {
		.object = object,
		.request = &view,
		.reply = cbinder_parcel_new(),
		.code = code,
		.flags = flags,
		.pid = flags & CBINDER_ONEWAY ? 0 : getpid(),
		.uid = geteuid(),
	};
	struct cbinder_failure failure;
	int error;

	if (!call.reply)
		return cb_fail(CBINDER_FROM_LIBRARY, -ENOMEM, NULL);
	view.read_only = true;
	cbinder_parcel_rewind(&view);
	error = cb_object_invoke(&call);
	if (error || flags & CBINDER_ONEWAY)
		cbinder_parcel_free(call.reply);
	else
		*reply = call.reply;
	if (flags & CBINDER_ONEWAY)
		return cb_succeed();
	failure = cb_status_from_wire(cb_status_to_wire(error));
	failure.error = error;
	return cb_conclude(failure);
}

static int check_call(const struct cbinder_object *object, unsigned int flags,
		      const struct cbinder_parcel *request)
{
	if (!object)
		return cb_fail(CBINDER_FROM_LIBRARY, -EINVAL, "The object is NULL");
	if (flags & ~(CBINDER_ONEWAY | CBINDER_CLEAR))
		return cb_fail(CBINDER_FROM_LIBRARY, -EINVAL, "The call has an unknown flag");
	if (!request)
		return cb_fail(CBINDER_FROM_LIBRARY, -ENOMEM,
			       "The request is NULL; a call needs a parcel, even an empty one");
	if (cbinder_parcel_error(request))
		return cb_fail(CBINDER_FROM_LIBRARY, cbinder_parcel_error(request), NULL);
	if (request->objects && request->binder && request->binder != object->binder)
		return cb_fail(CBINDER_FROM_LIBRARY, -EXDEV, NULL);
	return 0;
}

static int call_proxy(struct cbinder_object *proxy, uint32_t code, unsigned int flags,
		      const struct cbinder_parcel *request, struct cbinder_parcel **reply)
{
	int error = cb_transact(proxy->binder, proxy->handle, code, flags, request, reply);

	if (error == -EPIPE && cbinder_last_failure().origin == CBINDER_FROM_DRIVER)
		proxy->unreachable = true;
	return error;
}

int cbinder_call(struct cbinder_object *object, uint32_t code, unsigned int flags,
		 const struct cbinder_parcel *request, struct cbinder_parcel **reply)
{
	struct cbinder_parcel *answer = NULL;
	int error = check_call(object, flags, request);

	if (!error && object->kind)
		error = call_directly(object, code, flags, request, &answer);
	else if (!error)
		error = call_proxy(object, code, flags, request, &answer);

	if (reply)
		*reply = answer;
	else
		cbinder_parcel_free(answer);
	return error;
}
