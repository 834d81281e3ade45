/* SPDX-License-Identifier: MIT */
/* Events from the text of the tracepoints, for where there is no capture file. */
#ifndef TRACE_TRACEPOINTS_H
#define TRACE_TRACEPOINTS_H

#include <stdbool.h>
#include <stdint.h>

#include "trace/event.h"

struct tracepoints;

/* As tracing_start(). */
struct tracepoints *tracepoints_start(long long pid);
void tracepoints_free(struct tracepoints *tracepoints);

/* Sets the record and the bytes of @event, or returns false if there is none just now. */
bool tracepoints_next(struct tracepoints *tracepoints, struct event *event);

uint64_t tracepoints_lost(const struct tracepoints *tracepoints);

#endif
