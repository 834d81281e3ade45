// SPDX-License-Identifier: MIT
#include <err.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/describe.h"
#include "base/memory.h"
#include "base/options.h"
#include "base/text.h"
#include "trace/calls.h"
#include "trace/event_json.h"
#include "trace/lines.h"
#include "trace/meaning.h"
#include "trace/output.h"
#include "trace/summary.h"
#include "trace/writer.h"

struct output {
	long long pid;
	const struct aidl_catalog *catalog;

	/* Each is NULL or false if it is not wanted. Only the writer goes with another. */
	struct writer *writer;
	struct summary *summary;
	struct lines *lines;
	bool json;

	struct open_calls calls;
	long long count;
	uint64_t lost, lost_in_lines;
	bool cannot_print;
};

struct output *output_new(long long pid, const struct aidl_catalog *catalog)
{
	struct output *output = checked(calloc(1, sizeof(*output)));

	output->pid = pid;
	output->catalog = catalog;
	if (options.write)
		output->writer = writer_open(options.write);
	if (options.summary)
		output->summary = summary_new();
	else if (options.json)
		output->json = true;
	else if (!options.write)
		output->lines = lines_new();
	return output;
}

long long output_finish(struct output *output)
{
	long long count = output->count;

	if (output->writer)
		writer_close(output->writer);
	if (output->summary)
		summary_finish(output->summary, output->lost);
	if (output->lines)
		lines_finish(output->lines);
	fflush(stdout);
	if (output->lost)
		warnx("lost %s in all, because the trace fell behind",
		      plural(output->lost, "record"));
	calls_free(&output->calls);
	free(output);
	return count;
}

void output_set_lost(struct output *output, uint64_t lost)
{
	if (lost <= output->lost)
		return;
	output->lost = lost;
	if (output->writer)
		writer_add_lost(output->writer, lost);
}

void output_flush(struct output *output, uint64_t now_ns)
{
	if (output->writer)
		writer_flush(output->writer);
	if (output->lines)
		lines_print(output->lines, now_ns);
	output->cannot_print = fflush(stdout) || ferror(stdout);
	text_release();
}

bool output_is_done(const struct output *output)
{
	return (options.count && output->count >= options.count) || output->cannot_print;
}

static bool is_wanted(const struct output *output, const struct event *event)
{
	const struct binder_capture_record *record = &event->record;

	if (output->pid && record->from_pid != output->pid && record->to_pid != output->pid)
		return false;
	return !options.service || !strcmp(event_name(event, NAME_SERVICE), options.service);
}

static struct open_call *find_call(const struct output *output, const struct event *event)
{
	const struct binder_capture_record *record = &event->record;

	if (is_new_call(event))
		return NULL;
	return calls_find(&output->calls, is_reply(event) ? record->call_id : record->id);
}

static void begin_call(struct output *output, const struct event *event,
		       const struct meaning *meaning)
{
	struct open_call *call = calls_add(&output->calls, &event->record, meaning->interface);

	call->dialect = meaning->dialect;
	if (output->summary)
		call->place = summary_add_call(output->summary, event, meaning);
	else if (output->lines)
		call->place = lines_add_call(output->lines, event, meaning);
}

static void end_call(struct output *output, const struct event *event,
		     const struct meaning *meaning, struct open_call *call)
{
	if (output->summary)
		summary_add_outcome(output->summary, event, meaning, call);
	else if (output->lines && event->record.event != BINDER_CAPTURE_TAKEN)
		lines_add_outcome(output->lines, event, meaning, call);
	if (call)
		calls_remove(&output->calls, call);
}

/* Wireshark reads no .aidl file, so it gets what we have made of them. */
static void save_with_meaning(struct writer *writer, const struct event *event,
			      const struct meaning *meaning)
{
	struct event annotated = *event;
	const char *names[NAME_COUNT];

	for (enum name name = 0; name < NAME_COUNT; name++)
		names[name] = event_name(event, name);
	if (meaning->method) {
		names[NAME_INTERFACE] = meaning->interface;
		names[NAME_METHOD] = meaning->method_name;
	}
	if (meaning->has_values && is_reply(event))
		names[NAME_VALUES] = outcome_text(event, meaning);
	else if (meaning->has_values)
		names[NAME_VALUES] = call_text(event, meaning);
	annotated.names = pack_names(names);
	writer_add(writer, &annotated);
}

static void interpret_and_add(struct output *output, const struct event *event)
{
	struct open_call *call = find_call(output, event);
	struct meaning meaning = interpret(output->catalog, event, call);

	if (output->writer)
		save_with_meaning(output->writer, event, &meaning);
	if (output->json && event->record.event != BINDER_CAPTURE_TAKEN)
		event_json(event, &meaning, output->lost);
	if (is_new_call(event))
		begin_call(output, event, &meaning);
	else
		end_call(output, event, &meaning, call);
	text_release();
}

void output_add(struct output *output, const struct event *event, uint64_t lost)
{
	const struct binder_capture_record *record = &event->record;

	output_set_lost(output, lost > record->lost ? lost : record->lost);
	if (output->lines && record->lost > output->lost_in_lines) {
		lines_add_loss(output->lines, record->time_ns,
			       record->lost - output->lost_in_lines);
		output->lost_in_lines = record->lost;
		text_release();
	}
	if (!is_wanted(output, event))
		return;
	output->count += record->event != BINDER_CAPTURE_TAKEN;

	/* Saving alone is to keep up with a busy machine, so it does not look at the payload. */
	if (output->writer && !output->summary && !output->json && !options.aidl.count)
		writer_add(output->writer, event);
	else
		interpret_and_add(output, event);
}
