// SPDX-License-Identifier: MIT
#include <string.h>

#include "aidl/model.h"
#include "aidl/show.h"
#include "aidl/token.h"
#include "base/describe.h"
#include "base/terminal.h"
#include "base/text.h"
#include "trace/meaning.h"
#include "uapi/binder.h"

static void decode_reply(const struct event *event, const struct aidl_payload *payload,
			 struct meaning *meaning)
{
	if (event->record.flags & TF_STATUS_CODE) {
		meaning->has_status = payload->captured >= sizeof(meaning->status);
		if (meaning->has_status)
			memcpy(&meaning->status, payload->data, sizeof(meaning->status));
	} else if (meaning->dialect != AIDL_HIDL && !aidl_special_name(event->record.code)) {
		meaning->decoded = aidl_decode_reply(meaning->method, meaning->dialect, payload);
		meaning->has_values = meaning->method;
	}
}

static void find_method(const struct aidl_catalog *catalog, const struct event *event,
			struct meaning *meaning)
{
	uint32_t code = event->record.code;

	meaning->method = aidl_find_method(catalog, meaning->interface, code);
	if (meaning->method)
		meaning->method_name = meaning->method->name;
	else
		meaning->method_name = aidl_special_name(code) ?: event_name(event, NAME_METHOD);
}

struct meaning interpret(const struct aidl_catalog *catalog, const struct event *event,
			 const struct open_call *call)
{
	enum payload_state state = payload_state(event);
	bool has_payload = state == PAYLOAD_WHOLE || state == PAYLOAD_CUT_SHORT;
	struct aidl_payload payload = event_payload(event);
	struct aidl_token token = { 0 };
	struct meaning meaning = {
		.interface = event_name(event, NAME_INTERFACE),
		.method_name = "",
		.elapsed_us = -1,
	};

	if (has_payload && !is_reply(event))
		token = aidl_read_token(event->record.code, &payload);
	if (token.interface) {
		meaning.interface = token.interface;
		meaning.dialect = token.dialect;
	} else if (call) {
		meaning.interface = call->interface;
		meaning.dialect = call->dialect;
		meaning.elapsed_us = time_between(call->record.time_ns, event->record.time_ns);
	}
	if (has_code(event))
		find_method(catalog, event, &meaning);

	if (has_payload && is_reply(event)) {
		decode_reply(event, &payload, &meaning);
	} else if (token.interface && meaning.method) {
		meaning.decoded = aidl_decode_call(meaning.method, &token, &payload);
		meaning.has_values = true;
	}
	return meaning;
}

bool is_refusal(const struct meaning *meaning)
{
	return meaning->decoded.exception.code || meaning->status;
}

/* "IPowerManager." of android.os.IPowerManager, and "ILight." of light@2.0::ILight. */
static const char *interface_prefix(const char *interface)
{
	const char *start = interface + strlen(interface);

	while (start > interface && !strchr(".:", start[-1]))
		start--;
	return *start ? text("%s.", printable(start)) : "";
}

const char *method_text(const char *interface, const char *method_name, uint32_t code)
{
	if (aidl_special_name(code))
		return aidl_special_name(code);
	if (*method_name)
		return text("%s%s", interface_prefix(interface), printable(method_name));
	return text("%s#%s", interface_prefix(interface), code_text(code));
}

/* "" if not even its size is known. */
static const char *payload_text(const struct event *event)
{
	const char *size = size_text(event->record.data_size);

	if (event->source != FROM_CAPTURE_FILE)
		return "";
	if (payload_state(event) == PAYLOAD_WITHHELD)
		return text("<%s, withheld>", size);
	if (payload_state(event) == PAYLOAD_CUT_SHORT)
		return text("<%s, cut short>", size);
	return text("<%s>", size);
}

const char *call_text(const struct event *event, const struct meaning *meaning)
{
	const char *method, *payload;

	if (meaning->has_values)
		return text("%s%s", interface_prefix(meaning->interface),
			    aidl_call_text(meaning->method, &meaning->decoded));
	method = method_text(meaning->interface, meaning->method_name, event->record.code);
	payload = payload_text(event);
	return *payload ? text("%s(%s)", method, payload) : method;
}

const char *outcome_text(const struct event *event, const struct meaning *meaning)
{
	const char *result;

	if (is_failure(event))
		return text("%sfailed: %s", is_reply(event) ? "reply " : "",
			    printable(event_reason(event)));
	if (meaning->has_status)
		return text("status %d", meaning->status);
	if (meaning->decoded.exception.code)
		return text("threw %s", aidl_reply_text(&meaning->decoded));
	result = meaning->has_values ? aidl_reply_text(&meaning->decoded) : payload_text(event);
	return *result && strcmp(result, "void") ? text("= %s", result) : "";
}
