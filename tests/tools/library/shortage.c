// SPDX-License-Identifier: MIT
/* The makefile renames the allocators in a copy of the library, which so calls those here. */
#include <errno.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/resource.h>

#include "checks.h"
#include "shortage.h"

static atomic_int successes_due, failures_due;

void allow_threads(bool allowed)
{
	struct rlimit limit;

	OK(getrlimit(RLIMIT_NPROC, &limit));
	limit.rlim_cur = allowed ? limit.rlim_max : 0;
	OK(setrlimit(RLIMIT_NPROC, &limit));
}

void fail_allocations(int after, int count)
{
	successes_due = after;
	failures_due = count;
}

int failures_left(void)
{
	return failures_due > 0 ? failures_due : 0;
}

static bool fails(void)
{
	if (failures_due <= 0 || successes_due-- > 0)
		return false;
	failures_due--;
	errno = ENOMEM;
	return true;
}

void *scarce_malloc(size_t size)
{
	return fails() ? NULL : malloc(size);
}

void *scarce_calloc(size_t count, size_t size)
{
	return fails() ? NULL : calloc(count, size);
}

void *scarce_realloc(void *old, size_t size)
{
	return fails() ? NULL : realloc(old, size);
}

void *scarce_reallocarray(void *old, size_t count, size_t size)
{
	return fails() ? NULL : reallocarray(old, count, size);
}
