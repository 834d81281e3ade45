// SPDX-License-Identifier: MIT
/* Running a call on one of our own objects. */
#include <errno.h>

#include "core/log.h"
#include "core/thread.h"
#include "object/invoke.h"
#include "object/object.h"
#include "object/special.h"
#include "parcel/dialect.h"
#include "parcel/parcel.h"

/* The caller of a oneway method never learns of this, so it is logged. */
static int refuse_token(const struct cbinder_call *call)
{
	char why[200];

	cb_describe_token(call->request, why, sizeof(why));
	cb_log(call->object->binder, "refused a call to %s from uid %u, pid %d: %s",
	       call->object->kind->interface, call->uid, call->pid, why);
	return -EPROTOTYPE;
}

int cb_object_invoke(struct cbinder_call *call)
{
	const struct cbinder_class *kind = call->object->kind;
	int error;

	if (call->code < CBINDER_FIRST_CODE || call->code > CBINDER_LAST_CODE)
		return cb_special_invoke(call);
	if (!kind->transact)
		return -EBADMSG;
	if (kind->interface && cbinder_read_token(call->request, kind->interface))
		return refuse_token(call);
	call->reply->old = call->request->old;

	cb_callback_begin();
	error = kind->transact(call->object->data, call);
	cb_callback_end();
	if (error < 0)
		return error;
	return cbinder_parcel_error(call->request) ?: cbinder_parcel_error(call->reply);
}
