// SPDX-License-Identifier: MIT
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/strings.h"
#include "base/terminal.h"
#include "base/text.h"
#include "host/processes.h"
#include "host/tracing.h"
#include "trace/calls.h"
#include "trace/tracepoints.h"
#include "uapi/binder.h"

/* An event's line starts with the thread's name, padded to this. It may hold a newline. */
#define NAME_WIDTH	16

struct stream {
	int pipe;
	char buffer[16384];
	size_t size, at;
	struct binder_capture_record next;	/* only what its line's prefix tells */
	const char *fields;			/* the rest of that line; NULL if there is none */
	bool follows_loss;			/* events before @next are missing */
};

struct tracepoints {
	struct stream streams[MAX_TRACE_PIPES];
	size_t count;
	struct open_calls calls;
	uint64_t lost;
};

struct tracepoints *tracepoints_start(long long pid)
{
	struct tracepoints *tracepoints = checked(calloc(1, sizeof(*tracepoints)));
	int pipes[MAX_TRACE_PIPES];

	tracepoints->count = tracing_start(pid, pipes);
	for (size_t i = 0; i < tracepoints->count; i++)
		tracepoints->streams[i].pipe = pipes[i];
	return tracepoints;
}

void tracepoints_free(struct tracepoints *tracepoints)
{
	calls_free(&tracepoints->calls);
	free(tracepoints);
}

uint64_t tracepoints_lost(const struct tracepoints *tracepoints)
{
	return tracepoints->lost;
}

static char *buffered_line(struct stream *stream)
{
	char *line = stream->buffer + stream->at, *end;
	size_t left = stream->size - stream->at, skip = left && *line == ' ' ? NAME_WIDTH : 0;

	end = left > skip ? memchr(line + skip, '\n', left - skip) : NULL;
	if (!end)
		return NULL;
	*end = '\0';
	stream->at += end + 1 - line;
	return line;
}

static char *next_line(struct stream *stream)
{
	char *line;

	while (!(line = buffered_line(stream))) {
		ssize_t got;

		stream->size -= stream->at;
		memmove(stream->buffer, stream->buffer + stream->at, stream->size);
		stream->at = 0;
		got = read(stream->pipe, stream->buffer + stream->size,
			   sizeof(stream->buffer) - stream->size);
		if (got <= 0)
			return NULL;
		stream->size += got;
	}
	return line;
}

/* "CPU:1 [LOST 20 EVENTS]", in which the number may be missing. */
static void parse_note(struct tracepoints *tracepoints, struct stream *stream, const char *line)
{
	const char *lost = strstr(line, "[LOST ");

	if (!lost) {
		warnx("%s", printable(line));
		return;
	}
	tracepoints->lost += strtoull(lost + strlen("[LOST "), NULL, 10) ?: 1;
	stream->follows_loss = true;
}

/*
 * The kernel notes a thread's process at a switch or wake-up, which can follow its first event.
 * The ids in events are those of the initial namespace.
 */
static int32_t look_up_process(int32_t tid)
{
	long long pid = is_in_initial_pid_namespace() ? process_of_thread(tid) : 0;

	return pid ?: tid;
}

/* "NAME-TID (PID) [CPU] FLAGS SECONDS: EVENT: FIELDS". Returns from EVENT on. */
static const char *parse_prefix(const char *line, struct binder_capture_record *record)
{
	const char *rest = line + NAME_WIDTH, *end = strstr(rest, ": "), *time = end;
	const char *group = strchr(rest, '(');
	size_t padding = strspn(line, " ");

	if (*rest != '-' || !end)
		return NULL;
	*record = (struct binder_capture_record) { .from_tid = strtol(rest + 1, NULL, 10) };
	memcpy(record->from_comm, line + padding, NAME_WIDTH - padding);
	if (group && group < end)
		record->from_pid = strtol(group + 1, NULL, 10);
	if (!record->from_pid)
		record->from_pid = look_up_process(record->from_tid);
	while (time > rest && time[-1] != ' ')
		time--;
	record->time_ns = (uint64_t)(strtod(time, NULL) * 1e6 + 0.5) * 1000;
	return end + strlen(": ");
}

static void look_ahead(struct tracepoints *tracepoints, struct stream *stream)
{
	const char *line;

	while (!stream->fields && (line = next_line(stream))) {
		if (*line == ' ')
			stream->fields = parse_prefix(line, &stream->next);
		else
			parse_note(tracepoints, stream, line);
	}
}

/*
 * An event's cause may have reached a stream after that was found empty. So once some stream
 * has an event, those that have none are read again.
 */
static struct stream *earliest_stream(struct tracepoints *tracepoints)
{
	struct stream *earliest = NULL;

	for (int pass = 0; pass < 2; pass++) {
		for (size_t i = 0; i < tracepoints->count; i++) {
			struct stream *stream = &tracepoints->streams[i];

			look_ahead(tracepoints, stream);
			if (stream->fields &&
			    (!earliest || stream->next.time_ns < earliest->next.time_ns))
				earliest = stream;
		}
		if (!earliest)
			break;
	}
	return earliest;
}

/* What follows " @key=" in @fields, or "". */
static const char *field(const char *fields, const char *key)
{
	const char *pattern = text(" %s=", key), *at = strstr(fields, pattern);

	return at ? at + strlen(pattern) : "";
}

static long long number(const char *fields, const char *key)
{
	return strtoll(field(fields, key), NULL, 0);
}

/* The tracepoint of a reply has neither its call's id nor its code. @call may be NULL. */
static void answer_call(struct open_calls *calls, struct open_call *call,
			struct binder_capture_record *reply)
{
	if (!call)
		return;
	reply->call_id = call->record.id;
	reply->node = call->record.node;
	reply->code = call->record.code;
	calls_remove(calls, call);
}

static void parse_sent(struct open_calls *calls, const char *fields,
		       struct binder_capture_record *record)
{
	record->event = BINDER_CAPTURE_SENT;
	record->to_pid = number(fields, "dest_proc");
	record->to_tid = number(fields, "dest_thread");
	record->flags = number(fields, "flags");
	if (number(fields, "reply")) {
		record->kind = BINDER_CAPTURE_REPLY;
		answer_call(calls, calls_awaited_by(calls, record->to_tid), record);
	} else {
		record->kind = record->flags & TF_ONE_WAY ? BINDER_CAPTURE_ONEWAY :
							    BINDER_CAPTURE_CALL;
		record->node = number(fields, "dest_node");
		record->code = number(fields, "code");
	}
	/* A reply is kept too, until it is received, because it may yet fail. */
	calls_add(calls, record, "");
}

/* Makes @record a later @event of @call, which ends with it. */
static void continue_call(struct open_calls *calls, struct open_call *call,
			  struct binder_capture_record *record, enum binder_capture_event event)
{
	uint64_t time_ns = record->time_ns;

	*record = call->record;
	record->event = event;
	record->time_ns = time_ns;
	calls_remove(calls, call);
}

static bool parse_received(struct open_calls *calls, struct binder_capture_record *record)
{
	struct open_call *call = calls_find(calls, record->id);
	int32_t tid = record->from_tid;

	if (!call)
		return false;
	if (call->record.kind == BINDER_CAPTURE_CALL) {
		call->record.to_tid = tid;
		return false;
	}
	continue_call(calls, call, record, BINDER_CAPTURE_TAKEN);
	record->to_tid = tid;
	return record->kind == BINDER_CAPTURE_ONEWAY;
}

/* The tracepoint does not tell a reply from a call, but some reasons do. */
static void parse_unsent(struct open_calls *calls, const char *fields,
			 struct binder_capture_record *record)
{
	const char *reason = field(fields, "reason");

	/* The thread that finds a failure is not always the one that made the call. */
	if (number(fields, "from_thread") != record->from_tid)
		memset(record->from_comm, 0, sizeof(record->from_comm));
	record->event = BINDER_CAPTURE_FAILED;
	record->from_pid = number(fields, "from_proc");
	record->from_tid = number(fields, "from_thread");
	record->to_pid = number(fields, "to_proc");
	if (!strcmp(reason, "caller_dead")) {
		record->kind = BINDER_CAPTURE_REPLY;
		answer_call(calls, calls_served_by(calls, record->from_tid), record);
	} else if (!strcmp(reason, "no_call")) {
		record->kind = BINDER_CAPTURE_REPLY;
	} else {
		record->code = number(fields, "code");
	}
}

static void parse_failed(struct open_calls *calls, const char *fields, struct event *event)
{
	struct binder_capture_record *record = &event->record;
	struct open_call *call = calls_find(calls, record->id);
	const char *reason = field(fields, "reason");

	if (call)
		continue_call(calls, call, record, BINDER_CAPTURE_FAILED);
	else
		parse_unsent(calls, fields, record);
	record->result = number(fields, "ret");
	record->length = strcspn(reason, " ");
	record->captured = record->length;
	event->bytes = (const uint8_t *)reason;
}

static bool parse_event(struct open_calls *calls, const char *fields, struct event *event)
{
	event->record.id = number(fields, "transaction");
	event->bytes = (const uint8_t *)"";
	if (after(fields, "binder_transaction_received: "))
		return parse_received(calls, &event->record);
	if (after(fields, "binder_transaction: "))
		parse_sent(calls, fields, &event->record);
	else if (after(fields, "binder_transaction_failed: "))
		parse_failed(calls, fields, event);
	else
		return false;
	return true;
}

/*
 * A reply is matched by its thread, so it could take an older call whose own reply was lost.
 * The gap lasts until the stream that has it gives its next event.
 */
static void forget_calls_in_gap(struct tracepoints *tracepoints)
{
	for (size_t i = 0; i < tracepoints->count; i++) {
		if (tracepoints->streams[i].follows_loss)
			calls_free(&tracepoints->calls);
	}
}

bool tracepoints_next(struct tracepoints *tracepoints, struct event *event)
{
	struct stream *stream;
	bool found = false;

	while (!found && (stream = earliest_stream(tracepoints))) {
		forget_calls_in_gap(tracepoints);
		event->record = stream->next;
		found = parse_event(&tracepoints->calls, stream->fields, event);
		event->record.lost = tracepoints->lost;
		stream->fields = NULL;
		stream->follows_loss = false;
		text_release();
	}
	return found;
}
