/* SPDX-License-Identifier: MIT */
#ifndef CB_CORE_THREAD_H
#define CB_CORE_THREAD_H

#include <pthread.h>

#include "core/connection.h"

/* Set on a thread that the program does not know of, and must not have to wait for. */
extern __thread bool cb_in_background;

/* Starts a thread that blocks all signals. */
int cb_thread_start(pthread_t *thread, void *(*run)(void *argument), void *argument);

/* Waits for a thread that cbinder_stop() has told to end. */
void cb_thread_join(struct cbinder *binder, pthread_t thread);

#endif
