// SPDX-License-Identifier: MIT
/* Listening with a pool of threads, which may have the caller's among them. */
#include <errno.h>
#include <stdlib.h>

#include "core/driver.h"
#include "core/thread.h"
#include "exchange/exchange.h"
#include "exchange/visit.h"
#include "listen/pool.h"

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

static int start_worker(struct cbinder *binder, uint32_t command)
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

/* Without a new thread, the ones we have go on serving. */
void cb_pool_grow(struct cbinder *binder)
{
	start_worker(binder, BC_REGISTER_LOOPER);
}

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
int cb_begin_listening(struct cbinder *binder, unsigned int threads)
{
	uint32_t more = threads - 1;
	int error;

	if (!threads)
		return -EINVAL;
	error = cb_thread_enter(binder) ?: cb_driver_ioctl(binder, BINDER_SET_MAX_THREADS, &more);
	if (error)
		return error;
	binder->listening = true;
	binder->began_listening(binder);
	return 0;
}

int cbinder_start(struct cbinder *binder, unsigned int threads)
{
	return cb_begin_listening(binder, threads) ?: start_worker(binder, BC_ENTER_LOOPER);
}

int cbinder_serve(struct cbinder *binder, unsigned int threads)
{
	return cb_begin_listening(binder, threads) ?: listen_as(binder, BC_ENTER_LOOPER);
}

void cbinder_stop(struct cbinder *binder)
{
	binder->stopping = true;
	cb_driver_wake(binder);
}
