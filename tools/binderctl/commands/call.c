// SPDX-License-Identifier: MIT
/* binderctl call: one transaction, and its reply. */
#include <ctype.h>
#include <err.h>
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cbinder.h>

#include "aidl/catalog.h"
#include "aidl/model.h"
#include "aidl/show.h"
#include "base/describe.h"
#include "base/json.h"
#include "base/options.h"
#include "base/records.h"
#include "base/status.h"
#include "base/terminal.h"
#include "base/text.h"
#include "cli/command.h"
#include "services/question.h"
#include "values/callback.h"
#include "values/method_arguments.h"
#include "values/received.h"
#include "values/reply.h"
#include "values/request.h"

#define LINE_BYTES	16

/* Words as numbers, then the same bytes as text. */
static void print_line(size_t offset, const uint8_t *bytes, size_t size)
{
	printf("%06zx ", offset);
	for (size_t i = 0; i < LINE_BYTES; i += sizeof(uint32_t)) {
		uint32_t word = 0;

		if (i < size)
			memcpy(&word, bytes + i, size - i < sizeof(word) ? size - i : sizeof(word));
		printf(" %8s", i < size ? text("%08x", word) : "");
	}
	fputs("  ", stdout);
	for (size_t i = 0; i < size; i++)
		putchar(bytes[i] >= ' ' && bytes[i] <= '~' ? bytes[i] : '.');
	putchar('\n');
}

static void print_bytes(const uint8_t *bytes, size_t size)
{
	printf("reply of %s\n", plural(size, "byte"));
	for (size_t at = 0; at < size; at += LINE_BYTES)
		print_line(at, bytes + at, size - at < LINE_BYTES ? size - at : LINE_BYTES);
}

static const char *exception_text(const char *name, const struct aidl_exception *exception)
{
	const char *title = cbinder_exception_name(exception->code) ?: "unknown";
	const char *message = exception->message ?: "";

	if (exception->code == CBINDER_EX_SERVICE_SPECIFIC)
		title = text("%s, error %d", title, exception->detail);
	return text("%s answered with exception %d (%s)%s%s", printable(name), exception->code,
		    title, *message ? ": " : "", printable(message));
}

/*
 * Not every reply has an exception header. Unless --reply says that this one does, only
 * one that is all there counts, and only with a code that has a name.
 */
static bool read_thrown(struct cbinder_parcel *reply, struct cbinder_exception *exception)
{
	cbinder_read_exception(reply, exception);
	return exception->code && (options.reply || cbinder_exception_name(exception->code));
}

static const char *show_values(struct cbinder_parcel *reply, const struct layout *layout)
{
	const char *trouble = "the reply has no exception header; begin --reply with 'raw'";

	if (options.json)
		json_array("values");
	if (!cbinder_parcel_error(reply))
		trouble = decode_reply(reply, layout);
	if (options.json)
		json_end();
	return trouble;
}

static enum status show_reply(const char *name, struct cbinder_parcel *reply,
			      const struct layout *layout)
{
	const uint8_t *bytes = cbinder_parcel_data(reply);
	struct cbinder_exception header = { 0 };
	bool thrown = reply && !layout->raw && read_thrown(reply, &header);
	struct aidl_exception exception = { header.code, header.detail, header.message };
	const char *trouble = thrown ? exception_text(name, &exception) : NULL;
	size_t size = cbinder_parcel_size(reply);

	if (options.json) {
		json_object(NULL);
		json_text("reply", reply ? hex_text(bytes, size) : NULL);
		if (thrown)
			aidl_exception_json(&exception);
	} else if (reply && !options.reply) {
		print_bytes(bytes, size);
	}
	if (options.reply && !thrown)
		trouble = show_values(reply, layout);
	if (options.json)
		json_end();
	free(header.message);

	fflush(stdout);
	if (trouble)
		warnx("%s", trouble);
	else if (options.reply && cbinder_parcel_unread(reply))
		warnx("the reply has %s more", plural(cbinder_parcel_unread(reply), "byte"));
	return trouble ? STATUS_FAILED : STATUS_OK;
}

static const char *typed_trouble(const char *name, const struct aidl_decoded *reply)
{
	if (reply->outcome == AIDL_DAMAGED)
		return text("the reply does not fit the method in the .aidl file: %s", reply->why);
	return reply->exception.code ? exception_text(name, &reply->exception) : NULL;
}

/* The library speaks only with Android 11 and newer. */
static enum status show_typed_reply(const char *name, const struct aidl_method *method,
				    const struct cbinder_parcel *reply)
{
	struct aidl_payload payload = payload_of(reply);
	struct aidl_decoded decoded = aidl_decode_reply(method, AIDL_ANDROID_11, &payload);
	const char *trouble = typed_trouble(name, &decoded);

	if (options.json) {
		json_object(NULL);
		json_text("reply", hex_text(payload.data, payload.size));
		aidl_reply_json(&decoded);
		json_end();
	} else if (!trouble && (decoded.values || decoded.outcome || decoded.unread)) {
		puts(aidl_reply_text(&decoded));
	}
	fflush(stdout);
	if (trouble)
		warnx("%s", trouble);
	return trouble ? STATUS_FAILED : STATUS_OK;
}

static int ask_for_reply(struct question *question)
{
	return cbinder_call(question->service, question->code, question->flags, question->request,
			    &question->reply);
}

/* Looks the service up only if it has to be asked. */
static const char *interface_of(struct question *call)
{
	struct question question = { ask_for_interface, call->name };

	if (options.interface)
		return options.interface;
	call->service = find_service(call->name);
	question.service = call->service;
	ask_service(&question, "Only its interface was asked for; --interface skips that.");
	return text_adopt(question.interface);
}

static void make_call(struct question *call)
{
	if (!call->service)
		call->service = find_service(call->name);
	ask_service(call, NULL);
	cbinder_parcel_free(call->request);
}

static enum status call_by_code(struct question *call, const char *code, char **words)
{
	struct records values;
	struct layout layout;
	const char *interface;
	enum status status;

	call->code = parse_number(code, 0, UINT32_MAX, "the code");
	layout = parse_layout(options.reply ?: "");
	values = parse_values(words);
	if (options.oneway && options.reply)
		errx(STATUS_USAGE, "a oneway call has no reply for --reply to decode");
	if (options.aidl.count || options.follow)
		errx(STATUS_USAGE, "--aidl and --follow go with a method's name, not its code");
	interface = interface_of(call);
	call->request = *interface ? cbinder_request_new(interface) : cbinder_parcel_new();
	write_values(call->request, &values);
	make_call(call);

	status = show_reply(call->name, call->reply, &layout);
	cbinder_parcel_free(call->reply);
	free(layout.types.items);
	return status;
}

/* Returns how many methods have @part in their names. Bash completion reads these lines. */
static int list_methods(const struct aidl_definition *interface, const char *part)
{
	const struct aidl_method *method;
	int count = 0;

	for_each_linked(method, interface->methods) {
		if (strcasestr(method->name, part)) {
			fprintf(stderr, "  %s\n", aidl_signature_text(method));
			count++;
		}
	}
	return count;
}

static const struct aidl_method *choose_method(const struct aidl_definition *interface,
					       const char *name)
{
	const struct aidl_method *method = aidl_find_method_named(interface, name);

	if (method)
		return method;
	warnx("%s has no method '%s' in %s. It has:", interface->name, printable(name),
	      interface->file->path);
	if (!list_methods(interface, name))
		list_methods(interface, "");
	exit(STATUS_USAGE);
}

static const struct aidl_method *prepare_by_name(struct question *call,
						 const struct aidl_catalog *catalog, char **words)
{
	const char *descriptor = interface_of(call);
	const struct aidl_definition *interface = aidl_find_interface(catalog, descriptor);
	const struct aidl_method *method;

	if (!interface)
		errx(STATUS_USAGE, "no .aidl file defines %s's interface, '%s'",
		     printable(call->name), printable(descriptor));
	method = choose_method(interface, words[0]);
	call->request = request_for(catalog, interface, method, words + 1);
	call->code = method->code;
	call->flags |= method->oneway ? CBINDER_ONEWAY : 0;
	call->flags |= interface->sensitive ? CBINDER_CLEAR : 0;
	return method;
}

/* @words are the method's name and its arguments. */
static enum status call_by_name(struct question *call, char **words)
{
	const struct aidl_method *method;
	struct aidl_catalog *catalog;
	enum status status;

	if (!options.aidl.count)
		errx(STATUS_USAGE,
		     "the code must be a number, not '%s'; a method's name needs --aidl",
		     printable(words[0]));
	if (options.reply)
		errx(STATUS_USAGE, "--reply goes with a method's code, not with its name");
	catalog = aidl_load(&options.aidl);
	method = prepare_by_name(call, catalog, words);
	if (options.follow && !callbacks_exist())
		errx(STATUS_USAGE, "--follow shows the calls to self, and no argument is that");
	make_call(call);

	if (call->reply)
		status = show_typed_reply(call->name, method, call->reply);
	else
		status = show_reply(call->name, NULL, &(struct layout) { 0 });
	cbinder_parcel_free(call->reply);
	if (options.follow && status == STATUS_OK)
		callbacks_follow();
	callbacks_end();
	aidl_free(catalog);
	return status;
}

static bool is_number(const char *word)
{
	return isdigit((unsigned char)word[*word == '-']);
}

static enum status run_call(char **arguments)
{
	struct question call = {
		.ask = ask_for_reply,
		.name = arguments[0],
		.flags = options.oneway ? CBINDER_ONEWAY : 0,
	};

	if (options.count && !options.follow)
		errx(STATUS_USAGE, "call takes --count only with --follow");
	/*
	 * By default there is no time limit, since a method may take any time. --oneway keeps
	 * the usual one, for the lookup and the question about the interface.
	 */
	if (options.timeout_ms < 0 && !options.oneway)
		options.timeout_ms = 0;
	if (is_number(arguments[1]))
		return call_by_code(&call, arguments[1], arguments + 2);
	return call_by_name(&call, arguments + 1);
}

/* After a code, a value follows each type. After a method's name, a number may be negative. */
static bool is_argument(char *const *arguments, int count, const char *next)
{
	int type = 2;

	if (count < 2)
		return false;
	if (!is_number(arguments[1]))
		return is_number(next);
	while (type < count)
		type += takes_value(arguments[type]) ? 2 : 1;
	return type > count;
}

const struct command call_command = {
	.name = "call",
	.synopsis = "NAME CODE|METHOD [VALUE...]",
	.summary =
		"Call it, and show the reply. A METHOD needs --aidl, and takes arguments in place of values.",
	.letters = "djtoIrafn",
	.least = 2,
	.most = INT_MAX,
	.is_argument = is_argument,
	.run = run_call,
};
