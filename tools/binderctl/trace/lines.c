// SPDX-License-Identifier: MIT
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/describe.h"
#include "base/memory.h"
#include "base/terminal.h"
#include "base/text.h"
#include "trace/lines.h"

#define MAX_HOLD_US	1000000
#define MAX_HELD_LINES	16384
#define MAX_HELD_BYTES	(16 << 20)

/* Its parts are printable, and any may be "". */
struct line {
	uint64_t time_ns;
	char *call;
	char *outcome;		/* NULL until that is known */
	char *ends;
};

struct lines {
	struct line held[MAX_HELD_LINES];
	uint64_t first, next;	/* count all lines, since the start */
	size_t held_bytes;
	uint64_t start_ns;
};

struct lines *lines_new(void)
{
	return checked(calloc(1, sizeof(struct lines)));
}

static struct line *line_at(struct lines *lines, uint64_t place)
{
	return &lines->held[place % MAX_HELD_LINES];
}

static char *hold(struct lines *lines, const char *part)
{
	lines->held_bytes += strlen(part);
	return copy_of(part);
}

static void print_held(struct lines *lines, char *part)
{
	if (*part)
		printf("  %s", part);
	lines->held_bytes -= strlen(part);
	free(part);
}

static void print_first(struct lines *lines)
{
	struct line *line = line_at(lines, lines->first++);

	printf("%8.3f", time_between(lines->start_ns, line->time_ns) / 1e6);
	print_held(lines, line->call);
	print_held(lines, line->outcome ?: hold(lines, paint(YELLOW, "no answer yet")));
	print_held(lines, line->ends);
	putchar('\n');
}

void lines_print(struct lines *lines, uint64_t now_ns)
{
	while (lines->first < lines->next) {
		const struct line *line = line_at(lines, lines->first);

		if (!line->outcome && time_between(line->time_ns, now_ns) < MAX_HOLD_US &&
		    lines->next - lines->first < MAX_HELD_LINES &&
		    lines->held_bytes < MAX_HELD_BYTES)
			return;
		print_first(lines);
	}
}

void lines_finish(struct lines *lines)
{
	while (lines->first < lines->next)
		print_first(lines);
	free(lines);
}

static uint64_t add_line(struct lines *lines, uint64_t time_ns, const char *call,
			 const char *outcome, const char *ends)
{
	lines_print(lines, time_ns);
	if (!lines->next)
		lines->start_ns = time_ns;
	*line_at(lines, lines->next) = (struct line) {
		.time_ns = time_ns,
		.call = hold(lines, call),
		.outcome = outcome ? hold(lines, outcome) : NULL,
		.ends = hold(lines, ends),
	};
	return lines->next++;
}

static const char *name_text(const char *name)
{
	return *name ? printable(name) : "?";
}

static const char *party_pids(struct party party)
{
	return party.pid ? pids_text(party.pid, party.inner_pid) : "?";
}

/* The caller is on the left, whichever way the @arrow points. */
static uint64_t add_event(struct lines *lines, const struct event *event, const char *arrow,
			  const char *method, const char *outcome)
{
	struct party caller = is_reply(event) ? event_receiver(event) : event_sender(event);
	struct party server = is_reply(event) ? event_sender(event) : event_receiver(event);
	const char *place = event_place(event), *call, *ends;

	call = text("%s %s %s  %s", name_text(caller.name), arrow, name_text(event_target(event)),
		    method);
	ends = text("[%s%s%s %s %s]", printable(place), *place ? " " : "", party_pids(caller),
		    arrow, party_pids(server));
	return add_line(lines, event->record.time_ns, call, outcome, ends);
}

uint64_t lines_add_call(struct lines *lines, const struct event *event,
			const struct meaning *meaning)
{
	bool oneway = event->record.kind == BINDER_CAPTURE_ONEWAY;

	return add_event(lines, event, "->", call_text(event, meaning), oneway ? "oneway" : NULL);
}

static const char *timed_outcome(const struct event *event, const struct meaning *meaning)
{
	const char *outcome = outcome_text(event, meaning);

	if (is_failure(event) || is_refusal(meaning))
		outcome = paint(RED, outcome);
	if (meaning->elapsed_us < 0)
		return outcome;
	return text("%s%s%s", outcome, *outcome ? "  " : "", duration_text(meaning->elapsed_us));
}

void lines_add_outcome(struct lines *lines, const struct event *event,
		       const struct meaning *meaning, const struct open_call *call)
{
	const char *outcome = timed_outcome(event, meaning), *method = "a reply";

	lines_print(lines, event->record.time_ns);
	if (call && call->place >= lines->first && !line_at(lines, call->place)->outcome) {
		line_at(lines, call->place)->outcome = hold(lines, outcome);
		return;
	}
	if (!call && !is_reply(event)) {
		add_event(lines, event, "->", call_text(event, meaning), outcome);
		return;
	}
	if (has_code(event))
		method = method_text(meaning->interface, meaning->method_name, event->record.code);
	add_event(lines, event, "<-", method, outcome);
}

void lines_add_loss(struct lines *lines, uint64_t time_ns, uint64_t count)
{
	add_line(lines, time_ns, paint(RED, text("lost %s", plural(count, "record"))), "", "");
}
