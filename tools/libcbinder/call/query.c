// SPDX-License-Identifier: MIT
/* Asking an object what every object answers. */
#include "core/error.h"
#include "exchange/transact.h"
#include "object/special.h"

static const struct cbinder_parcel nothing;

int cbinder_ping(struct cbinder_object *object)
{
	return cbinder_call(object, CB_PING, 0, &nothing, NULL);
}

int cbinder_interface(struct cbinder_object *object, char **interface)
{
	struct cbinder_parcel *reply;
	int error;

	*interface = NULL;
	error = cbinder_call(object, CB_INTERFACE, 0, &nothing, &reply);
	if (error)
		return error;
	error = cbinder_read_string(reply, interface);
	cbinder_parcel_free(reply);
	if (!*interface)
		return cb_fail(CBINDER_FROM_LIBRARY, error ?: -EPROTO,
			       "The object names no interface");
	return 0;
}

int cbinder_pid(struct cbinder_object *object, pid_t *pid)
{
	struct cbinder_parcel *reply;
	int32_t number;
	int error;

	*pid = 0;
	error = cbinder_call(object, CB_PID, 0, &nothing, &reply);
	if (error)
		return error;
	error = cbinder_read_i32(reply, &number);
	cbinder_parcel_free(reply);
	if (number <= 0)
		return cb_fail(CBINDER_FROM_LIBRARY, error ?: -EPROTO, "The object names no pid");
	*pid = number;
	return 0;
}

static bool had_nothing_to_dump(struct cbinder_parcel *reply)
{
	int32_t exception, word;

	cbinder_read_i32(reply, &exception);
	cbinder_read_i32(reply, &word);
	return word == CB_NOTHING_TO_DUMP;
}

int cbinder_dump(struct cbinder_object *object, int fd, const char *const *arguments)
{
	struct cbinder_parcel request = { 0 }, *reply;
	size_t count = 0;
	int error;

	while (arguments && arguments[count])
		count++;
	cbinder_write_fd(&request, fd);
	cbinder_write_i32(&request, count);
	for (size_t i = 0; i < count; i++)
		cbinder_write_string(&request, arguments[i]);
	error = cbinder_call(object, CB_DUMP, 0, &request, &reply);
	if (!error && had_nothing_to_dump(reply))
		error = cb_conclude(cb_status_from_wire(cb_status_to_wire(-EBADMSG)));
	cbinder_parcel_free(reply);
	cb_parcel_clear(&request);
	return error;
}
