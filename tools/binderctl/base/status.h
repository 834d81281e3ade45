/* SPDX-License-Identifier: MIT */
/* The exit statuses. */
#ifndef BASE_STATUS_H
#define BASE_STATUS_H

enum status {
	STATUS_OK,
	STATUS_FAILED,		/* the answer is no, or something went wrong */
	STATUS_USAGE,
	STATUS_UNREACHABLE,	/* there is no driver, device or manager to ask */
};

#endif
