/* SPDX-License-Identifier: MIT */
/* Where the events of a trace go, by the options: to lines, JSON, a summary or a file. */
#ifndef TRACE_OUTPUT_H
#define TRACE_OUTPUT_H

#include <stdbool.h>
#include <stdint.h>

#include "aidl/catalog.h"
#include "trace/event.h"

struct output;

/* It takes only the events to and from @pid, unless that is 0, and those of --service. */
struct output *output_new(long long pid, const struct aidl_catalog *catalog);

/* Says how many records were lost, if any. Returns how many events it has taken. */
long long output_finish(struct output *output);

/* @lost is how many records are known to be lost by now. This calls text_release(). */
void output_add(struct output *output, const struct event *event, uint64_t lost);
void output_set_lost(struct output *output, uint64_t lost);

/* Writes all that is due by @now_ns. */
void output_flush(struct output *output, uint64_t now_ns);

/* Whether it has had --count events, or cannot print. */
bool output_is_done(const struct output *output);

#endif
