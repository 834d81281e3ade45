// SPDX-License-Identifier: MIT
/*
 * The driver, used as libbinder uses it: commands pile up until the thread has
 * nothing left to read, and then one ioctl writes them and reads 256 bytes.
 * A call so takes three ioctls: one to send it and get the reply, one to
 * receive it, and one to reply.
 *
 * What runs here is counted for both drivers and pulls each ratio towards 1,
 * which is why the benchmark does not use the tests' more careful client.
 */
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <unistd.h>

#include "ipc.h"

int ipc_open(const char *device)
{
	const size_t map_size = 1024 * 1024 - 2 * getpagesize();
	const __u32 spawned_threads = 0, on = 1;
	struct binder_version version;
	int fd = open(device, O_RDWR | O_CLOEXEC);

	if (fd < 0 || ioctl(fd, BINDER_VERSION, &version) ||
	    ioctl(fd, BINDER_SET_MAX_THREADS, &spawned_threads) ||
	    ioctl(fd, BINDER_ENABLE_ONEWAY_SPAM_DETECTION, &on) ||
	    mmap(NULL, map_size, PROT_READ, MAP_PRIVATE | MAP_NORESERVE, fd, 0) == MAP_FAILED)
		err(1, "%s", device);
	return fd;
}

/* The previous run's manager is released some time after it has exited. */
void ipc_become_manager(int fd)
{
	const struct flat_binder_object node = { .flags = FLAT_BINDER_FLAG_ACCEPTS_FDS };

	for (int tries = 1000; ioctl(fd, BINDER_SET_CONTEXT_MGR_EXT, &node); tries--) {
		if (errno != EBUSY || !tries)
			err(1, "cannot become the context manager");
		usleep(10000);
	}
}

void ipc_queue(struct ipc *ipc, __u32 command, const void *argument)
{
	const size_t size = _IOC_SIZE(command);
	char *end = ipc->out + ipc->out_size;

	ipc->out_size += sizeof(command) + size;
	if (ipc->out_size > sizeof(ipc->out))
		errx(1, "too many commands for one write");
	memcpy(end, &command, sizeof(command));
	if (size)
		memcpy(end + sizeof(command), argument, size);
}

/* Writes all commands, and returns how many bytes it has read. */
static size_t talk(struct ipc *ipc, size_t read_size)
{
	struct binder_write_read io = {
		.write_size = ipc->out_size,
		.write_buffer = (uintptr_t)ipc->out,
		.read_size = read_size,
		.read_buffer = (uintptr_t)ipc->in,
	};

	while (ioctl(ipc->fd, BINDER_WRITE_READ, &io))
		if (errno != EINTR)
			err(1, "BINDER_WRITE_READ");
	if (io.write_consumed != io.write_size)
		errx(1, "the driver left commands unread");
	ipc->out_size = 0;
	return io.read_consumed;
}

void ipc_flush(struct ipc *ipc)
{
	talk(ipc, 0);
}

static void pass_on_notice(struct ipc *ipc, __u32 code, const void *argument)
{
	binder_uintptr_t cookie;

	if (!ipc->take_notice)
		errx(1, "the driver returned a death notice that nobody asked for");
	memcpy(&cookie, argument, sizeof(cookie));
	ipc->take_notice(ipc, code, cookie);
}

static void handle_in_passing(struct ipc *ipc, __u32 code, const void *argument)
{
	switch (code) {
	case BR_INCREFS:
		ipc_queue(ipc, BC_INCREFS_DONE, argument);
		break;
	case BR_ACQUIRE:
		ipc_queue(ipc, BC_ACQUIRE_DONE, argument);
		break;
	case BR_DEAD_BINDER:
	case BR_CLEAR_DEATH_NOTIFICATION_DONE:
		pass_on_notice(ipc, code, argument);
		break;
	case BR_NOOP:
	case BR_TRANSACTION_COMPLETE:
	case BR_RELEASE:
	case BR_DECREFS:
		break;
	default:
		errx(1, "the driver returned the unexpected code %#x", code);
	}
}

/* Reads up to the code @wanted; @txn takes its argument, if it has one. */
void ipc_await(struct ipc *ipc, __u32 wanted, struct binder_transaction_data *txn)
{
	for (;;) {
		const char *argument;
		__u32 code;

		while (ipc->in_taken >= ipc->in_size) {
			ipc->in_size = talk(ipc, sizeof(ipc->in));
			ipc->in_taken = 0;
		}
		memcpy(&code, ipc->in + ipc->in_taken, sizeof(code));
		argument = ipc->in + ipc->in_taken + sizeof(code);
		ipc->in_taken += sizeof(code) + _IOC_SIZE(code);
		if (code == wanted) {
			if (txn)
				memcpy(txn, argument, sizeof(*txn));
			return;
		}
		handle_in_passing(ipc, code, argument);
	}
}
