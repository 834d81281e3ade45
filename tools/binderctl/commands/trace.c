// SPDX-License-Identifier: MIT
/* binderctl trace: calls and replies, as they happen or from a saved capture. */
#include <err.h>
#include <limits.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "aidl/catalog.h"
#include "base/describe.h"
#include "base/memory.h"
#include "base/options.h"
#include "base/status.h"
#include "base/terminal.h"
#include "cli/command.h"
#include "host/files.h"
#include "trace/live.h"
#include "trace/output.h"
#include "trace/pcapng.h"
#include "trace/reader.h"

#define DEFAULT_PAYLOAD	4096

static uint32_t max_payload(void)
{
	if (!options.payload)
		return DEFAULT_PAYLOAD;
	if (options.write)
		return parse_number(options.payload, 0, MAX_SAVED_PAYLOAD,
				    "with --write, --payload");
	return parse_number(options.payload, 0, BINDER_CAPTURE_MAX_PAYLOAD, "--payload");
}

static void check_options(void)
{
	bool writes_to_output = options.write && !strcmp(options.write, "-");

	if (options.logs && options.payload)
		errx(STATUS_USAGE, "--payload is for a live trace; a saved one has what it has");
	if (writes_to_output && (options.json || options.summary))
		errx(STATUS_USAGE, "'--write -' leaves no room for --json or --summary");
	if (writes_to_output && isatty(STDOUT_FILENO))
		errx(STATUS_USAGE, "a capture is not text; write it to a file or a pipe");
}

static long long finish(struct output *output)
{
	long long count = output_finish(output);

	if (options.write)
		warnx("saved %s", plural(count, "event"));
	return count;
}

static enum status trace_live(long long pid, const struct aidl_catalog *catalog)
{
	struct live *live = live_start(pid, max_payload());
	struct output *output = output_new(pid, catalog);
	struct event event;

	if (live_shortfall(live))
		warnx("tracing without payloads, because %s", live_shortfall(live));
	else
		warnx("tracing, with up to %s of each payload", size_text(max_payload()));
	while (!output_is_done(output) && live_wait(live)) {
		while (!output_is_done(output) && live_next(live, &event))
			output_add(output, &event, live_lost(live));
		output_set_lost(output, live_lost(live));
		output_flush(output, live_horizon_ns(live));
	}
	finish(output);
	live_stop(live);
	return STATUS_OK;
}

/* Paths and pids mean nothing on another machine, so --device is one of the saved names. */
static bool is_on_chosen_device(const struct event *event)
{
	static const enum name names[] = { NAME_DEVICE, NAME_DEVICE_TITLE, NAME_CONTAINER };

	for (size_t i = 0; options.device && i < ARRAY_SIZE(names); i++) {
		if (!strcmp(event_name(event, names[i]), options.device))
			return true;
	}
	return !options.device;
}

static enum status trace_saved(long long pid, const struct aidl_catalog *catalog)
{
	bool is_input = !strcmp(options.logs, "-");
	const char *name = is_input ? "the input" : options.logs;
	struct reader reader = { .file = is_input ? stdin : try_open_stream(options.logs) };
	struct output *output;
	struct event event;
	long long count;

	if (!reader.file)
		err(STATUS_UNREACHABLE, "cannot open %s", printable(name));
	output = output_new(pid, catalog);
	while (!output_is_done(output) && reader_next(&reader, &event)) {
		if (is_on_chosen_device(&event))
			output_add(output, &event, reader.lost);
	}
	output_set_lost(output, reader.lost);
	count = finish(output);
	reader_free(&reader);
	fclose(reader.file);

	if (*reader.fault) {
		warnx("%s %s", printable(name), reader.fault);
		return STATUS_FAILED;
	}
	if (!count)
		warnx("%s has no %scalls", printable(name), reader.our_packets ? "such " : "");
	return STATUS_OK;
}

static enum status run_trace(char **arguments)
{
	long long pid = arguments[0] ? parse_number(arguments[0], 1, INT_MAX, "the pid") : 0;
	struct aidl_catalog *catalog;
	enum status status;

	check_options();
	catalog = aidl_load(&options.aidl);
	status = options.logs ? trace_saved(pid, catalog) : trace_live(pid, catalog);
	aidl_free(catalog);
	return status;
}

const struct command trace_command = {
	.name = "trace",
	.synopsis = "[PID]",
	.summary = "Show calls and replies as they happen.",
	.letters = "adjlnpsSw",
	.most = 1,
	.run = run_trace,
};
