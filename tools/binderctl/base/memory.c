// SPDX-License-Identifier: MIT
#include <err.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/status.h"

void *checked(void *allocation)
{
	if (!allocation)
		errx(STATUS_FAILED, "out of memory");
	return allocation;
}

void *grow(void *array, size_t count, size_t size)
{
	if (!(count & (count - 1)))
		array = checked(reallocarray(array, count ? 2 * count : 1, size));
	memset((char *)array + count * size, 0, size);
	return array;
}

char *copy_of(const char *string)
{
	return checked(strdup(string));
}
