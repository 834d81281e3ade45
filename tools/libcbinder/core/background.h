/* SPDX-License-Identifier: MIT */
#ifndef CB_CORE_BACKGROUND_H
#define CB_CORE_BACKGROUND_H

#include "core/connection.h"

/* A program with an event loop expects no callback on such a thread. */
extern __thread bool cb_in_background;

/* Starts @task at once, on a thread of its own. -ESHUTDOWN while the connection closes. */
int cb_background_run(struct cbinder *binder, struct cb_task *task);

/* Waits for the tasks, which have been told to end, and runs what they post meanwhile. */
void cb_background_join(struct cbinder *binder);

#endif
