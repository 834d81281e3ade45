/* SPDX-License-Identifier: MIT */
#ifndef CB_CORE_THREAD_H
#define CB_CORE_THREAD_H

#include <pthread.h>
#include <semaphore.h>
#include <signal.h>

/* Who wants a new thread. Only for the program does it take a mask that a callback has set. */
enum cb_starter { CB_FOR_PROGRAM, CB_FOR_LIBRARY };

int cb_thread_start(pthread_t *thread, enum cb_starter starter, void *(*run)(void *argument),
		    void *argument);

/* These two go round each of the program's callbacks, and give it the program's signal mask. */
void cb_callback_begin(void);
void cb_callback_end(void);

/* Between these two, a write to a pipe with no reader only fails. */
void cb_sigpipe_block(sigset_t *before);
void cb_sigpipe_discard(const sigset_t *before);

/* sem_wait() that outlasts signals. */
void cb_await_post(sem_t *semaphore);

#endif
