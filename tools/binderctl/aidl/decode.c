// SPDX-License-Identifier: MIT
#include <cbinder.h>

#include "aidl/decode.h"
#include "aidl/model.h"
#include "aidl/value.h"
#include "aidl/wire.h"

/* An entry of the app-ops header is a string, which may be null, and two longs. */
#define APP_OPS_BITS	(2 * sizeof(int64_t))
#define APP_OPS_ENTRY	(WIRE_WORD + APP_OPS_BITS)

static void conclude(struct aidl_decoded *decoded, const struct wire *wire)
{
	decoded->outcome = wire->outcome;
	decoded->why = wire->why;
	if (wire->outcome)
		return;
	if (wire->skipped) {
		decoded->outcome = AIDL_UNKNOWN_LAYOUT;
		decoded->why = wire->skipped;
	} else if (!wire->doubt) {
		decoded->unread = wire_left(wire);
	}
}

/* Reads those of @first and its successors that travel in a reply, or else in a call. */
static void read_variables(struct wire *wire, const struct aidl_variable *first, bool is_reply,
			   struct aidl_decoded *decoded)
{
	struct aidl_value *values = NULL, **last = &values;
	const struct aidl_variable *variable;

	for_each_linked(variable, first) {
		bool is_length = !is_reply && aidl_sends_length(variable);

		if (!is_length && !(is_reply ? variable->out : variable->in))
			continue;
		decoded->has_more = wire->outcome;
		if (decoded->has_more)
			break;
		*last = is_length ? read_length(wire, variable->type) :
				    read_value(wire, variable->type);
		(*last)->name = variable->name;
		last = &(*last)->next;
	}
	decoded->values = values;
}

struct aidl_decoded aidl_decode_call(const struct aidl_method *method,
				     const struct aidl_token *token,
				     const struct aidl_payload *call)
{
	struct wire wire = wire_start(call, token->dialect);
	struct aidl_decoded decoded = { 0 };

	wire_skip(&wire, token->size);
	read_variables(&wire, method->parameters, false, &decoded);
	conclude(&decoded, &wire);
	return decoded;
}

/* A block begins with its size, which counts itself unless it is 0. */
static void skip_block(struct wire *wire)
{
	int32_t size = wire_int_within(wire, 0, INT32_MAX, "header's size");

	if (size % WIRE_WORD)
		wire_stop(wire, AIDL_DAMAGED, "%d is no header's size", size);
	wire_skip(wire, size ? size - WIRE_WORD : 0);
}

/*
 * Newer Androids make this header a block, in which a count follows the size. Older ones begin
 * with the count, which is far below any size. Returns true for that form.
 */
static bool skip_app_ops(struct wire *wire)
{
	struct wire ahead = *wire;
	int32_t count = wire_int(&ahead);

	if (count >= (int32_t)(2 * WIRE_WORD + APP_OPS_ENTRY)) {
		skip_block(wire);
		return false;
	}
	for (count = wire_count(wire, APP_OPS_ENTRY); count > 0; count--) {
		wire_string16(wire);
		wire_skip(wire, APP_OPS_BITS);
	}
	return true;
}

/* Before Android 9, there is no block for a stack trace. */
static void read_thrown(struct wire *wire, struct aidl_exception *exception)
{
	size_t detail = exception->code == CBINDER_EX_SERVICE_SPECIFIC ? WIRE_WORD : 0;

	exception->message = wire_string16(wire);
	if (wire_left(wire) > detail)
		skip_block(wire);
	if (detail)
		exception->detail = wire_int(wire);
	if (exception->code == CBINDER_EX_PARCELABLE && wire_left(wire))
		skip_block(wire);
}

/* Returns true if the headers had a part whose size nothing states. */
static bool read_headers(struct wire *wire, struct aidl_exception *exception)
{
	int32_t code = wire_int_within(wire, INT32_MIN, 0, "exception's code");
	bool unsized = false;

	if (code == CBINDER_EX_APP_OPS_HEADER) {
		unsized = skip_app_ops(wire);
		code = wire_int_within(wire, INT32_MIN, 0, "exception's code");
	}
	if (code == CBINDER_EX_STRICT_MODE_HEADER) {
		skip_block(wire);
	} else if (code) {
		exception->code = code;
		read_thrown(wire, exception);
	}
	return unsized;
}

/* Without a message, a few negative numbers would pass for an exception. */
static bool is_surely_thrown(const struct aidl_decoded *reply)
{
	const struct aidl_exception *exception = &reply->exception;

	return !reply->outcome && !reply->unread && cbinder_exception_name(exception->code) &&
	       exception->message && *exception->message;
}

static struct aidl_decoded unknown(const char *why)
{
	return (struct aidl_decoded) { AIDL_UNKNOWN_LAYOUT, why };
}

struct aidl_decoded aidl_decode_reply(const struct aidl_method *method, enum aidl_dialect dialect,
				      const struct aidl_payload *reply)
{
	struct wire wire = wire_start(reply, dialect);
	struct aidl_decoded decoded = { 0 };
	bool unsized = read_headers(&wire, &decoded.exception);

	if (method && !decoded.exception.code) {
		const struct aidl_variable result = {
			.name = "return",
			.type = method->result,
			.out = method->result->kind != AIDL_VOID,
			.next = method->parameters,
		};

		read_variables(&wire, &result, true, &decoded);
	}
	conclude(&decoded, &wire);
	if (!method && !is_surely_thrown(&decoded))
		return unknown("the method is in no .aidl file");
	/* An Android with more app-ops has longer entries. */
	if (unsized && (decoded.outcome == AIDL_DAMAGED || decoded.unread))
		return unknown("the app-ops header: layout unknown");
	return decoded;
}
