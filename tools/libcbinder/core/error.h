/* SPDX-License-Identifier: MIT */
#ifndef CB_CORE_ERROR_H
#define CB_CORE_ERROR_H

#include <errno.h>

#include "cbinder.h"

/* These record how the thread's operation ended, and return its error. */
int cb_conclude(struct cbinder_failure failure);
int cb_fail(enum cbinder_origin origin, int error, const char *text);
int cb_succeed(void);

/* Returns "@prefix: @message" as a text that is never freed, or NULL once there are too many. */
const char *cb_keep_text(const char *prefix, const char *message);

/* What a callee sends in place of a reply. */
struct cb_status {
	int32_t sent;
	int32_t stands_for;	/* travels as the reply's code, which other libraries ignore */
};

struct cb_status cb_status_to_wire(int error);
struct cbinder_failure cb_status_from_wire(struct cb_status wire);
struct cbinder_failure cb_exception_thrown(int32_t code);

#endif
