/* SPDX-License-Identifier: MIT */
/* A trace as a row for each method on each device. Past a limit, the rest share one row. */
#ifndef TRACE_SUMMARY_H
#define TRACE_SUMMARY_H

#include <stdint.h>

#include "trace/calls.h"
#include "trace/event.h"
#include "trace/meaning.h"

struct summary;

struct summary *summary_new(void);

/* Prints it, as JSON with --json, and frees it. */
void summary_finish(struct summary *summary, uint64_t lost);

/* Returns the call's place. */
uint64_t summary_add_call(struct summary *summary, const struct event *event,
			  const struct meaning *meaning);

/* For any later event. @call is NULL if it was not seen. */
void summary_add_outcome(struct summary *summary, const struct event *event,
			 const struct meaning *meaning, const struct open_call *call);

#endif
