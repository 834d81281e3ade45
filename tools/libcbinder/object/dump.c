// SPDX-License-Identifier: MIT
/* The call behind Android's dumpsys: an fd to write to, and a list of arguments. */
#include <errno.h>
#include <signal.h>
#include <unistd.h>

#include "object/dump.h"
#include "object/object.h"
#include "parcel/compound.h"

int cbinder_object_set_dump(struct cbinder_object *object, cbinder_dump_fn *dump)
{
	if (!object || !object->kind || object->kind->flags & CBINDER_NO_FDS)
		return -EINVAL;
	object->dump = dump;
	return 0;
}

/* The fd may be a pipe that its reader has closed, which must not end the service. */
static int dump_without_sigpipe(cbinder_dump_fn *dump, const struct cbinder_call *call, int fd,
				char *const *arguments)
{
	sigset_t sigpipe, before;
	int error;

	sigemptyset(&sigpipe);
	sigaddset(&sigpipe, SIGPIPE);
	pthread_sigmask(SIG_BLOCK, &sigpipe, &before);
	error = dump(call->object->data, call, fd, arguments);
	if (!sigismember(&before, SIGPIPE))
		sigtimedwait(&sigpipe, NULL, &(struct timespec) { 0 });
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return error < 0 ? error : 0;
}

int cb_dump_invoke(const struct cbinder_call *call)
{
	cbinder_dump_fn *dump = call->object->dump;
	char **arguments;
	int fd, error;

	if (!dump)
		return -EBADMSG;
	if (cbinder_read_fd(call->request, &fd))
		return cbinder_parcel_error(call->request);
	error = cb_read_names(call->request, &arguments) ?:
		dump_without_sigpipe(dump, call, fd, arguments);
	cbinder_names_free(arguments);
	close(fd);
	return error;
}
