/* SPDX-License-Identifier: MIT */
/* A trace as JSON: a line for each event. */
#ifndef TRACE_EVENT_JSON_H
#define TRACE_EVENT_JSON_H

#include <stdint.h>

#include "trace/event.h"
#include "trace/meaning.h"

void event_json(const struct event *event, const struct meaning *meaning, uint64_t lost);

#endif
