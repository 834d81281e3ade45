// SPDX-License-Identifier: MIT
#include "aidl/show.h"
#include "base/describe.h"
#include "base/json.h"
#include "base/text.h"
#include "trace/event_json.h"

static const char *const kind_names[] = {
	[BINDER_CAPTURE_CALL] = "call",
	[BINDER_CAPTURE_ONEWAY] = "oneway",
	[BINDER_CAPTURE_REPLY] = "reply",
};

static const char *const payload_names[] = {
	[PAYLOAD_WITHHELD] = "withheld",
	[PAYLOAD_CUT_SHORT] = "cut_short",
	[PAYLOAD_WHOLE] = "whole",
};

static void party_json(const char *end, struct party party)
{
	json_name(text("%s_name", end), party.name);
	json_name(text("%s_container", end), party.container);
	json_number(text("%s_inner_pid", end), party.inner_pid);
}

static void names_json(const struct event *event, const struct meaning *meaning)
{
	party_json("from", event_sender(event));
	party_json("to", event_receiver(event));
	json_name("device", event_name(event, NAME_DEVICE));
	json_name("container", event_name(event, NAME_CONTAINER));
	if (event->record.node)
		json_number("node", event->record.node);
	json_name("service", event_name(event, NAME_SERVICE));
	json_name("interface", meaning->interface);
	json_name("method", meaning->method_name);
}

static void payload_json(const struct event *event, const struct meaning *meaning)
{
	enum payload_state state = payload_state(event);

	if (event->source == FROM_CAPTURE_FILE)
		json_number("size", event->record.data_size);
	if (state == PAYLOAD_ABSENT)
		return;
	json_text("payload", payload_names[state]);
	if (state != PAYLOAD_WITHHELD)
		json_text("data", hex_text(event->bytes, event_payload(event).captured));

	if (meaning->has_status)
		json_number("status", meaning->status);
	else if (meaning->has_values && is_reply(event))
		aidl_reply_json(&meaning->decoded);
	else if (meaning->has_values)
		aidl_call_json(&meaning->decoded);
	else if (meaning->decoded.exception.code)
		aidl_exception_json(&meaning->decoded.exception);
}

void event_json(const struct event *event, const struct meaning *meaning, uint64_t lost)
{
	const struct binder_capture_record *record = &event->record;

	json_object(NULL);
	json_text("type", is_failure(event) ? "failed" : kind_names[record->kind]);
	json_number("time_us", record->time_ns / 1000);
	json_number("id", record->id);
	json_number("from_pid", record->from_pid);
	json_number("from_tid", record->from_tid);
	json_text("from_comm", event_name(event, NAME_FROM_COMM));
	json_number("to_pid", record->to_pid);
	json_text("to_comm", event_name(event, NAME_TO_COMM));
	if (has_code(event))
		json_number("code", record->code);
	else
		json_literal("code", "null");
	if (meaning->elapsed_us >= 0)
		json_number("latency_us", meaning->elapsed_us);
	if (is_failure(event))
		json_text("reason", event_reason(event));
	if (record->call_id)
		json_number("call_id", record->call_id);
	json_number("epoch_us", event->epoch_ns / 1000);
	json_number("lost", lost);
	names_json(event, meaning);
	payload_json(event, meaning);
	json_end();
}
