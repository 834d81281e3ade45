// SPDX-License-Identifier: MIT
#include <assert.h>
#include <stdio.h>
#include <string.h>

#include <cbinder.h>

#include "aidl/model.h"
#include "aidl/show.h"
#include "aidl/value.h"
#include "base/describe.h"
#include "base/json.h"
#include "base/memory.h"
#include "base/terminal.h"
#include "base/text.h"

/* A level of entries takes two of JSON's, and the caller has some open. */
static_assert(2 * AIDL_MAX_DEPTH + 16 <= JSON_MAX_DEPTH, "the deepest value must fit");

static const char *const causes[] = {
	[AIDL_COMPLETE] = "extra_bytes",
	[AIDL_UNKNOWN_LAYOUT] = "unknown_layout",
	[AIDL_CUT_SHORT] = "cut_short",
	[AIDL_DAMAGED] = "damaged",
};

static void print_value(FILE *to, const struct aidl_value *value);

static void print_cause(FILE *to, enum aidl_outcome cause, const char *why)
{
	if (cause == AIDL_CUT_SHORT)
		fputs("<cut short>", to);
	else
		fprintf(to, "<%s%s>", cause == AIDL_DAMAGED ? "damaged: " : "", why);
}

static void print_items(FILE *to, const struct aidl_value *first)
{
	const struct aidl_value *item;

	for_each_linked(item, first) {
		if (item->name && strcmp(item->name, "return"))
			fprintf(to, "%s=", item->name);
		print_value(to, item);
		fputs(item->next ? ", " : "", to);
	}
}

static void print_entries(FILE *to, const struct aidl_value *first)
{
	const struct aidl_value *item;
	bool is_key = true;

	for_each_linked(item, first) {
		print_value(to, item);
		if (item->next)
			fputs(is_key ? ": " : ", ", to);
		is_key = !is_key;
	}
}

static void print_value(FILE *to, const struct aidl_value *value)
{
	switch (value->form) {
	case FORM_NULL:
		fputs("null", to);
		break;
	case FORM_LITERAL:
	case FORM_WORD:
		fputs(value->text, to);
		break;
	case FORM_STRING:
		fputs(quoted(value->text), to);
		break;
	case FORM_HANDLE:
		fprintf(to, "<binder %lld>", (long long)value->number);
		break;
	case FORM_LOCAL:
		fprintf(to, "<local binder %#llx>", (unsigned long long)value->number);
		break;
	case FORM_FD:
		fputs(value->text ? text("<fd %s>", quoted(value->text)) : "<fd>", to);
		break;
	case FORM_LENGTH:
		fprintf(to, "<room for %lld>", (long long)value->number);
		break;
	case FORM_LIST:
	case FORM_FIELDS:
		fputc(value->form == FORM_LIST ? '[' : '{', to);
		print_items(to, value->items);
		fputc(value->form == FORM_LIST ? ']' : '}', to);
		break;
	case FORM_ENTRIES:
		fputc('{', to);
		print_entries(to, value->items);
		fputc('}', to);
		break;
	case FORM_UNDECODED:
		print_items(to, value->items);
		print_cause(to, value->cause, value->text);
		break;
	}
}

static void print_exception(FILE *to, const struct aidl_decoded *reply)
{
	const struct aidl_exception *exception = &reply->exception;

	fputs(cbinder_exception_name(exception->code) ?: text("exception %d", exception->code), to);
	if (exception->code == CBINDER_EX_SERVICE_SPECIFIC && !reply->outcome)
		fprintf(to, " %d", exception->detail);
	if (exception->message && *exception->message)
		fprintf(to, " %s", quoted(exception->message));
}

static const char *unread_text(const struct aidl_decoded *decoded)
{
	return text("%s more", plural(decoded->unread, "byte"));
}

static const char *decoded_text(const struct aidl_decoded *decoded)
{
	char *result;
	size_t size;
	FILE *to = checked(open_memstream(&result, &size));

	if (decoded->exception.code)
		print_exception(to, decoded);
	print_items(to, decoded->values);
	if (decoded->values && decoded->has_more)
		fputs(", ...", to);
	if (decoded->unread || (decoded->outcome && !decoded->values)) {
		fputs(ftell(to) ? " " : "", to);
		print_cause(to, decoded->outcome, decoded->why ?: unread_text(decoded));
	}
	return text_adopt(fclose(to) ? NULL : result);
}

const char *aidl_call_text(const struct aidl_method *method, const struct aidl_decoded *call)
{
	return text("%s(%s)", method->name, decoded_text(call));
}

const char *aidl_reply_text(const struct aidl_decoded *reply)
{
	const char *shown = decoded_text(reply);

	return *shown ? shown : "void";
}

static void value_json(const char *key, const struct aidl_value *value);

static void entries_json(const struct aidl_value *key)
{
	for (; key; key = key->next ? key->next->next : NULL) {
		json_object(NULL);
		value_json("key", key);
		if (key->next)
			value_json("value", key->next);
		json_end();
	}
}

/* What JSON has no type for is an object, whose key says what it is. */
static void members_json(const struct aidl_value *value)
{
	const struct aidl_value *item;

	switch (value->form) {
	case FORM_HANDLE:
		return json_number("handle", value->number);
	case FORM_LOCAL:
		return json_text("local", text("%#llx", (unsigned long long)value->number));
	case FORM_FD:
		return json_text("fd", value->text);
	case FORM_LENGTH:
		return json_number("length", value->number);
	case FORM_UNDECODED:
		json_text("undecoded", causes[value->cause]);
		if (value->items)
			value_json("start", value->items);
		return;
	default:
		for_each_linked(item, value->items)
			value_json(item->name ?: "...", item);
	}
}

static void value_json(const char *key, const struct aidl_value *value)
{
	const struct aidl_value *item;

	switch (value->form) {
	case FORM_NULL:
		return json_text(key, NULL);
	case FORM_LITERAL:
		return json_literal(key, value->text);
	case FORM_WORD:
	case FORM_STRING:
		return json_text(key, value->text);
	case FORM_LIST:
		json_array(key);
		for_each_linked(item, value->items)
			value_json(NULL, item);
		break;
	case FORM_ENTRIES:
		json_array(key);
		entries_json(value->items);
		break;
	default:
		json_object(key);
		members_json(value);
	}
	json_end();
}

static void decoded_json(const char *key, const struct aidl_decoded *decoded)
{
	const struct aidl_value *value;

	json_array(key);
	for_each_linked(value, decoded->values) {
		json_object(NULL);
		json_text("name", value->name);
		json_text("type", aidl_type_text(value->type));
		value_json("value", value);
		json_end();
	}
	json_end();
	if (!decoded->outcome && !decoded->unread)
		return;
	json_object("undecoded");
	json_text("cause", causes[decoded->outcome]);
	json_text("message", decoded->why ?: unread_text(decoded));
	json_end();
}

void aidl_exception_json(const struct aidl_exception *exception)
{
	json_object("exception");
	json_number("code", exception->code);
	json_text("name", cbinder_exception_name(exception->code));
	json_number("detail", exception->detail);
	json_text("message", exception->message);
	json_end();
}

void aidl_call_json(const struct aidl_decoded *call)
{
	decoded_json("arguments", call);
}

void aidl_reply_json(const struct aidl_decoded *reply)
{
	decoded_json("results", reply);
	if (reply->exception.code)
		aidl_exception_json(&reply->exception);
}
