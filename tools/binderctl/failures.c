// SPDX-License-Identifier: MIT
/* binderctl failures: the driver's records, as sentences. */
#include "binderctl.h"
#include "state.h"
#include "system.h"

#define FOLLOW_PAUSE_MS	200
#define SENTENCE_COLUMN	16

static const char *describe_kind(const struct failure *failure)
{
	const char *kind = "a call";

	if (!strcmp(failure->kind, "command"))
		return "a command";
	if (!strcmp(failure->kind, "oneway"))
		kind = "a oneway call";
	else if (!strcmp(failure->kind, "reply"))
		kind = "a reply";
	return failure->size > 0 ? text("%s of %s", kind, size_text(failure->size)) : kind;
}

static const char *describe_receiver(const struct failure *failure)
{
	if (failure->to_pid)
		return text(" to %s", process_text(failure->to_pid, failure->to_comm));
	if (!strcmp(failure->kind, "sync") || !strcmp(failure->kind, "oneway"))
		return text(" to handle %lld", failure->handle);
	return "";
}

/* Two of the reasons are warnings about a call that went through. */
static const char *describe_outcome(const struct failure *failure)
{
	if (!strcmp(failure->reason, "held_frozen"))
		return "is held up";
	if (!strcmp(failure->reason, "oneway_spam"))
		return "looks like spam";
	return strcmp(failure->kind, "command") ? "failed" : "was refused";
}

static const char *describe_space(const struct failure *failure)
{
	const char *space = strcmp(failure->kind, "oneway") ? "buffer" : "oneway space";
	const char *receiver = *failure->to_comm ? printable(failure->to_comm) : "the receiver";
	const char *holder;

	if (failure->capacity <= 0)
		return "";
	if (!strcmp(failure->reason, "too_large"))
		return text("; %s's %s is %s", receiver, space, size_text(failure->capacity));
	if (failure->holder_buffers <= 0)
		return text("; %s of %s's %s of %s is in use", size_text(failure->used), receiver,
			    space, size_text(failure->capacity));

	holder = text("; %lld%% of %s's %s is %s from %s",
		      100 * failure->holder_bytes / failure->capacity, receiver, space,
		      plural(failure->holder_buffers, "call"),
		      process_text(failure->holder_pid, failure->holder_comm));
	if (failure->unfreed_ms < 0)
		return holder;
	return text("%s, behind a buffer that %s has not freed for %s", holder, receiver,
		    duration_text(1000 * failure->unfreed_ms));
}

static const char *sentence(const struct failure *failure)
{
	return text("On %s, %s from %s%s %s: %s%s.", printable(failure->context),
		    describe_kind(failure), process_text(failure->from_pid, failure->from_comm),
		    describe_receiver(failure), describe_outcome(failure),
		    printable(*failure->text ? failure->text : failure->reason),
		    describe_space(failure));
}

static void print_failure(const struct failure *failure)
{
	static bool headed;

	if (options.json) {
		json_object(NULL);
		failure_fields_json(failure);
		json_text("sentence", sentence(failure));
		json_end();
		return;
	}
	if (!headed)
		puts(paint(BOLD, "    AGO  TIMES  WHAT HAPPENED"));
	headed = true;
	printf("%7s %6lld  ", duration_text(1000 * failure->age_ms), failure->count);
	print_folded(SENTENCE_COLUMN, sentence(failure));
}

static int by_seq(const void *left, const void *right)
{
	const struct failure *a = left, *b = right;

	return (a->seq > b->seq) - (a->seq < b->seq);
}

/* Reads the failures of context @chosen that came after @seen, oldest first. */
static void read_failures(struct state *state, long long chosen, long long seen)
{
	struct failure *failure, *kept;
	size_t count = 0;

	state_read(state, "failures");
	kept = state->failures.items;
	for_each_record(failure, &state->failures) {
		if (failure->seq > seen && is_chosen(chosen, failure->context_id))
			kept[count++] = *failure;
	}
	state->failures.count = count;
	if (count)
		qsort(kept, count, sizeof(*kept), by_seq);
}

static void follow(long long chosen)
{
	long long seen = -1, shown = 0;
	const struct failure *failure;
	struct state state;

	for (;;) {
		read_failures(&state, chosen, seen);
		for_each_record(failure, &state.failures) {
			print_failure(failure);
			seen = failure->seq;
			if (++shown == options.count)
				break;
		}
		state_free(&state);
		text_release();
		if (fflush(stdout) || failure)
			return;
		sleep_ms(FOLLOW_PAUSE_MS);
	}
}

static void print_recent(long long chosen)
{
	const struct failure *failure;
	struct state state;
	long long left;

	read_failures(&state, chosen, -1);
	left = state.failures.count;
	if (options.json)
		json_array(NULL);
	else if (!left)
		puts("No call has failed.");
	for_each_record(failure, &state.failures) {
		if (!options.count || left-- <= options.count)
			print_failure(failure);
	}
	if (options.json)
		json_end();
	state_free(&state);
}

enum status run_failures(char **arguments)
{
	long long chosen = -1;
	struct state state;

	if (options.device) {
		state_read(&state, "snapshot");
		chosen = chosen_context(&state);
		state_free(&state);
	}
	if (options.follow)
		follow(chosen);
	else
		print_recent(chosen);
	return STATUS_OK;
}
