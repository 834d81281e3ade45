// SPDX-License-Identifier: MIT
#include <stdlib.h>
#include <string.h>

#include "base/describe.h"
#include "base/json.h"
#include "base/memory.h"
#include "base/options.h"
#include "base/records.h"
#include "base/table.h"
#include "base/terminal.h"
#include "base/text.h"
#include "trace/histogram.h"
#include "trace/summary.h"

#define MAX_METHODS	4096

struct row {
	size_t place;		/* MAX_METHODS for the row of all further methods */
	char *device, *container, *device_title, *target, *interface, *method_name;
	uint32_t code;
	uint64_t calls, failures, unanswered, exceptions;
	bool knows_exceptions;	/* enough of some reply was seen */
	struct histogram latency, queueing;
};

struct summary {
	struct name_set keys;	/* a key's number is its row's place, plus one */
	struct records rows;
};

struct summary *summary_new(void)
{
	return checked(calloc(1, sizeof(struct summary)));
}

static struct row *row_at(const struct summary *summary, size_t place)
{
	return (struct row *)summary->rows.items + place;
}

static struct row *add_row(struct summary *summary, const struct event *event,
			   const struct meaning *meaning)
{
	struct row *row = add_record(&summary->rows, sizeof(*row));

	row->place = summary->rows.count - 1;
	row->device = copy_of(event_name(event, NAME_DEVICE));
	row->container = copy_of(event_container(event));
	row->device_title = copy_of(event_place(event));
	row->target = copy_of(event_target(event));
	row->interface = copy_of(meaning->interface);
	row->method_name = copy_of(meaning->method_name);
	row->code = event->record.code;
	return row;
}

/* The tracepoints know no device, so there the containers are kept apart. */
static const char *key_of(const struct event *event, const struct meaning *meaning)
{
	const char *device = event_name(event, NAME_DEVICE), *target = event_target(event);

	if (!*device)
		device = event_container(event);
	return text("%u %zu %zu %s%s%s", event->record.code, strlen(device), strlen(target), device,
		    target, meaning->interface);
}

static struct row *find_row(struct summary *summary, const struct event *event,
			    const struct meaning *meaning)
{
	static const struct meaning no_meaning = { .interface = "", .method_name = "" };
	static const struct event no_event;
	const char *key = key_of(event, meaning);
	size_t number = find_name(&summary->keys, key);

	if (number)
		return row_at(summary, number - 1);
	if (summary->rows.count > MAX_METHODS)
		return row_at(summary, MAX_METHODS);
	if (summary->rows.count == MAX_METHODS)
		return add_row(summary, &no_event, &no_meaning);
	name_number(&summary->keys, key);
	return add_row(summary, event, meaning);
}

uint64_t summary_add_call(struct summary *summary, const struct event *event,
			  const struct meaning *meaning)
{
	struct row *row = find_row(summary, event, meaning);

	row->calls++;
	row->unanswered += event->record.kind == BINDER_CAPTURE_CALL;
	return row->place;
}

/* An exception or a status is a reply's first word. */
static bool would_show_exception(const struct event *reply)
{
	enum payload_state state = payload_state(reply);

	return state == PAYLOAD_WHOLE ||
	       (state == PAYLOAD_CUT_SHORT && reply->record.captured >= sizeof(int32_t));
}

void summary_add_outcome(struct summary *summary, const struct event *event,
			 const struct meaning *meaning, const struct open_call *call)
{
	struct row *row;

	if (!call && !(is_failure(event) && has_code(event)))
		return;
	row = call ? row_at(summary, call->place) : find_row(summary, event, meaning);
	row->unanswered -= call && call->record.kind == BINDER_CAPTURE_CALL;
	if (is_failure(event)) {
		/* Most calls that fail were never sent, so this is the first word of them. */
		row->calls += !call && !is_reply(event);
		row->failures++;
	} else if (is_reply(event)) {
		row->exceptions += is_refusal(meaning);
		row->knows_exceptions |= would_show_exception(event);
		histogram_add(&row->latency, meaning->elapsed_us);
	} else {
		histogram_add(&row->queueing, meaning->elapsed_us);
	}
}

static void percentiles_json(const char *name, const struct histogram *times)
{
	if (!times->count)
		return;
	json_number(text("%sp50_us", name), histogram_percentile(times, 50));
	json_number(text("%sp99_us", name), histogram_percentile(times, 99));
}

static void row_json(const struct row *row)
{
	json_object(NULL);
	json_name("device", row->device);
	json_name("container", row->container);
	json_name("to", row->target);
	json_name("interface", row->interface);
	json_name("method", row->method_name);
	if (row->place < MAX_METHODS)
		json_number("code", row->code);
	json_number("calls", row->calls);
	json_number("failures", row->failures);
	json_number("unanswered", row->unanswered);
	if (row->knows_exceptions)
		json_number("exceptions", row->exceptions);
	else
		json_literal("exceptions", "null");
	percentiles_json("", &row->latency);
	percentiles_json("queued_", &row->queueing);
	json_end();
}

static void print_json(const struct summary *summary, uint64_t lost)
{
	const struct row *row;

	json_object(NULL);
	json_number("lost", lost);
	json_array("methods");
	for_each_record(row, &summary->rows)
		row_json(row);
	json_end();
	json_end();
}

static const char *count_cell(unsigned long long count)
{
	return text("%llu", count);
}

static const char *time_cell(const struct histogram *times, unsigned int percent)
{
	return times->count ? duration_text(histogram_percentile(times, percent)) : "-";
}

static const char *name_cell(const char *name, const char *unknown)
{
	return *name ? printable(name) : unknown;
}

static const char *method_cell(const struct row *row)
{
	if (row->place == MAX_METHODS)
		return "all further methods";
	return method_text(row->interface, row->method_name, row->code);
}

static void print_table(const struct summary *summary)
{
	struct table table = { "rrrrrrrrlll" };
	const struct row *row;

	table_row(&table, "CALLS", "FAILED", "UNANSWERED", "THREW", "P50", "P99", "QUEUE-P50",
		  "QUEUE-P99", "DEVICE", "TO", "METHOD");
	for_each_record(row, &summary->rows)
		table_row(&table, count_cell(row->calls), count_cell(row->failures),
			  count_cell(row->unanswered),
			  row->knows_exceptions ? count_cell(row->exceptions) : "-",
			  time_cell(&row->latency, 50), time_cell(&row->latency, 99),
			  time_cell(&row->queueing, 50), time_cell(&row->queueing, 99),
			  name_cell(row->device_title, "-"), name_cell(row->target, "?"),
			  method_cell(row));
	table_print(&table, SIZE_MAX);
}

static int busiest_first(const void *left, const void *right)
{
	const struct row *a = left, *b = right;

	return compare_numbers(b->calls, a->calls) ?: compare_numbers(a->place, b->place);
}

void summary_finish(struct summary *summary, uint64_t lost)
{
	struct row *row;

	sort_records(&summary->rows, sizeof(*row), busiest_first);
	if (options.json)
		print_json(summary, lost);
	else
		print_table(summary);

	for_each_record(row, &summary->rows) {
		free(row->device);
		free(row->container);
		free(row->device_title);
		free(row->target);
		free(row->interface);
		free(row->method_name);
		histogram_free(&row->latency);
		histogram_free(&row->queueing);
	}
	free(summary->rows.items);
	name_set_free(&summary->keys);
	free(summary);
}
