// SPDX-License-Identifier: MIT
/* binderctl failures: the driver's records, as sentences. */
#include <err.h>
#include <stdbool.h>
#include <stdio.h>

#include "base/clock.h"
#include "base/describe.h"
#include "base/json.h"
#include "base/options.h"
#include "base/records.h"
#include "base/status.h"
#include "base/terminal.h"
#include "base/text.h"
#include "cli/command.h"
#include "explain/sentence.h"
#include "services/service_names.h"
#include "source/device_choice.h"
#include "source/process_names.h"
#include "source/source.h"
#include "state/schema.h"
#include "state/state.h"
#include "state/terms.h"
#include "state/titles.h"

#define FOLLOW_PAUSE_MS	200
#define COUNT_END	14
#define SENTENCE_COLUMN	16

static void names_json(const struct state *state, const struct failure *failure)
{
	struct process_name from, to;

	from = name_at(state, failure->from_pid, failure->from_comm, failure->age_ms);
	to = name_at(state, failure->to_pid, failure->to_comm, failure->age_ms);
	process_name_json("from_", &from);
	process_name_json("to_", &to);
	node_name_json(find_node_name(state, failure->node));
}

static void print_failure(const struct state *state, const struct failure *failure)
{
	const struct context *device = find_context(state, failure->context_id);
	static bool headed;
	int column;

	if (options.json) {
		json_object(NULL);
		failure_fields_json(failure);
		json_text("device", device->label);
		names_json(state, failure);
		json_text("sentence", failure_sentence(state, failure));
		json_end();
		return;
	}
	if (!headed)
		puts(paint(BOLD, "    AGO  TIMES  WHAT HAPPENED"));
	headed = true;
	/* An age such as "2.5 years" takes its extra room from the count. */
	column = printf("%7s ", age_text(failure->age_ms));
	printf("%*lld  ", column < COUNT_END ? COUNT_END - column : 0, failure->count);
	print_folded(SENTENCE_COLUMN, failure_sentence(state, failure));
}

static int by_seq(const void *left, const void *right)
{
	const struct failure *a = left, *b = right;

	return compare_numbers(a->seq, b->seq);
}

/* Reads the chosen devices' failures after @seen, oldest first. Returns the last seq of any. */
static long long read_failures(struct state *state, struct directory *directory, long long seen)
{
	struct failure *failure, *kept;
	long long last = seen;
	size_t count = 0;

	state_read(state, PART_FAILURES, PART_SNAPSHOT);
	choose_devices(state);
	kept = state->failures.items;
	for_each_record(failure, &state->failures) {
		/* A driver that writes no operation writes no manager_uid; 0 would mean root. */
		if (failure->operation == OPERATION_UNSAID)
			failure->manager_uid = UNKNOWN;
		if (failure->seq > last)
			last = failure->seq;
		if (failure->seq > seen && find_context(state, failure->context_id)->chosen)
			kept[count++] = *failure;
	}
	state->failures.count = count;
	sort_records(&state->failures, sizeof(*failure), by_seq);
	recognize_replies(state);
	name_processes(state);
	name_services(directory, state);
	return last;
}

static void say_what_mainline_lacks(const struct state *state)
{
	fflush(stdout);
	if (state->from_dmesg)
		warnx("the kernel's log does not tell %s",
		      "devices, handles, ages, or who holds a full buffer");
	else if (state->mainline)
		warnx("this log is mainline's, which does not tell %s",
		      "ages, codes, who holds a full buffer, or two devices of one name apart");
}

/* The snapshot is large, so this looks at the failures alone. */
static void await_failure(long long seen)
{
	const struct failure *failure;
	struct state state;

	do {
		sleep_ms(FOLLOW_PAUSE_MS);
		state_read(&state, PART_FAILURES, 0);
		for_each_record(failure, &state.failures) {
			if (failure->seq > seen)
				break;
		}
		state_free(&state);
		text_release();
	} while (!failure);
}

static void follow(struct directory *directory)
{
	long long seen = -1, shown = 0;
	const struct failure *failure;
	struct state state;

	for (bool first = true;; first = false) {
		seen = read_failures(&state, directory, seen);
		if (first)
			say_what_mainline_lacks(&state);
		for_each_record(failure, &state.failures) {
			print_failure(&state, failure);
			text_release();
			if (++shown == options.count)
				break;
		}
		state_free(&state);
		if (fflush(stdout) || failure)
			return;
		await_failure(seen);
	}
}

static void print_recent(struct directory *directory)
{
	const struct failure *failure;
	struct state state;
	long long left;

	read_failures(&state, directory, -1);
	left = state.failures.count;
	if (options.json)
		json_array(NULL);
	else if (!left && state_status() == STATUS_OK)
		puts("No call has failed.");
	else if (!left)
		puts("What is left of this copy shows no failure.");
	for_each_record(failure, &state.failures) {
		if (!options.count || left-- <= options.count)
			print_failure(&state, failure);
		text_release();
	}
	if (options.json)
		json_end();
	say_what_mainline_lacks(&state);
	state_free(&state);
}

static enum status run_failures(char **arguments)
{
	struct directory directory = { IN_FAILURES, time_limit_ms() };

	if (options.follow)
		follow(&directory);
	else
		print_recent(&directory);
	directory_free(&directory);
	return state_status();
}

const struct command failures_command = {
	.name = "failures",
	.synopsis = "",
	.summary = "Say why recent calls failed.",
	.letters = "djlfnt",
	.run = run_failures,
};
