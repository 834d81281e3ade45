// SPDX-License-Identifier: MIT
/* Listening with a pool of threads, which may have the caller's among them. */
#include <errno.h>
#include <stdlib.h>

#include "core/driver.h"
#include "core/inbox.h"
#include "core/thread.h"
#include "exchange/exchange.h"
#include "listen/pool.h"

struct cb_worker {
	struct cb_worker *next;
	struct cbinder *binder;
	pthread_t thread;
	uint32_t command;	/* how it joins */
};

int cb_become_listener(struct cbinder *binder, uint32_t command, enum cb_role role)
{
	int error = cb_thread_enter(binder) ?: cb_command(binder, command, NULL);

	if (!error)
		cb_thread_set_role(binder, role);
	return error;
}

void cb_began_listening(struct cbinder *binder)
{
	binder->listening = true;
	binder->handlers->catch_up(binder);
}

static int listen_until_stop(struct cbinder *binder)
{
	int error = cb_listen(binder);

	/* This also discards the acknowledgment of a last, deferred reply. */
	cb_command(binder, BC_EXIT_LOOPER, NULL);
	cb_thread_leave(binder);
	cb_thread_set_role(binder, CB_ONLY_CALLS);
	return error;
}

/* The pool counts on this thread, so it waits out a lack of memory, or of the driver's room. */
static void *run_worker(void *argument)
{
	struct cb_worker *worker = argument;
	struct cbinder *binder = worker->binder;

	while (!binder->stopping) {
		int error = cb_become_listener(binder, worker->command, CB_IN_POOL);

		if (!error)
			listen_until_stop(binder);
		if (error != -ENOMEM && error != -EDQUOT)
			break;
		cb_sleep(CB_PAUSE);
	}
	return NULL;
}

static int start_worker(struct cbinder *binder, uint32_t command)
{
	enum cb_starter starter = command == BC_ENTER_LOOPER ? CB_FOR_PROGRAM : CB_FOR_LIBRARY;
	struct cb_worker *worker = malloc(sizeof(*worker));
	int error;

	if (!worker)
		return -ENOMEM;
	pthread_mutex_lock(&binder->lock);
	*worker = (struct cb_worker) { binder->pool.workers, binder, .command = command };
	if (binder->stopping)
		error = -ESHUTDOWN;
	else
		error = cb_thread_start(&worker->thread, starter, run_worker, worker);
	if (!error)
		binder->pool.workers = worker;
	pthread_mutex_unlock(&binder->lock);
	if (error)
		free(worker);
	return error;
}

void cb_pool_grow(struct cbinder *binder)
{
	if (!start_worker(binder, BC_REGISTER_LOOPER))
		return;
	binder->pool.owes_thread = true;
	cb_retry_later(binder);
}

void cb_pool_retry(struct cbinder *binder)
{
	if (atomic_exchange(&binder->pool.owes_thread, false))
		cb_pool_grow(binder);
}

/* The Rust driver's wake misses a thread that is only about to sleep, so it is repeated. */
static void join_worker(struct cbinder *binder, const struct cb_worker *worker)
{
	for (;;) {
		const struct timespec until = cb_wall_time_after(CB_PAUSE);

		if (pthread_timedjoin_np(worker->thread, NULL, &until) != ETIMEDOUT)
			return;
		cb_driver_wake(binder);
	}
}

void cb_pool_join(struct cbinder *binder)
{
	struct cb_worker *worker, *next;

	pthread_mutex_lock(&binder->lock);
	worker = binder->pool.workers;
	binder->pool.workers = NULL;
	pthread_mutex_unlock(&binder->lock);

	for (; worker; worker = next) {
		next = worker->next;
		join_worker(binder, worker);
		free(worker);
	}
}

/* The driver's maximum counts only the threads that it asks for. */
static int allow_threads(struct cbinder *binder, unsigned int threads)
{
	uint32_t more = threads - 1;

	if (!threads)
		return -EINVAL;
	return cb_thread_enter(binder) ?: cb_driver_ioctl(binder, BINDER_SET_MAX_THREADS, &more);
}

int cbinder_start(struct cbinder *binder, unsigned int threads)
{
	int error = allow_threads(binder, threads) ?: start_worker(binder, BC_ENTER_LOOPER);

	if (!error)
		cb_began_listening(binder);
	return error;
}

int cbinder_serve(struct cbinder *binder, unsigned int threads)
{
	int error = allow_threads(binder, threads);

	if (error)
		return error;
	cb_began_listening(binder);
	return cb_become_listener(binder, BC_ENTER_LOOPER, CB_IN_POOL) ?: listen_until_stop(binder);
}

void cbinder_stop(struct cbinder *binder)
{
	binder->stopping = true;
	cb_driver_wake(binder);
}
