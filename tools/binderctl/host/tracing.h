/* SPDX-License-Identifier: MIT */
/* The driver's tracepoints, in instances of our own that disturb no other tracer. */
#ifndef HOST_TRACING_H
#define HOST_TRACING_H

#include <stddef.h>

#define MAX_TRACE_PIPES	2

/*
 * Opens @pipes, which give lines of text and do not block, and returns how many. Unless @pid
 * is 0, the kernel leaves out what it can of other processes' calls. This exits with the
 * cause if it cannot trace. All is closed and removed at exit.
 */
size_t tracing_start(long long pid, int pipes[MAX_TRACE_PIPES]);

#endif
