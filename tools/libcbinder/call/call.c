// SPDX-License-Identifier: MIT
/* Calling an object, which is a proxy or one of our own. */
#include <unistd.h>

#include "call/call.h"
#include "call/relay.h"
#include "core/error.h"
#include "object/invoke.h"
#include "object/object.h"
#include "object/proxy.h"

int cb_call_own(struct cbinder_object *object, uint32_t code, unsigned int flags,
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

int cb_check_call(const struct cbinder_object *object, unsigned int flags,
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

int cbinder_call_cancellable(struct cbinder_object *object, uint32_t code, unsigned int flags,
			     const struct cbinder_parcel *request, struct cbinder_parcel **reply,
			     int timeout_ms, int cancel_fd)
{
	struct cbinder_parcel *answer = NULL;
	int error = cb_check_call(object, flags, request);

	if (!error && object->kind) {
		error = cb_call_own(object, code, flags, request, &answer);
	} else if (!error) {
		struct cb_transaction call = cb_proxy_transaction(object, code, flags, request);

		call.limit = cb_limit_from(object->binder, timeout_ms);
		call.limit.cancel_fd = cancel_fd;
		error = cb_transact_or_relay(&call, object->owner);
		if (error)
			cb_proxy_note_outcome(object, cbinder_last_failure());
		answer = call.reply;
	}

	if (reply)
		*reply = answer;
	else
		cbinder_parcel_free(answer);
	return error;
}

int cbinder_call_timed(struct cbinder_object *object, uint32_t code, unsigned int flags,
		       const struct cbinder_parcel *request, struct cbinder_parcel **reply,
		       int timeout_ms)
{
	return cbinder_call_cancellable(object, code, flags, request, reply, timeout_ms, -1);
}

int cbinder_call(struct cbinder_object *object, uint32_t code, unsigned int flags,
		 const struct cbinder_parcel *request, struct cbinder_parcel **reply)
{
	return cbinder_call_timed(object, code, flags, request, reply, CBINDER_DEFAULT_TIMEOUT);
}
