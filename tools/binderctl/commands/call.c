// SPDX-License-Identifier: MIT
/* binderctl call: one transaction, and its reply. */
#include <err.h>
#include <limits.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <cbinder.h>

#include "base/describe.h"
#include "base/json.h"
#include "base/options.h"
#include "base/records.h"
#include "base/status.h"
#include "base/terminal.h"
#include "base/text.h"
#include "cli/command.h"
#include "services/question.h"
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

static void exception_json(const struct cbinder_exception *exception)
{
	json_object("exception");
	json_number("code", exception->code);
	json_text("name", cbinder_exception_name(exception->code));
	json_number("detail", exception->detail);
	json_text("message", exception->message);
	json_end();
}

static const char *exception_text(const char *name, const struct cbinder_exception *exception)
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
	struct cbinder_exception exception = { 0 };
	bool thrown = reply && !layout->raw && read_thrown(reply, &exception);
	const char *trouble = thrown ? exception_text(name, &exception) : NULL;
	size_t size = cbinder_parcel_size(reply);

	if (options.json) {
		json_object(NULL);
		json_text("reply", reply ? hex_text(bytes, size) : NULL);
		if (thrown)
			exception_json(&exception);
	} else if (reply && !options.reply) {
		print_bytes(bytes, size);
	}
	if (options.reply && !thrown)
		trouble = show_values(reply, layout);
	if (options.json)
		json_end();
	free(exception.message);

	fflush(stdout);
	if (trouble)
		warnx("%s", trouble);
	else if (options.reply && cbinder_parcel_unread(reply))
		warnx("the reply has %s more", plural(cbinder_parcel_unread(reply), "byte"));
	return trouble ? STATUS_FAILED : STATUS_OK;
}

static int ask_for_reply(struct question *question)
{
	return cbinder_call(question->service, question->code, options.oneway ? CBINDER_ONEWAY : 0,
			    question->request, &question->reply);
}

static struct cbinder_parcel *start_request(const char *name, struct cbinder_object *service)
{
	struct question question = { ask_for_interface, name, service };
	struct cbinder_parcel *request;
	const char *interface;

	if (!options.interface)
		ask_service(&question, "Only its interface was asked for; --interface skips that.");
	interface = options.interface ?: question.interface;
	request = *interface ? cbinder_request_new(interface) : cbinder_parcel_new();
	free(question.interface);
	return request;
}

static enum status run_call(char **arguments)
{
	struct question question = {
		.ask = ask_for_reply,
		.name = arguments[0],
		.code = parse_number(arguments[1], 0, UINT32_MAX, "the code"),
	};
	struct layout layout = parse_layout(options.reply ?: "");
	struct records values = parse_values(arguments + 2);
	enum status status;

	if (options.oneway && options.reply)
		errx(STATUS_USAGE, "a oneway call has no reply for --reply to decode");
	/*
	 * By default there is no time limit, since a method may take any time. A oneway call
	 * keeps the usual one, for the lookup and the question about the interface.
	 */
	if (options.timeout_ms < 0 && !options.oneway)
		options.timeout_ms = 0;
	question.service = find_service(question.name);
	question.request = start_request(question.name, question.service);
	write_values(question.request, &values);
	ask_service(&question, NULL);

	status = show_reply(question.name, question.reply, &layout);
	cbinder_parcel_free(question.request);
	cbinder_parcel_free(question.reply);
	free(layout.types.items);
	return status;
}

/* The values begin after the name and the code. */
static bool expects_value(const char *word, int place)
{
	return place > 2 && takes_value(word);
}

const struct command call_command = {
	.name = "call",
	.synopsis = "NAME CODE [VALUE...]",
	.summary = "Call it, and show the reply.",
	.letters = "djtoIr",
	.least = 2,
	.most = INT_MAX,
	.expects_value = expects_value,
	.run = run_call,
};
