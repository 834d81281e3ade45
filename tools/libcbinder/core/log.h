/* SPDX-License-Identifier: MIT */
#ifndef CB_CORE_LOG_H
#define CB_CORE_LOG_H

#include "cbinder.h"

/* Replaces all but printable ASCII, so that another process's words cannot pass for ours. */
void cb_make_printable(char *text);

/* Tells the program of a fault that no function can return. Too frequent lines are dropped. */
void __attribute((format(printf, 2, 3))) cb_log(struct cbinder *binder, const char *format, ...);

#endif
