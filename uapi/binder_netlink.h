/* SPDX-License-Identifier: (GPL-2.0 WITH Linux-syscall-note) OR MIT */
/* The generic netlink family that reports calls which failed or were held up. */
#if !defined(_UAPI_LINUX_ANDROID_BINDER_NETLINK_H) && !defined(_LINUX_ANDROID_BINDER_NETLINK_H)
#define _UAPI_LINUX_ANDROID_BINDER_NETLINK_H
#define _LINUX_ANDROID_BINDER_NETLINK_H

#define BINDER_FAMILY_NAME	"binder"
#define BINDER_FAMILY_VERSION	1
#define BINDER_MCGRP_REPORT	"report"

enum {
	BINDER_CMD_REPORT = 1,
	BINDER_CMD_MAX = BINDER_CMD_REPORT,
};

/* Each is a u32 unless it says otherwise. */
enum {
	BINDER_A_REPORT_ERROR = 1,	/* the BR_ code that the sender gets */
	BINDER_A_REPORT_CONTEXT,	/* string */
	BINDER_A_REPORT_FROM_PID,
	BINDER_A_REPORT_FROM_TID,
	BINDER_A_REPORT_TO_PID,		/* if known */
	BINDER_A_REPORT_TO_TID,		/* if known */
	BINDER_A_REPORT_IS_REPLY,	/* flag */
	BINDER_A_REPORT_FLAGS,
	BINDER_A_REPORT_CODE,
	BINDER_A_REPORT_DATA_SIZE,
	BINDER_A_REPORT_MAX = BINDER_A_REPORT_DATA_SIZE,
};

#endif

/* This driver's own, numbered clear of what Linux may add. A string: the reason's name. */
#define BINDER_A_REPORT_REASON	64
