/* SPDX-License-Identifier: MIT */
#ifndef CB_CORE_ERROR_H
#define CB_CORE_ERROR_H

#include <errno.h>

#include "cbinder.h"

/* These record how the thread's operation ended, and return its error. */
int cb_conclude(struct cbinder_failure failure);
int cb_fail(enum cbinder_origin origin, int error, const char *text);
int cb_succeed(void);

int32_t cb_status_to_wire(int error);
struct cbinder_failure cb_status_from_wire(int32_t status);
struct cbinder_failure cb_exception_thrown(int32_t code);

#endif
