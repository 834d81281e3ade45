/* SPDX-License-Identifier: MIT */
/* The calls that a trace has seen begin, and not yet end. Past a limit, the oldest is dropped. */
#ifndef TRACE_CALLS_H
#define TRACE_CALLS_H

#include <stddef.h>
#include <stdint.h>

#include "aidl/payload.h"
#include "uapi/binder_capture.h"

struct open_call {
	struct binder_capture_record record;
	enum aidl_dialect dialect;
	uint64_t place;		/* its line, or its row of the summary */
	struct open_call *older, *newer;
	char interface[];
};

struct open_calls {
	void *by_id;
	struct open_call *oldest, *newest;
	size_t count;
};

struct open_call *calls_add(struct open_calls *calls, const struct binder_capture_record *record,
			    const char *interface);
void calls_remove(struct open_calls *calls, struct open_call *call);
void calls_free(struct open_calls *calls);

/* These give NULL if there is none. */
struct open_call *calls_find(const struct open_calls *calls, uint32_t id);
struct open_call *calls_awaited_by(const struct open_calls *calls, int32_t tid);
struct open_call *calls_served_by(const struct open_calls *calls, int32_t tid);

#endif
