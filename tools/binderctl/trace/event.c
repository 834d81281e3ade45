// SPDX-License-Identifier: MIT
#include <stdlib.h>
#include <string.h>

#include "base/text.h"
#include "trace/event.h"

struct packed_names pack_names(const char *const names[NAME_COUNT])
{
	char packed[MAX_NAMES_SIZE], *end = packed;
	size_t size;

	for (enum name name = 0; name < NAME_COUNT; name++) {
		const char *string = names[name] ?: "";
		size_t room = name == NAME_VALUES ? MAX_VALUES_SIZE : MAX_NAME_SIZE;

		end = mempcpy(end, string, strnlen(string, room - 1));
		*end++ = '\0';
	}
	size = end - packed;
	return (struct packed_names) { memcpy(text_adopt(malloc(size)), packed, size), size };
}

const char *event_name(const struct event *event, enum name name)
{
	size_t at = 0;

	for (enum name i = 0; i < name && at < event->names.size; i++)
		at += strlen(event->names.bytes + at) + 1;
	return at < event->names.size ? event->names.bytes + at : "";
}

struct party event_sender(const struct event *event)
{
	return (struct party) {
		.pid = event->record.from_pid,
		.inner_pid = strtoll(event_name(event, NAME_FROM_INNER_PID), NULL, 10),
		.comm = event_name(event, NAME_FROM_COMM),
		.name = event_name(event, NAME_FROM),
		.container = event_name(event, NAME_FROM_CONTAINER),
	};
}

struct party event_receiver(const struct event *event)
{
	return (struct party) {
		.pid = event->record.to_pid,
		.inner_pid = strtoll(event_name(event, NAME_TO_INNER_PID), NULL, 10),
		.comm = event_name(event, NAME_TO_COMM),
		.name = event_name(event, NAME_TO),
		.container = event_name(event, NAME_TO_CONTAINER),
	};
}

const char *event_target(const struct event *event)
{
	const char *service = event_name(event, NAME_SERVICE);

	return *service ? service : event_name(event, is_reply(event) ? NAME_FROM : NAME_TO);
}

const char *event_container(const struct event *event)
{
	if (*event_name(event, NAME_DEVICE))
		return event_name(event, NAME_CONTAINER);
	return event_name(event, is_reply(event) ? NAME_FROM_CONTAINER : NAME_TO_CONTAINER);
}

const char *event_place(const struct event *event)
{
	const char *title = event_name(event, NAME_DEVICE_TITLE);

	return *title ? title : event_container(event);
}

long long time_between(uint64_t earlier_ns, uint64_t later_ns)
{
	return later_ns > earlier_ns ? later_ns / 1000 - earlier_ns / 1000 : 0;
}

enum payload_state payload_state(const struct event *event)
{
	const struct binder_capture_record *record = &event->record;

	if (event->source != FROM_CAPTURE_FILE || record->event != BINDER_CAPTURE_SENT)
		return PAYLOAD_ABSENT;
	if (record->withheld)
		return PAYLOAD_WITHHELD;
	return record->captured < record->length ? PAYLOAD_CUT_SHORT : PAYLOAD_WHOLE;
}

struct aidl_payload event_payload(const struct event *event)
{
	const struct binder_capture_record *record = &event->record;
	uint64_t offsets_at = ((uint64_t)record->data_size + 7) & ~7ULL;
	struct aidl_payload payload = {
		.data = event->bytes,
		.captured = record->captured,
		.size = record->data_size,
		.objects = record->offsets_size / sizeof(uint64_t),
	};

	if (payload.captured > payload.size)
		payload.captured = payload.size;
	if (offsets_at + record->offsets_size <= record->captured)
		payload.offsets = event->bytes + offsets_at;
	return payload;
}

const char *event_reason(const struct event *event)
{
	return text_adopt(strndup((const char *)event->bytes, event->record.captured));
}
