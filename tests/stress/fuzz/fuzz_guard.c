// SPDX-License-Identifier: MIT
/* Buffers for the driver to write to, with guard bytes on both sides. */
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "fuzz.h"

#define GUARD		0xa5
#define GUARD_SIZE	96

void *guarded_new(size_t size, size_t overhang, bool faults)
{
	static __thread __u8 *pages;
	const size_t page = getpagesize();
	__u8 *buffer;

	if (!pages)
		pages = mmap(NULL, 2 * page, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS,
			     -1, 0);
	expect(pages != MAP_FAILED, "mmap: %m");
	buffer = pages + page + overhang - size;
	memset(buffer - GUARD_SIZE, GUARD, size + 2 * GUARD_SIZE);
	/* Shared memory keeps its bytes, and loses only the page table entry. */
	if (faults)
		must(madvise(pages + page, page, MADV_DONTNEED));
	return buffer;
}

void guarded_check(const void *buffer, size_t size)
{
	const __u8 *before = (const __u8 *)buffer - GUARD_SIZE, *after = before + GUARD_SIZE + size;

	for (size_t i = 0; i < GUARD_SIZE; i++)
		expect(before[i] == GUARD && after[i] == GUARD,
		       "the driver wrote outside a buffer of %zu bytes", size);
}

int guarded_ioctl(const struct device *device, __u32 request, void *argument)
{
	const size_t size = _IOC_SIZE(request);
	__u8 room[2 * GUARD_SIZE + sizeof(struct binder_write_read)];
	__u8 *copy = room + GUARD_SIZE;
	int error;

	memset(room, GUARD, sizeof(room));
	memcpy(copy, argument, size);
	error = device_ioctl(device, request, copy);
	guarded_check(copy, size);
	memcpy(argument, copy, size);
	return error;
}
