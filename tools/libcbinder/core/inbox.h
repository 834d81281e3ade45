/* SPDX-License-Identifier: MIT */
#ifndef CB_CORE_INBOX_H
#define CB_CORE_INBOX_H

#include "core/connection.h"

/* Has the event loop's thread run @task. */
void cb_inbox_post(struct cbinder *binder, struct cb_task *task);

/* Runs the tasks that have been posted so far. Returns whether there were any. */
bool cb_inbox_run(struct cbinder *binder);

/*
 * Says that something has failed for want of a thread, an fd or memory. A listening
 * thread then calls the handler catch_up(), at once or after CB_PAUSE.
 */
void cb_retry_later(struct cbinder *binder);

/* Makes the event loop's fd readable when it next has to be. The caller holds the lock. */
void cb_inbox_set_timer(struct cbinder *binder);

#endif
