/* SPDX-License-Identifier: (GPL-2.0 WITH Linux-syscall-note) OR MIT */
/* The ioctls of /dev/ashmem. Each open is one region, whose memory is made at the first mmap(). */
#ifndef _UAPI_LINUX_ASHMEM_H
#define _UAPI_LINUX_ASHMEM_H

#include <linux/ioctl.h>
#include <linux/types.h>

/* With the NUL. */
#define ASHMEM_NAME_LEN		256
#define ASHMEM_NAME_DEF		"dev/ashmem"

/* What ASHMEM_PIN returns. This driver never purges. */
#define ASHMEM_NOT_PURGED	0
#define ASHMEM_WAS_PURGED	1

/* What ASHMEM_GET_PIN_STATUS returns: whether every page of the range is pinned. */
#define ASHMEM_IS_UNPINNED	0
#define ASHMEM_IS_PINNED	1

/* In bytes, and on page boundaries. A @len of 0 means the rest of the region. */
struct ashmem_pin {
	__u32 offset;
	__u32 len;
};

#define ASHMEM_IOCTL_TYPE	0x77

/* A size and a mask go in as the argument itself, and come out as the result. */
#define ASHMEM_SET_NAME		_IOW(ASHMEM_IOCTL_TYPE, 1, char[ASHMEM_NAME_LEN])
#define ASHMEM_GET_NAME		_IOR(ASHMEM_IOCTL_TYPE, 2, char[ASHMEM_NAME_LEN])
#define ASHMEM_SET_SIZE		_IOW(ASHMEM_IOCTL_TYPE, 3, __kernel_size_t)
#define ASHMEM_GET_SIZE		_IO(ASHMEM_IOCTL_TYPE, 4)
#define ASHMEM_SET_PROT_MASK	_IOW(ASHMEM_IOCTL_TYPE, 5, unsigned long)
#define ASHMEM_GET_PROT_MASK	_IO(ASHMEM_IOCTL_TYPE, 6)
#define ASHMEM_PIN		_IOW(ASHMEM_IOCTL_TYPE, 7, struct ashmem_pin)
#define ASHMEM_UNPIN		_IOW(ASHMEM_IOCTL_TYPE, 8, struct ashmem_pin)
/* It takes a struct ashmem_pin too, though its number does not say so. */
#define ASHMEM_GET_PIN_STATUS	_IO(ASHMEM_IOCTL_TYPE, 9)
#define ASHMEM_PURGE_ALL_CACHES	_IO(ASHMEM_IOCTL_TYPE, 10)
#define ASHMEM_GET_FILE_ID	_IOR(ASHMEM_IOCTL_TYPE, 11, unsigned long)

#endif
