// SPDX-License-Identifier: MIT
/* Threads that wait in the program's place: for a reply, or for a service manager. */
#include <errno.h>

#include "core/background.h"
#include "core/driver.h"
#include "core/inbox.h"
#include "core/thread.h"

#define MAX_IDLE	4

__thread bool cb_in_background;

/* The caller holds the lock. Returns NULL once the connection closes. */
static struct cb_task *await_task(struct cbinder *binder)
{
	while (!binder->background.tasks.first && !binder->background.ending)
		pthread_cond_wait(&binder->background.wanted, &binder->lock);
	return cb_tasks_take(&binder->background.tasks);
}

static void *run_tasks(void *argument)
{
	struct cbinder *binder = argument;
	struct cb_task *task;

	cb_in_background = true;
	pthread_mutex_lock(&binder->lock);
	while ((task = await_task(binder))) {
		pthread_mutex_unlock(&binder->lock);
		task->run(task);
		pthread_mutex_lock(&binder->lock);
		if (binder->background.idle >= MAX_IDLE)
			break;
		binder->background.idle++;
	}
	binder->background.threads--;
	pthread_cond_broadcast(&binder->changed);
	pthread_mutex_unlock(&binder->lock);
	cb_drop(binder);
	return NULL;
}

/* Every queued task has a thread set aside for it. The caller holds the lock. */
static int reserve_thread(struct cbinder *binder)
{
	pthread_t thread;
	int error;

	if (binder->background.ending)
		return -ESHUTDOWN;
	if (binder->background.idle) {
		binder->background.idle--;
		return 0;
	}
	error = cb_thread_start(&thread, CB_FOR_LIBRARY, run_tasks, binder);
	if (error)
		return error;
	pthread_detach(thread);
	cb_hold(binder);
	binder->background.threads++;
	return 0;
}

int cb_background_run(struct cbinder *binder, struct cb_task *task)
{
	int error;

	pthread_mutex_lock(&binder->lock);
	error = reserve_thread(binder);
	if (!error) {
		cb_tasks_append(&binder->background.tasks, task);
		pthread_cond_signal(&binder->background.wanted);
	}
	pthread_mutex_unlock(&binder->lock);
	return error;
}

void cb_background_join(struct cbinder *binder)
{
	pthread_mutex_lock(&binder->lock);
	binder->background.ending = true;
	pthread_cond_broadcast(&binder->background.wanted);
	while (binder->background.threads || binder->loop.tasks.first) {
		const struct timespec until = cb_wall_time_after(CB_PAUSE);

		/* The Rust driver's wake misses a thread that is only about to sleep. */
		if (!binder->loop.tasks.first &&
		    pthread_cond_timedwait(&binder->changed, &binder->lock, &until) == ETIMEDOUT)
			cb_driver_wake(binder);
		pthread_mutex_unlock(&binder->lock);
		cb_inbox_run(binder);
		pthread_mutex_lock(&binder->lock);
	}
	pthread_mutex_unlock(&binder->lock);
}
