/* SPDX-License-Identifier: MIT */
/* What a trace consists of, whether it comes from the driver, the tracepoints or a file. */
#ifndef TRACE_EVENT_H
#define TRACE_EVENT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "aidl/payload.h"
#include "uapi/binder_capture.h"

/* Saved captures have the values of these two enums, so new ones go last. */
enum event_source {
	FROM_CAPTURE_FILE,
	FROM_TRACEPOINTS,	/* no device, size, uid or payload is known */
};

enum name {
	NAME_DEVICE,
	NAME_DEVICE_TITLE,
	NAME_CONTAINER,		/* the device's */
	NAME_SERVICE,
	NAME_INTERFACE,
	NAME_FROM_COMM,
	NAME_FROM,
	NAME_FROM_CONTAINER,
	NAME_FROM_INNER_PID,
	NAME_TO_COMM,
	NAME_TO,
	NAME_TO_CONTAINER,
	NAME_TO_INNER_PID,
	NAME_METHOD,		/* only in a capture that was saved with --aidl */
	NAME_VALUES,		/* likewise, and only for Wireshark to show */
	NAME_COUNT
};

#define MAX_NAME_SIZE	256
#define MAX_VALUES_SIZE	4096
#define MAX_NAMES_SIZE	(NAME_COUNT * MAX_NAME_SIZE + MAX_VALUES_SIZE)

/* Raw strings in the order of enum name, each with its NUL. Those that are missing are "". */
struct packed_names {
	const char *bytes;
	size_t size;
};

/* What it points to lasts until its source gives the next one. */
struct event {
	struct binder_capture_record record;
	const uint8_t *bytes;	/* record.captured of them */
	struct packed_names names;
	enum event_source source;
	uint64_t epoch_ns;	/* the time of day */
};

/* The result is temporary. A name that is too long is cut. */
struct packed_names pack_names(const char *const names[NAME_COUNT]);
const char *event_name(const struct event *event, enum name name);

struct party {
	long long pid, inner_pid;
	const char *comm, *name, *container;
};

struct party event_sender(const struct event *event);
struct party event_receiver(const struct event *event);

/* What the called object goes by: its service, or else its process, or "". */
const char *event_target(const struct event *event);

/* The device's container, or else the server's if the device is not known; or "". */
const char *event_container(const struct event *event);

/* For people: the device's title, or else event_container(). */
const char *event_place(const struct event *event);

/* A newer driver may have more events and kinds. */
static inline bool is_known_record(const struct binder_capture_record *record)
{
	return record->event <= BINDER_CAPTURE_FAILED && record->kind <= BINDER_CAPTURE_REPLY;
}

static inline bool is_reply(const struct event *event)
{
	return event->record.kind == BINDER_CAPTURE_REPLY;
}

static inline bool is_failure(const struct event *event)
{
	return event->record.event == BINDER_CAPTURE_FAILED;
}

static inline bool is_new_call(const struct event *event)
{
	return event->record.event == BINDER_CAPTURE_SENT && !is_reply(event);
}

/* The tracepoints do not tell which call a reply answers, unless they have seen it. */
static inline bool has_code(const struct event *event)
{
	return !is_reply(event) || event->record.call_id;
}

/* In microseconds; 0 if the times are out of order. */
long long time_between(uint64_t earlier_ns, uint64_t later_ns);

enum payload_state { PAYLOAD_ABSENT, PAYLOAD_WITHHELD, PAYLOAD_CUT_SHORT, PAYLOAD_WHOLE };

enum payload_state payload_state(const struct event *event);
struct aidl_payload event_payload(const struct event *event);

/* Of a failure; raw. */
const char *event_reason(const struct event *event);

#endif
