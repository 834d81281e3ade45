// SPDX-License-Identifier: MIT
/* The library's own threads. */
#include <errno.h>
#include <signal.h>
#include <time.h>

#include "core/driver.h"
#include "core/thread.h"

__thread bool cb_in_background;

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
