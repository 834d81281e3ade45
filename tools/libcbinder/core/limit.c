// SPDX-License-Identifier: MIT
/* Time, and the limits on a call. */
#include "core/connection.h"
#include "core/limit.h"

#define SECOND	(1000 * CB_MS)

int64_t cb_now(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * SECOND + now.tv_nsec;
}

struct timespec cb_timespec(int64_t time)
{
	return (struct timespec) { .tv_sec = time / SECOND, .tv_nsec = time % SECOND };
}

struct timespec cb_wall_time_after(int64_t duration)
{
	struct timespec now;

	clock_gettime(CLOCK_REALTIME, &now);
	return cb_timespec(now.tv_sec * SECOND + now.tv_nsec + duration);
}

void cb_sleep(int64_t duration)
{
	struct timespec time = cb_timespec(duration);

	nanosleep(&time, NULL);
}

void cbinder_set_timeout(struct cbinder *binder, int timeout_ms)
{
	binder->timeout_ms = timeout_ms;
}

struct cb_limit cb_limit_from(const struct cbinder *binder, int timeout_ms)
{
	struct cb_limit limit = CB_NO_LIMIT;

	if (timeout_ms == CBINDER_DEFAULT_TIMEOUT)
		timeout_ms = binder->timeout_ms;
	if (timeout_ms > 0)
		limit.deadline = cb_now() + timeout_ms * CB_MS;
	return limit;
}
