// SPDX-License-Identifier: MIT
#include <err.h>
#include <errno.h>
#include <pthread.h>
#include <stddef.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/memory.h"
#include "base/options.h"
#include "base/parallel.h"
#include "base/status.h"

/* Android has about 300 services. More than this are asked in several rounds. */
#define MAX_THREADS	512
#define STACK_SIZE	(256 * 1024)

struct job {
	pthread_t thread;
	void (*work)(void *item);
	max_align_t item[];
};

static void *run_job(void *data)
{
	struct job *job = data;

	job->work(job->item);
	return NULL;
}

/* Returns NULL, with errno set, if there can be no more threads. */
static struct job *start_job(void (*work)(void *item), const void *item, size_t size)
{
	struct job *job = checked(malloc(sizeof(*job) + size));
	pthread_attr_t attributes;
	int error;

	job->work = work;
	memcpy(job->item, item, size);
	pthread_attr_init(&attributes);
	pthread_attr_setstacksize(&attributes, STACK_SIZE);
	error = pthread_create(&job->thread, &attributes, run_job, job);
	pthread_attr_destroy(&attributes);
	if (!error)
		return job;
	free(job);
	errno = error;
	return NULL;
}

/* @deadline is NULL if there is none. */
static bool collect_job(struct job *job, void *item, size_t size, const struct timespec *deadline)
{
	if (deadline ? pthread_timedjoin_np(job->thread, NULL, deadline) :
		       pthread_join(job->thread, NULL)) {
		pthread_detach(job->thread);
		return false;
	}
	memcpy(item, job->item, size);
	free(job);
	return true;
}

/* Returns how many items it took. */
static size_t run_round(long long limit, void (*work)(void *item), char *items, size_t count,
			size_t size, bool *finished)
{
	struct job *jobs[MAX_THREADS];
	struct timespec deadline;
	size_t started;

	for (started = 0; started < count && started < MAX_THREADS; started++) {
		jobs[started] = start_job(work, items + started * size, size);
		if (!jobs[started])
			break;
	}
	if (!started)
		err(STATUS_FAILED, "cannot start a thread");

	clock_gettime(CLOCK_REALTIME, &deadline);
	deadline.tv_nsec += limit % 1000 * 1000000;
	deadline.tv_sec += limit / 1000 + deadline.tv_nsec / 1000000000;
	deadline.tv_nsec %= 1000000000;
	for (size_t i = 0; i < started; i++)
		finished[i] = collect_job(jobs[i], items + i * size, size,
					  limit ? &deadline : NULL);
	return started;
}

void run_within(long long limit_ms, void (*work)(void *item), void *items, size_t count,
		size_t size, bool *finished)
{
	for (size_t done = 0; done < count;)
		done += run_round(limit_ms, work, (char *)items + done * size, count - done, size,
				  finished + done);
}

void run_together(void (*work)(void *item), void *items, size_t count, size_t size, bool *finished)
{
	run_within(time_limit_ms(), work, items, count, size, finished);
}
