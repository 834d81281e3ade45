// SPDX-License-Identifier: MIT
/* Running a call on one of our own objects. */
#include <errno.h>
#include <unistd.h>

#include "exchange/exchange.h"
#include "object/dump.h"
#include "object/invoke.h"
#include "object/object.h"
#include "parcel/parcel.h"

int cb_object_invoke(struct cbinder_call *call)
{
	const struct cbinder_class *kind = call->object->kind;
	int error;

	if (call->code == CB_PING)
		return 0;
	if (call->code == CB_INTERFACE)
		return cbinder_write_string(call->reply, kind->interface ?: "");
	if (call->code == CB_PID)
		return cbinder_write_i32(call->reply, getpid());
	if (call->code == CB_DUMP)
		return cb_dump_invoke(call);
	if (call->code < CBINDER_FIRST_CODE || call->code > CBINDER_LAST_CODE || !kind->transact)
		return -EBADMSG;
	if (kind->interface && cbinder_read_token(call->request, kind->interface))
		return -EPROTOTYPE;
	call->reply->old = call->request->old;

	error = kind->transact(call->object->data, call);
	if (error < 0)
		return error;
	return cbinder_parcel_error(call->request) ?: cbinder_parcel_error(call->reply);
}
