// SPDX-License-Identifier: MIT
/* Work that waits for the service manager, so that the program does not have to. */
#include "core/background.h"
#include "core/inbox.h"
#include "core/limit.h"
#include "service/duty.h"

static bool is_still_due(struct cb_duty *duty, bool failed)
{
	struct cbinder *binder = duty->binder;
	bool due;

	pthread_mutex_lock(&binder->lock);
	due = (duty->due || failed) && !binder->stopping;
	duty->running = due;
	duty->due = false;
	pthread_mutex_unlock(&binder->lock);
	return due;
}

static void run_duty(struct cb_task *task)
{
	struct cb_duty *duty = container_of(task, struct cb_duty, task);
	bool failed = false;

	while (is_still_due(duty, failed)) {
		failed = !duty->attempt(duty->binder);
		if (failed)
			cb_sleep(CB_PAUSE);
	}
}

void cb_duty_init(struct cb_duty *duty, struct cbinder *binder,
		  bool (*attempt)(struct cbinder *binder))
{
	*duty = (struct cb_duty) { .task.run = run_duty, .binder = binder, .attempt = attempt };
}

void cb_duty_retry(struct cb_duty *duty)
{
	struct cbinder *binder = duty->binder;
	bool starts;

	pthread_mutex_lock(&binder->lock);
	starts = duty->due && !duty->running;
	if (starts)
		duty->running = true;
	pthread_mutex_unlock(&binder->lock);
	if (!starts || !cb_background_run(binder, &duty->task))
		return;

	pthread_mutex_lock(&binder->lock);
	duty->running = false;
	pthread_mutex_unlock(&binder->lock);
	cb_retry_later(binder);
}

void cb_duty_start(struct cb_duty *duty)
{
	pthread_mutex_lock(&duty->binder->lock);
	duty->due = true;
	pthread_mutex_unlock(&duty->binder->lock);
	cb_duty_retry(duty);
}
