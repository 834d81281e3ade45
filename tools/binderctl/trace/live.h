/* SPDX-License-Identifier: MIT */
/*
 * The events of this machine, with their names: from the capture file if it can be had, and
 * else from the tracepoints. They come in rounds, with a pause between, so that no caller has
 * to wake us.
 */
#ifndef TRACE_LIVE_H
#define TRACE_LIVE_H

#include <stdbool.h>
#include <stdint.h>

#include "trace/event.h"

struct live;

/* Exits with the cause if it cannot. A @pid of 0 is every process. */
struct live *live_start(long long pid, uint32_t max_payload);
void live_stop(struct live *live);

/* Why there are no payloads, or NULL. */
const char *live_shortfall(const struct live *live);

/*
 * Waits for the next round. After a signal, the rounds go on up to the time of that signal,
 * unless a second one comes. Then this returns false.
 */
bool live_wait(struct live *live);

/* False at the end of a round. */
bool live_next(struct live *live, struct event *event);

/* How many records are known to have been lost. Some may be later than the last event. */
uint64_t live_lost(const struct live *live);

/* A time before which there will be no further event. */
uint64_t live_horizon_ns(const struct live *live);

#endif
