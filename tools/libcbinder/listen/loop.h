/* SPDX-License-Identifier: MIT */
#ifndef CB_LISTEN_LOOP_H
#define CB_LISTEN_LOOP_H

#include "cbinder.h"

/* Closes the fd of cbinder_poll_fd(), if there is one. */
void cb_loop_close(struct cbinder *binder);

#endif
