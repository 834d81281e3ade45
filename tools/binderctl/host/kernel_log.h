/* SPDX-License-Identifier: MIT */
/* The kernel's log. */
#ifndef HOST_KERNEL_LOG_H
#define HOST_KERNEL_LOG_H

/* The last message that has one of @parts, which ends with NULL. The kernel makes it printable. */
const char *last_in_log(const char *const *parts);

#endif
