/* SPDX-License-Identifier: MIT */
#ifndef CB_CORE_LIMIT_H
#define CB_CORE_LIMIT_H

#include <time.h>

#include "cbinder.h"

/* Times are nanoseconds of CLOCK_MONOTONIC. */
#define CB_MS		INT64_C(1000000)
#define CB_NEVER	INT64_MAX

/* How long to pause before something that failed is tried again. */
#define CB_PAUSE	(100 * CB_MS)

/* What ends the wait for a reply, besides the reply. */
struct cb_limit {
	int64_t deadline;
	int cancel_fd;		/* its being readable; -1 for none */
	bool ends_at_stop;	/* cbinder_stop(); only without the other two */
};

#define CB_NO_LIMIT	((struct cb_limit) { CB_NEVER, -1 })
#define CB_UNTIL_STOP	((struct cb_limit) { CB_NEVER, -1, true })

static inline bool cb_limit_needs_poll(const struct cb_limit *limit)
{
	return limit->deadline != CB_NEVER || limit->cancel_fd >= 0;
}

/* Starts the clock on a timeout of the public API, which may be CBINDER_DEFAULT_TIMEOUT. */
struct cb_limit cb_limit_from(const struct cbinder *binder, int timeout_ms);

int64_t cb_now(void);
struct timespec cb_timespec(int64_t time);
/* For the timed waits of pthreads. */
struct timespec cb_wall_time_after(int64_t duration);
void cb_sleep(int64_t duration);

#endif
