/* SPDX-License-Identifier: MIT */
/* Saving a capture. These exit with the cause if they cannot write. */
#ifndef TRACE_WRITER_H
#define TRACE_WRITER_H

#include <stdint.h>

#include "trace/event.h"

struct writer;

/* Makes a new file that only its owner can read; "-" is standard output. */
struct writer *writer_open(const char *path);
void writer_add(struct writer *writer, const struct event *event);

/* @lost counts from the start. */
void writer_add_lost(struct writer *writer, uint64_t lost);
void writer_flush(struct writer *writer);
void writer_close(struct writer *writer);

#endif
