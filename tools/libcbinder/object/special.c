// SPDX-License-Identifier: MIT
/* The calls that every object answers, such as those of Android's dumpsys and cmd. */
#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "core/thread.h"
#include "object/object.h"
#include "object/proxy.h"
#include "object/special.h"

#define RESULT_INTERFACE	"com.android.internal.os.IResultReceiver"
#define RESULT_SEND		1

/* Android's INVALID_OPERATION: the object knows the code, and will not do it. */
#define DECLINED		(-38)

int cbinder_object_set_dump(struct cbinder_object *object, cbinder_dump_fn *dump)
{
	if (!object || !object->kind || object->kind->flags & CBINDER_NO_FDS)
		return -EINVAL;
	object->dump = dump;
	return 0;
}

/* As in libbinder, the list may end before its count or lack one, and a null is empty. */
static int read_arguments(struct cbinder_parcel *request, char ***arguments)
{
	size_t room = cbinder_parcel_unread(request) / sizeof(int32_t);
	int32_t count = 0;

	*arguments = calloc(room + 1, sizeof(**arguments));
	if (!*arguments)
		return -ENOMEM;
	if (room)
		cbinder_read_i32(request, &count);
	for (int32_t i = 0; i < count && cbinder_parcel_unread(request); i++) {
		char *text;

		if (cbinder_read_string(request, &text))
			break;
		(*arguments)[i] = text ?: strdup("");
		if (!(*arguments)[i])
			return -ENOMEM;
	}
	return cbinder_parcel_error(request);
}

/* The fd may be a pipe that its reader has closed, which must not end the service. */
static int run_dump(const struct cbinder_call *call, int fd, char *const *arguments)
{
	sigset_t before;
	int error;

	cb_callback_begin();
	cb_sigpipe_block(&before);
	error = call->object->dump(call->object->data, call, fd, arguments);
	cb_sigpipe_discard(&before);
	cb_callback_end();
	return error < 0 ? error : 0;
}

static int answer_dump(const struct cbinder_call *call)
{
	char **arguments;
	int fd, error;

	if (!call->object->dump) {
		cbinder_write_ok(call->reply);
		return cbinder_write_i32(call->reply, CB_NOTHING_TO_DUMP);
	}
	if (cbinder_read_fd(call->request, &fd))
		return cbinder_parcel_error(call->request);
	error = read_arguments(call->request, &arguments) ?: run_dump(call, fd, arguments);
	cbinder_names_free(arguments);
	close(fd);
	return error;
}

static void send_result(struct cbinder_object *receiver, int32_t result)
{
	struct cbinder_parcel *parcel = cbinder_request_new(RESULT_INTERFACE);
	struct cb_transaction transaction = cb_proxy_transaction(receiver, RESULT_SEND,
								 CBINDER_ONEWAY, parcel);

	cbinder_write_i32(parcel, result);
	cbinder_write_null_parcelable(parcel);	/* a Bundle of further results */
	cb_transact(&transaction);
	cbinder_parcel_free(parcel);
}

/*
 * The request has three fds, arguments, a callback and a receiver. The caller takes no
 * status for an answer: it waits until the receiver is told that we have no shell.
 */
static int answer_shell_command(const struct cbinder_call *call)
{
	struct cbinder_object *callback, *receiver;
	struct flat_binder_object fd;
	char **arguments;

	for (int i = 0; i < 3; i++)
		cb_read_listed(call->request, &fd);
	read_arguments(call->request, &arguments);
	cbinder_names_free(arguments);
	cbinder_read_object(call->request, &callback);
	cbinder_read_object(call->request, &receiver);
	if (receiver && !receiver->kind)
		send_result(receiver, DECLINED);
	cbinder_put(callback);
	cbinder_put(receiver);
	return 0;
}

int cb_special_invoke(const struct cbinder_call *call)
{
	switch (call->code) {
	case CB_PING:
	case CB_PROPERTIES_CHANGED:
		return 0;
	case CB_INTERFACE:
		return cbinder_write_string(call->reply, call->object->kind->interface ?: "");
	case CB_PID:
		return cbinder_write_i32(call->reply, getpid());
	case CB_EXTENSION:
		return cbinder_write_object(call->reply, NULL);
	case CB_DUMP:
		return answer_dump(call);
	case CB_SHELL_COMMAND:
		return answer_shell_command(call);
	case CB_SERVE_SOCKET:
	case CB_START_RECORDING:
	case CB_STOP_RECORDING:
		return DECLINED;
	default:
		return -EBADMSG;
	}
}
