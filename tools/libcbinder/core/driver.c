// SPDX-License-Identifier: MIT
/* The system calls on the device. Tests that need no kernel replace this file. */
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "core/driver.h"

int cb_driver_ioctl(struct cbinder *binder, unsigned int request, void *argument)
{
	if (binder->closed)
		return -ESHUTDOWN;
	while (ioctl(binder->fd, request, argument) < 0) {
		if (errno != EINTR)
			return -errno;
	}
	return 0;
}

/*
 * A read that is cut short returns, as the ioctl may have used up a cb_driver_wake().
 * O_NONBLOCK is shared by all threads, so one of them can meet another's cb_driver_try().
 */
int cb_driver_talk(struct cbinder *binder, struct binder_write_read *io)
{
	struct pollfd device = { .fd = binder->fd, .events = POLLIN };

	if (binder->closed)
		return -ESHUTDOWN;
	do {
		if (!ioctl(binder->fd, BINDER_WRITE_READ, io))
			return 0;
		/* The wait is short because cb_driver_wake() does not end a poll. */
		if (errno == EAGAIN)
			poll(&device, 1, 10);
		else if (errno != EINTR)
			return -errno;
	} while (io->write_consumed < io->write_size);
	return 0;
}

/*
 * A poll beforehand would not do, as the work that it saw can be gone by the read. The
 * flag is not left on, because every call would then take three system calls for one.
 */
int cb_driver_try(struct cbinder *binder, struct binder_write_read *io)
{
	int on = 1, off = 0;
	int error = cb_driver_ioctl(binder, FIONBIO, &on);

	if (error)
		return error;
	error = cb_driver_ioctl(binder, BINDER_WRITE_READ, io);
	cb_driver_ioctl(binder, FIONBIO, &off);
	return error;
}

int cb_driver_poll(struct cbinder *binder, const struct cb_limit *limit, bool *readable)
{
	struct pollfd fds[] = {
		{ .fd = binder->fd, .events = POLLIN },
		{ .fd = limit->cancel_fd, .events = POLLIN },
	};

	for (;;) {
		int64_t left = limit->deadline - cb_now();
		struct timespec timeout = cb_timespec(left > 0 ? left : 0);
		int ready = ppoll(fds, 2, limit->deadline == CB_NEVER ? NULL : &timeout, NULL);

		*readable = ready > 0 && fds[0].revents;
		if (ready < 0 && errno != EINTR)
			return -errno;
		if (ready > 0 && fds[1].revents)
			return fds[1].revents & POLLNVAL ? -EBADF : -ECANCELED;
		if (left <= 0)
			return -ETIMEDOUT;
		if (*readable)
			return 0;
	}
}

static int set_up(struct cbinder *binder)
{
	struct binder_version version;
	uint32_t on = 1;

	if (cb_driver_ioctl(binder, BINDER_VERSION, &version))
		return -ENOTTY;
	if (version.protocol_version != BINDER_CURRENT_PROTOCOL_VERSION)
		return -EPROTONOSUPPORT;

	/* As much as an Android process has, so that the same calls fit. */
	binder->map_size = (1 << 20) - 2 * sysconf(_SC_PAGESIZE);
	binder->map = mmap(NULL, binder->map_size, PROT_READ, MAP_PRIVATE | MAP_NORESERVE,
			   binder->fd, 0);
	if (binder->map == MAP_FAILED)
		return -errno;

	/* Only a diagnostic, which old drivers lack. */
	cb_driver_ioctl(binder, BINDER_ENABLE_ONEWAY_SPAM_DETECTION, &on);
	return 0;
}

static void close_fds(struct cbinder *binder)
{
	if (binder->spare_fd >= 0)
		close(binder->spare_fd);
	close(binder->fd);
}

int cb_driver_open(struct cbinder *binder, const char *device)
{
	int error;

	binder->fd = open(device, O_RDWR | O_CLOEXEC | O_NOCTTY);
	if (binder->fd < 0)
		return -errno;
	binder->spare_fd = fcntl(binder->fd, F_DUPFD_CLOEXEC, STDERR_FILENO + 1);
	error = binder->spare_fd < 0 ? -errno : set_up(binder);
	if (error)
		close_fds(binder);
	return error;
}

void cb_driver_close(struct cbinder *binder)
{
	munmap(binder->map, binder->map_size);
	close_fds(binder);
}

/*
 * The driver wakes its readers when any duplicate is closed, and dup3() closes one
 * without needing a free fd. It fails only if RLIMIT_NOFILE has been lowered to below
 * the spare's number, and then the spare is good for one more wake.
 */
void cb_driver_wake(struct cbinder *binder)
{
	int saved = errno;

	if (binder->closed)
		return;
	if (dup3(binder->fd, binder->spare_fd, O_CLOEXEC) < 0) {
		int copy = atomic_exchange(&binder->spare_fd, -1);

		if (copy < 0)
			copy = fcntl(binder->fd, F_DUPFD_CLOEXEC, 0);
		if (copy >= 0)
			close(copy);
	}
	errno = saved;
}
