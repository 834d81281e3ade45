// SPDX-License-Identifier: MIT
/* Closing, while a thread of the library's has decided to sleep in the driver but does not yet. */
#include <signal.h>
#include <stdarg.h>
#include <stdatomic.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>

#include "own_manager.h"
#include "peer.h"
#include "tests.h"
#include "uapi/binder.h"

static atomic_bool stall_next_read;
static sem_t stalled;

/* Takes the place of the C library's. */
int ioctl(int fd, unsigned long request, ...)
{
	struct binder_write_read *io;
	va_list arguments;

	va_start(arguments, request);
	io = va_arg(arguments, void *);
	va_end(arguments);
	if (request == BINDER_WRITE_READ && io->read_size &&
	    gettid() != getpid() && atomic_exchange(&stall_next_read, false)) {
		sem_post(&stalled);
		usleep(SHORT_MS * 1000);
	}
	return syscall(SYS_ioctl, fd, request, io);
}

static void open_to_stall(void)
{
	OK(sem_init(&stalled, 0, 0));
	OK(cbinder_open(NULL, &binder));
	stall_next_read = true;
}

static void close_when_stalled(void)
{
	OK(sem_wait(&stalled));
	cbinder_close(binder);
}

TEST_APART(closing_ends_a_pool_thread_that_is_about_to_sleep)
{
	open_to_stall();
	OK(cbinder_start(binder, 1));
	close_when_stalled();
}

static void ignore_appearance(void *data, const char *name, struct cbinder_object *service)
{
}

TEST_APART(closing_ends_a_thread_that_is_about_to_wait_for_a_hung_manager)
{
	start_manager("14");
	stop_peer(manager);
	open_to_stall();
	OK(cbinder_service_watch(binder, own_name(), ignore_appearance, NULL));
	close_when_stalled();
}
