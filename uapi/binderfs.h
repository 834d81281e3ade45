/* SPDX-License-Identifier: (GPL-2.0 WITH Linux-syscall-note) OR MIT */
/* The ioctl of a binderfs mount's binder-control. */
#if !defined(_UAPI_LINUX_BINDERFS_H) && !defined(_LINUX_BINDERFS_H)
#define _UAPI_LINUX_BINDERFS_H
#define _LINUX_BINDERFS_H

#include "binder.h"

#define BINDERFS_MAX_NAME 255

/* @name goes in; the numbers of the new device come out. */
struct binderfs_device {
	char name[BINDERFS_MAX_NAME + 1];
	__u32 major;
	__u32 minor;
};

#define BINDER_CTL_ADD _IOWR('b', 1, struct binderfs_device)

#endif
