// SPDX-License-Identifier: MIT
/*
 * The library's own threads, and signals. Such a thread blocks signals, so that it takes
 * none from a program that waits for them elsewhere. But a callback may start a process,
 * which inherits the mask, so callbacks run with that of the thread that started ours.
 */
#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>

#include "core/thread.h"

struct start {
	void *(*run)(void *argument);
	void *argument;
	sigset_t program_mask;
};

static __thread bool is_ours;
static __thread sigset_t program_mask;
static __thread unsigned int callback_depth;

/* A fault whose signal is blocked kills the process without running its handler. */
static void block_signals(sigset_t *before)
{
	static const int faults[] = { SIGBUS, SIGFPE, SIGILL, SIGSEGV, SIGSYS, SIGTRAP };
	sigset_t mask;

	sigfillset(&mask);
	for (size_t i = 0; i < sizeof(faults) / sizeof(*faults); i++)
		sigdelset(&mask, faults[i]);
	pthread_sigmask(SIG_SETMASK, &mask, before);
}

static void *begin_thread(void *argument)
{
	struct start start = *(struct start *)argument;

	free(argument);
	is_ours = true;
	program_mask = start.program_mask;
	return start.run(start.argument);
}

int cb_thread_start(pthread_t *thread, enum cb_starter starter, void *(*run)(void *argument),
		    void *argument)
{
	struct start *start = malloc(sizeof(*start));
	bool passes_mask_on = is_ours && starter == CB_FOR_LIBRARY;
	sigset_t before;
	int error;

	if (!start)
		return -ENOMEM;
	block_signals(&before);
	*start = (struct start) { run, argument, passes_mask_on ? program_mask : before };
	error = pthread_create(thread, NULL, begin_thread, start);
	pthread_sigmask(SIG_SETMASK, &before, NULL);
	if (error)
		free(start);
	return -error;
}

void cb_callback_begin(void)
{
	if (is_ours && !callback_depth++)
		pthread_sigmask(SIG_SETMASK, &program_mask, NULL);
}

void cb_callback_end(void)
{
	if (is_ours && !--callback_depth)
		block_signals(NULL);
}

static sigset_t only_sigpipe(void)
{
	sigset_t set;

	sigemptyset(&set);
	sigaddset(&set, SIGPIPE);
	return set;
}

void cb_sigpipe_block(sigset_t *before)
{
	sigset_t sigpipe = only_sigpipe();

	pthread_sigmask(SIG_BLOCK, &sigpipe, before);
}

void cb_sigpipe_discard(const sigset_t *before)
{
	sigset_t sigpipe = only_sigpipe();

	if (!sigismember(before, SIGPIPE))
		sigtimedwait(&sigpipe, NULL, &(struct timespec) { 0 });
	pthread_sigmask(SIG_SETMASK, before, NULL);
}

void cb_await_post(sem_t *semaphore)
{
	while (sem_wait(semaphore))
		;
}
