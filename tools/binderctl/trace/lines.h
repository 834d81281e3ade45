/* SPDX-License-Identifier: MIT */
/*
 * A trace as text. A call and its outcome share a line, and lines are in the order of the
 * calls, so a call holds later lines back until it ends. After a second it is shown as it is,
 * and its outcome gets a line of its own.
 */
#ifndef TRACE_LINES_H
#define TRACE_LINES_H

#include <stdint.h>

#include "trace/calls.h"
#include "trace/event.h"
#include "trace/meaning.h"

struct lines;

struct lines *lines_new(void);

/* Prints those that are still held. */
void lines_finish(struct lines *lines);

/* Returns the call's place. */
uint64_t lines_add_call(struct lines *lines, const struct event *event,
			const struct meaning *meaning);

/* For a reply or a failure. @call is NULL if it was not seen. */
void lines_add_outcome(struct lines *lines, const struct event *event,
		       const struct meaning *meaning, const struct open_call *call);
void lines_add_loss(struct lines *lines, uint64_t time_ns, uint64_t count);

/* Prints those that are due by @now_ns. */
void lines_print(struct lines *lines, uint64_t now_ns);

#endif
