/* SPDX-License-Identifier: MIT */
#ifndef CB_CORE_DRIVER_H
#define CB_CORE_DRIVER_H

#include "core/connection.h"
#include "uapi/binder.h"

static inline void *cb_pointer(binder_uintptr_t address)
{
	return (void *)(uintptr_t)address;
}

int cb_driver_open(struct cbinder *binder, const char *device);
void cb_driver_close(struct cbinder *binder);

/* Tries again after a signal. -ESHUTDOWN once the connection is closed. */
int cb_driver_ioctl(struct cbinder *binder, unsigned int request, void *argument);

/* Makes each thread's current or next read return. Safe in a signal handler. */
void cb_driver_wake(struct cbinder *binder);

#endif
