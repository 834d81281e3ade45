// SPDX-License-Identifier: MIT
/*
 * Listening in the program's own event loop. The loop gets an epoll fd, which holds the
 * device and the inbox's timer. So nothing that a loop does to its fd reaches the device.
 */
#include <errno.h>
#include <sys/epoll.h>
#include <sys/timerfd.h>
#include <unistd.h>

#include "core/inbox.h"
#include "exchange/exchange.h"
#include "listen/loop.h"
#include "listen/pool.h"

static int watch_fd(struct cbinder *binder, int fd)
{
	struct epoll_event event = { .events = EPOLLIN };

	return epoll_ctl(binder->loop.epoll_fd, EPOLL_CTL_ADD, fd, &event) ? -errno : 0;
}

static void close_fds(struct cbinder *binder)
{
	if (binder->loop.timer_fd >= 0)
		close(binder->loop.timer_fd);
	close(binder->loop.epoll_fd);
}

/* The driver reports readiness for each thread apart, so this runs on the loop's own. */
static int watch_device(struct cbinder *binder)
{
	epoll_ctl(binder->loop.epoll_fd, EPOLL_CTL_DEL, binder->fd, NULL);
	return watch_fd(binder, binder->fd);
}

static int open_fds(struct cbinder *binder)
{
	int error;

	binder->loop.epoll_fd = epoll_create1(EPOLL_CLOEXEC);
	if (binder->loop.epoll_fd < 0)
		return -errno;
	binder->loop.timer_fd = timerfd_create(CLOCK_MONOTONIC, TFD_CLOEXEC | TFD_NONBLOCK);
	error = binder->loop.timer_fd < 0 ? -errno : watch_fd(binder, binder->loop.timer_fd);
	if (!error)
		error = watch_device(binder);
	if (error)
		close_fds(binder);
	return error;
}

int cbinder_poll_fd(struct cbinder *binder)
{
	int error = cb_become_listener(binder, BC_ENTER_LOOPER, CB_IN_EVENT_LOOP);

	if (error)
		return error;
	pthread_mutex_lock(&binder->lock);
	error = binder->has_event_loop ? watch_device(binder) : open_fds(binder);
	if (!error) {
		binder->has_event_loop = true;
		cb_inbox_set_timer(binder);
	}
	pthread_mutex_unlock(&binder->lock);
	if (error)
		return error;
	cb_began_listening(binder);
	return binder->loop.epoll_fd;
}

static void prepare_next_poll(struct cbinder *binder)
{
	pthread_mutex_lock(&binder->lock);
	if (binder->loop.deaf && binder->has_event_loop) {
		binder->loop.deaf = watch_device(binder);
		if (binder->loop.deaf)
			binder->retry_due = true;
	}
	cb_inbox_set_timer(binder);
	pthread_mutex_unlock(&binder->lock);
}

int cbinder_dispatch(struct cbinder *binder)
{
	bool ran_tasks = cb_inbox_run(binder);
	int result = cb_listen_once(binder);

	prepare_next_poll(binder);
	return result ?: ran_tasks;
}

void cb_loop_close(struct cbinder *binder)
{
	pthread_mutex_lock(&binder->lock);
	if (binder->has_event_loop)
		close_fds(binder);
	binder->has_event_loop = false;
	pthread_mutex_unlock(&binder->lock);
}
