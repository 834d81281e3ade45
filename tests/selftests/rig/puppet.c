// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <linux/futex.h>
#include <pthread.h>
#include <setjmp.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "puppet.h"

static __thread void *on_fault;

bool arena_map(int fd)
{
	return mmap(to_pointer(ARENA_ADDRESS), ARENA_SIZE, PROT_READ | PROT_WRITE,
		    MAP_SHARED | MAP_FIXED_NOREPLACE, fd, 0) != MAP_FAILED;
}

enum mailbox_state mailbox_state(const struct mailbox *box)
{
	return __atomic_load_n(&box->state, __ATOMIC_ACQUIRE);
}

void mailbox_set(struct mailbox *box, enum mailbox_state state)
{
	__atomic_store_n(&box->state, state, __ATOMIC_RELEASE);
	if (state != MAILBOX_BUSY)
		syscall(SYS_futex, &box->state, FUTEX_WAKE, INT_MAX);
}

bool mailbox_await(struct mailbox *box, enum mailbox_state state, int seconds)
{
	const struct timespec limit = { .tv_sec = seconds };
	enum mailbox_state seen;

	while ((seen = mailbox_state(box)) != state) {
		if (syscall(SYS_futex, &box->state, FUTEX_WAIT, seen, seconds ? &limit : NULL) &&
		    errno == ETIMEDOUT)
			return false;
	}
	return true;
}

static void handle_fault(int signal)
{
	if (!on_fault)
		abort();
	siglongjmp(on_fault, signal);
}

static void handle_nudge(int signal)
{
}

static int copy(void *to, const void *from, size_t size)
{
	sigjmp_buf escape;
	const int signal = sigsetjmp(escape, 0);

	on_fault = escape;
	if (!signal)
		memcpy(to, from, size);
	on_fault = NULL;
	return -signal;
}

static __s64 checked(long result)
{
	return result == -1 ? -errno : result;
}

static __s64 map(size_t size, int protection, int flags, int fd)
{
	const void *address = mmap(NULL, size, protection, flags, fd, 0);

	return address == MAP_FAILED ? -errno : (__s64)to_address(address);
}

static void *serve(void *mailbox);

/* The copy becomes the test's child, so that the test can wait for its end. */
static __s64 fork_sibling(struct mailbox *box)
{
	const long pid = syscall(SYS_clone, CLONE_PARENT | SIGCHLD, 0L, 0L, 0L, 0L);

	if (pid == 0)
		puppet_process(box);
	return checked(pid);
}

static __s64 obey(enum order order, const __s64 *a)
{
	pthread_t thread;

	switch (order) {
	case ORDER_SYSCALL:
		return checked(syscall(a[0], (long)a[1], (long)a[2], (long)a[3], (long)a[4],
				       (long)a[5], (long)a[6]));
	case ORDER_OPEN:
		return checked(open(to_pointer(a[0]), a[1], 0600));
	case ORDER_MAP:
		return map(a[0], a[1], a[2], a[3]);
	case ORDER_IOCTL:
		return checked(ioctl(a[0], (__u32)a[1], to_pointer(a[2])));
	case ORDER_COPY:
		return copy(to_pointer(a[0]), to_pointer(a[1]), a[2]);
	case ORDER_THREAD:
		return -pthread_create(&thread, NULL, serve, to_pointer(a[0]));
	case ORDER_FORK:
		return fork_sibling(to_pointer(a[0]));
	}
	return -EINVAL;
}

/* /proc is that of the test's pid namespace, which getpid() may not speak of. */
static void introduce_self(struct mailbox *box)
{
	char link[64] = "";

	if (readlink("/proc/thread-self", link, sizeof(link) - 1) < 0 ||
	    sscanf(link, "%d/task/%d", &box->pid, &box->tid) != 2)
		abort();
}

static void *serve(void *mailbox)
{
	struct mailbox *box = mailbox;

	introduce_self(box);
	for (;;) {
		mailbox_set(box, MAILBOX_IDLE);
		mailbox_await(box, MAILBOX_POSTED, 0);
		mailbox_set(box, MAILBOX_BUSY);
		box->result = obey(box->order, box->arguments);
	}
	return NULL;
}

static void on_signal(int signal, void (*handler)(int), int flags)
{
	sigaction(signal, &(struct sigaction){ .sa_handler = handler, .sa_flags = flags }, NULL);
}

void puppet_process(struct mailbox *box)
{
	on_signal(SIGSEGV, handle_fault, SA_NODEFER);
	on_signal(SIGBUS, handle_fault, SA_NODEFER);
	on_signal(SIGUSR1, handle_nudge, 0);
	on_signal(SIGUSR2, handle_nudge, SA_RESTART);
	serve(box);
	abort();
}
