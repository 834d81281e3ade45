// SPDX-License-Identifier: MIT
/* Listening in the program's own event loop. */
#include <errno.h>
#include <poll.h>

#include "exchange/exchange.h"
#include "listen/pool.h"
#include "object/object.h"

int cbinder_poll_fd(struct cbinder *binder)
{
	binder->has_event_loop = true;
	return cb_begin_listening(binder, 1) ?: cb_command(binder, BC_ENTER_LOOPER, NULL) ?:
	       binder->fd;
}

int cbinder_dispatch(struct cbinder *binder)
{
	struct pollfd device = { .fd = binder->fd, .events = POLLIN };

	cb_objects_release_deferred(binder);
	if (poll(&device, 1, 0) < 0)
		return errno == EINTR ? 0 : -errno;
	if (!device.revents)
		return 0;
	return cb_listen_once(binder) ?: 1;
}
