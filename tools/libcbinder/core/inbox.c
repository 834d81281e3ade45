// SPDX-License-Identifier: MIT
/* What wakes an event loop besides the driver. Waking needs no memory and no new fd. */
#include <sys/timerfd.h>

#include "core/driver.h"
#include "core/inbox.h"

void cb_inbox_set_timer(struct cbinder *binder)
{
	struct itimerspec timer = { 0 };
	int64_t when = 0;

	if (!binder->has_event_loop)
		return;
	/* An expiry of 0 clears the timer, and one of 1 is long past. */
	if (binder->loop.tasks.first || (binder->loop.deaf && !binder->retry_due))
		when = 1;
	else if (binder->retry_due)
		when = cb_now() + CB_PAUSE;
	if (!when && !binder->loop.timer_is_set)
		return;
	timer.it_value = cb_timespec(when);
	timerfd_settime(binder->loop.timer_fd, TFD_TIMER_ABSTIME, &timer, NULL);
	binder->loop.timer_is_set = when;
}

void cb_inbox_post(struct cbinder *binder, struct cb_task *task)
{
	pthread_mutex_lock(&binder->lock);
	cb_tasks_append(&binder->loop.tasks, task);
	cb_inbox_set_timer(binder);
	pthread_cond_broadcast(&binder->changed);
	pthread_mutex_unlock(&binder->lock);
}

bool cb_inbox_run(struct cbinder *binder)
{
	struct cb_tasks tasks;
	struct cb_task *task;

	pthread_mutex_lock(&binder->lock);
	tasks = binder->loop.tasks;
	binder->loop.tasks.first = NULL;
	pthread_mutex_unlock(&binder->lock);
	if (!tasks.first)
		return false;
	while ((task = cb_tasks_take(&tasks)))
		task->run(task);
	return true;
}

void cb_retry_later(struct cbinder *binder)
{
	bool was_due;

	pthread_mutex_lock(&binder->lock);
	was_due = atomic_exchange(&binder->retry_due, true);
	cb_inbox_set_timer(binder);
	pthread_mutex_unlock(&binder->lock);
	/* A pool sleeps until it is told. One that is retrying must pause first, not be woken. */
	if (!was_due && !binder->retrying && binder->listening && !binder->has_event_loop)
		cb_driver_wake(binder);
}
