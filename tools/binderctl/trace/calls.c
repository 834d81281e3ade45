// SPDX-License-Identifier: MIT
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/records.h"
#include "trace/calls.h"

#define MAX_OPEN_CALLS	32768

static int compare_ids(const void *left, const void *right)
{
	const struct open_call *a = left, *b = right;

	return compare_numbers(a->record.id, b->record.id);
}

struct open_call *calls_find(const struct open_calls *calls, uint32_t id)
{
	const struct open_call wanted = { .record.id = id };
	struct open_call **found = tfind(&wanted, &calls->by_id, compare_ids);

	return found ? *found : NULL;
}

/* A thread's calls nest, so it waits for its latest. */
struct open_call *calls_awaited_by(const struct open_calls *calls, int32_t tid)
{
	for (struct open_call *call = calls->newest; call; call = call->older) {
		if (call->record.from_tid == tid && call->record.kind == BINDER_CAPTURE_CALL)
			return call;
	}
	return NULL;
}

struct open_call *calls_served_by(const struct open_calls *calls, int32_t tid)
{
	for (struct open_call *call = calls->newest; call; call = call->older) {
		if (call->record.to_tid == tid && call->record.kind == BINDER_CAPTURE_CALL)
			return call;
	}
	return NULL;
}

void calls_remove(struct open_calls *calls, struct open_call *call)
{
	if (call->older)
		call->older->newer = call->newer;
	else
		calls->oldest = call->newer;
	if (call->newer)
		call->newer->older = call->older;
	else
		calls->newest = call->older;
	tdelete(call, &calls->by_id, compare_ids);
	calls->count--;
	free(call);
}

struct open_call *calls_add(struct open_calls *calls, const struct binder_capture_record *record,
			    const char *interface)
{
	struct open_call *namesake = calls_find(calls, record->id), *call;
	size_t size = strlen(interface) + 1;

	if (namesake)
		calls_remove(calls, namesake);
	if (calls->count == MAX_OPEN_CALLS)
		calls_remove(calls, calls->oldest);

	call = checked(malloc(sizeof(*call) + size));
	*call = (struct open_call) { .record = *record, .older = calls->newest };
	memcpy(call->interface, interface, size);
	checked(tsearch(call, &calls->by_id, compare_ids));
	if (calls->newest)
		calls->newest->newer = call;
	else
		calls->oldest = call;
	calls->newest = call;
	calls->count++;
	return call;
}

void calls_free(struct open_calls *calls)
{
	while (calls->oldest)
		calls_remove(calls, calls->oldest);
}
