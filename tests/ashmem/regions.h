/* SPDX-License-Identifier: GPL-2.0 */
/* What the selftests of ashmem share. */
#ifndef REGIONS_H
#define REGIONS_H

#include <sys/ioctl.h>
#include <sys/mman.h>

#include "ashmem/uapi/ashmem.h"
#include "selftest.h"

#define PAGE		((size_t)getpagesize())
#define MIB		(1024 * KIB)
#define READ_WRITE	(PROT_READ | PROT_WRITE)
#define ANY_ACCESS	(READ_WRITE | PROT_EXEC)

/* The errno of a call that gave @result, or 0. */
static inline int error_of(long long result)
{
	return result == -1 ? errno : 0;
}

static inline int new_region(size_t size)
{
	const int fd = open("/dev/ashmem", O_RDWR);

	if (fd < 0 || ioctl(fd, ASHMEM_SET_SIZE, size))
		fail("a new region: %m");
	return fd;
}

static inline char *map_region(int fd, size_t size, int protection, int flags)
{
	char *map = mmap(NULL, size, protection, flags, fd, 0);

	if (map == MAP_FAILED)
		fail("mmap: %m");
	return map;
}

static inline int map_error(int fd, size_t size, int protection, int flags, off_t offset)
{
	return mmap(NULL, size, protection, flags, fd, offset) == MAP_FAILED ? errno : 0;
}

/* The path by which root reaches the file behind a mapping. */
static inline char *map_file(const char *map, size_t size)
{
	return text("/proc/self/map_files/%lx-%lx", (unsigned long)map, (unsigned long)map + size);
}

static inline bool is_all(const char *bytes, size_t size, char value)
{
	return bytes[0] == value && !memcmp(bytes, bytes + 1, size - 1);
}

#endif
