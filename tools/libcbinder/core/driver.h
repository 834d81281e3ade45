/* SPDX-License-Identifier: MIT */
#ifndef CB_CORE_DRIVER_H
#define CB_CORE_DRIVER_H

#include "core/connection.h"
#include "core/limit.h"
#include "uapi/binder.h"

static inline void *cb_pointer(binder_uintptr_t address)
{
	return (void *)(uintptr_t)address;
}

int cb_driver_open(struct cbinder *binder, const char *device);
void cb_driver_close(struct cbinder *binder);

/* Tries again after a signal. -ESHUTDOWN once the connection is closed. */
int cb_driver_ioctl(struct cbinder *binder, unsigned int request, void *argument);

/* BINDER_WRITE_READ. The first may wait, or return with nothing read. The second gives -EAGAIN. */
int cb_driver_talk(struct cbinder *binder, struct binder_write_read *io);
int cb_driver_try(struct cbinder *binder, struct binder_write_read *io);

/*
 * Waits until this thread has something to read, or @limit is reached, or both. The
 * error, such as -ETIMEDOUT or -ECANCELED, tells of the limit.
 */
int cb_driver_poll(struct cbinder *binder, const struct cb_limit *limit, bool *readable);

/* Makes each thread's current or next ioctl return, if it is a read. Safe in a signal handler. */
void cb_driver_wake(struct cbinder *binder);

#endif
