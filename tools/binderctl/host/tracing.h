/* SPDX-License-Identifier: MIT */
/* The driver's tracepoints, in an instance of our own that disturbs no other tracer. */
#ifndef HOST_TRACING_H
#define HOST_TRACING_H

struct tracing {
	int events;	/* lines of text; it does not block */
	int guard;	/* its close stops the tracing and frees the buffer, even after a kill */
};

/* Exits with the cause if it cannot. The instance is removed at exit. */
struct tracing tracing_start(void);
void tracing_stop(struct tracing tracing);

#endif
