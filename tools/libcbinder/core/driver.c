// SPDX-License-Identifier: MIT
/* The system calls on the device. Tests that need no kernel replace this file. */
#include <errno.h>
#include <fcntl.h>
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

int cb_driver_open(struct cbinder *binder, const char *device)
{
	int error;

	binder->fd = open(device, O_RDWR | O_CLOEXEC | O_NOCTTY);
	if (binder->fd < 0)
		return -errno;
	error = set_up(binder);
	if (error)
		close(binder->fd);
	return error;
}

void cb_driver_close(struct cbinder *binder)
{
	munmap(binder->map, binder->map_size);
	close(binder->fd);
}

/* Closing a duplicate makes each thread's current or next read return. */
void cb_driver_wake(struct cbinder *binder)
{
	int saved = errno;
	int copy = fcntl(binder->fd, F_DUPFD_CLOEXEC, 0);

	if (copy >= 0)
		close(copy);
	errno = saved;
}
