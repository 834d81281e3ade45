// SPDX-License-Identifier: MIT
/* The three ways to listen: a pool, a pool with the caller in it, and an event loop. */
#include <poll.h>
#include <signal.h>
#include <time.h>

#include "internal.h"

struct cb_worker {
	struct cb_worker *next;
	struct cbinder *binder;
	pthread_t thread;
	uint32_t command;	/* how it joins */
};

static int listen_as(struct cbinder *binder, uint32_t command)
{
	int error = cb_command(binder, command, NULL) ?: cb_listen(binder);

	/* This also discards the acknowledgment of a last, deferred reply. */
	cb_command(binder, BC_EXIT_LOOPER, NULL);
	cb_thread_leave(binder);
	return error;
}

static void *run_worker(void *argument)
{
	struct cb_worker *worker = argument;

	listen_as(worker->binder, worker->command);
	return NULL;
}

int cb_thread_start(pthread_t *thread, void *(*run)(void *argument), void *argument)
{
	sigset_t all, before;
	int error;

	sigfillset(&all);
	pthread_sigmask(SIG_SETMASK, &all, &before);
	error = pthread_create(thread, NULL, run, argument);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	return -error;
}

int cb_pool_grow(struct cbinder *binder, uint32_t command)
{
	struct cb_worker *worker = malloc(sizeof(*worker));
	int error;

	if (!worker)
		return -ENOMEM;
	pthread_mutex_lock(&binder->lock);
	*worker = (struct cb_worker) { binder->workers, binder, .command = command };
	if (binder->stopping)
		error = -ESHUTDOWN;
	else
		error = cb_thread_start(&worker->thread, run_worker, worker);
	if (!error)
		binder->workers = worker;
	pthread_mutex_unlock(&binder->lock);
	if (error)
		free(worker);
	return error;
}

/* Waking takes a free fd, which the process may lack for a while, so it is repeated. */
void cb_thread_join(struct cbinder *binder, pthread_t thread)
{
	struct timespec deadline;

	for (;;) {
		clock_gettime(CLOCK_REALTIME, &deadline);
		deadline.tv_sec++;
		if (pthread_timedjoin_np(thread, NULL, &deadline) != ETIMEDOUT)
			return;
		cb_driver_wake(binder);
	}
}

/* After cbinder_stop(), when the list grows no more. */
void cb_pool_join(struct cbinder *binder)
{
	struct cb_worker *worker, *next;

	pthread_mutex_lock(&binder->lock);
	worker = binder->workers;
	binder->workers = NULL;
	pthread_mutex_unlock(&binder->lock);

	for (; worker; worker = next) {
		next = worker->next;
		cb_thread_join(binder, worker->thread);
		free(worker);
	}
}

/* The driver's maximum counts only the threads that it asks for. */
static int allow_threads(struct cbinder *binder, unsigned int threads)
{
	uint32_t more = threads - 1;
	int error;

	if (!threads)
		return -EINVAL;
	error = cb_thread_enter(binder) ?: cb_driver_ioctl(binder, BINDER_SET_MAX_THREADS, &more);
	if (error)
		return error;
	binder->listening = true;
	cb_comeback_subscribe(binder);
	return 0;
}

int cbinder_start(struct cbinder *binder, unsigned int threads)
{
	return allow_threads(binder, threads) ?: cb_pool_grow(binder, BC_ENTER_LOOPER);
}

int cbinder_serve(struct cbinder *binder, unsigned int threads)
{
	return allow_threads(binder, threads) ?: listen_as(binder, BC_ENTER_LOOPER);
}

void cbinder_stop(struct cbinder *binder)
{
	binder->stopping = true;
	cb_driver_wake(binder);
}

int cbinder_poll_fd(struct cbinder *binder)
{
	binder->has_event_loop = true;
	return allow_threads(binder, 1) ?: cb_command(binder, BC_ENTER_LOOPER, NULL) ?: binder->fd;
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
