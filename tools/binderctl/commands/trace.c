// SPDX-License-Identifier: MIT
/* binderctl trace: calls and replies from the tracepoints. */
#include <err.h>
#include <limits.h>
#include <poll.h>
#include <signal.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/signalfd.h>
#include <unistd.h>

#include "base/describe.h"
#include "base/json.h"
#include "base/memory.h"
#include "base/options.h"
#include "base/status.h"
#include "base/terminal.h"
#include "base/text.h"
#include "cli/command.h"
#include "host/files.h"
#include "host/processes.h"
#include "host/tracing.h"
#include "uapi/binder.h"

/* A line starts with the thread's name, padded to this. It may hold a newline. */
#define NAME_WIDTH	16
#define MAX_PENDING	4096
#define PROCESS_WIDTH	24

struct party {
	long long pid, tid;
	char name[NAME_WIDTH + 1];
};

enum event_type { EVENT_CALL, EVENT_ONEWAY, EVENT_REPLY, EVENT_FAILED };

static const char *const event_words[] = {
	[EVENT_CALL] = "call",
	[EVENT_ONEWAY] = "oneway",
	[EVENT_REPLY] = "reply",
	[EVENT_FAILED] = "failed",
};

struct event {
	enum event_type type;
	long long id, microseconds, code;
	long long latency_us;	/* -1 if the call was not seen */
	struct party from, to;
	const char *reason;	/* of a failure; a temporary string */
};

struct tracer {
	long long pid;		/* show only this process's calls, unless 0 */
	bool proc_matches;	/* /proc has the same pids as the tracepoints */
	long long start_us, shown;
	struct event pending[MAX_PENDING];	/* unanswered calls, oldest first */
	size_t pending_count;
};

/* What follows " @key=" in @fields, or "". */
static const char *field(const char *fields, const char *key)
{
	const char *pattern = text(" %s=", key), *at = strstr(fields, pattern);

	return at ? at + strlen(pattern) : "";
}

static long long number(const char *fields, const char *key)
{
	return strtoll(field(fields, key), NULL, 0);
}

/* A process's name is better than its thread's, but it may have gone already. */
static void name_party(const struct tracer *tracer, struct party *party)
{
	const char *name = NULL;

	if (tracer->proc_matches && party->pid)
		name = read_text(text("/proc/%lld/comm", party->pid));
	if (name)
		snprintf(party->name, sizeof(party->name), "%s", name);
}

/* "NAME-TID (PID) [CPU] FLAGS SECONDS: EVENT: FIELDS". Returns from EVENT on. */
static const char *parse_prefix(const char *line, struct event *event)
{
	const char *rest = line + NAME_WIDTH, *end = strstr(rest, ": "), *time = end;
	const char *group = strchr(rest, '(');
	int padding = strspn(line, " ");

	if (*rest != '-' || !end)
		return NULL;
	snprintf(event->from.name, sizeof(event->from.name), "%.*s", NAME_WIDTH - padding,
		 line + padding);
	event->from.tid = strtoll(rest + 1, NULL, 10);
	event->from.pid = event->from.tid;
	if (group && group < end)
		event->from.pid = strtoll(group + 1, NULL, 10) ?: event->from.tid;
	while (time > rest && time[-1] != ' ')
		time--;
	event->microseconds = strtod(time, NULL) * 1e6 + 0.5;
	return end + strlen(": ");
}

static void remember(struct tracer *tracer, const struct event *call)
{
	if (tracer->pending_count == MAX_PENDING) {
		tracer->pending_count = MAX_PENDING / 2;
		memcpy(tracer->pending, tracer->pending + MAX_PENDING / 2,
		       sizeof(tracer->pending) / 2);
	}
	tracer->pending[tracer->pending_count++] = *call;
}

/*
 * Finds the call that @event ends. A failure has the id of its call. A reply does not, but a
 * thread's calls nest, so it ends the latest call of the thread that it goes to.
 */
static void match_call(struct tracer *tracer, struct event *event, bool by_id)
{
	struct event *end = tracer->pending + tracer->pending_count, *call;

	for (size_t i = tracer->pending_count; i--;) {
		call = &tracer->pending[i];
		if (by_id ? call->id != event->id : call->from.tid != event->to.tid)
			continue;
		event->latency_us = event->microseconds - call->microseconds;
		event->code = call->code;
		if (by_id)
			event->from = call->from;
		event->to = by_id ? call->to : call->from;
		memmove(call, call + 1, (end - call - 1) * sizeof(*call));
		tracer->pending_count--;
		return;
	}
}

static void parse_transaction(struct tracer *tracer, const char *fields, struct event *event)
{
	event->id = number(fields, "transaction");
	event->code = number(fields, "code");
	event->to.pid = number(fields, "dest_proc");
	event->to.tid = number(fields, "dest_thread");
	name_party(tracer, &event->from);
	name_party(tracer, &event->to);
	if (number(fields, "reply")) {
		event->type = EVENT_REPLY;
		match_call(tracer, event, false);
	} else if (number(fields, "flags") & TF_ONE_WAY) {
		event->type = EVENT_ONEWAY;
	} else {
		event->type = EVENT_CALL;
		remember(tracer, event);
	}
}

/* The thread that finds a failure is not always the one that made the call. */
static void parse_failure(struct tracer *tracer, const char *fields, struct event *event)
{
	const char *reason = field(fields, "reason");
	long long tid = number(fields, "from_thread");

	if (tid != event->from.tid)
		event->from = (struct party) { .tid = tid };
	event->type = EVENT_FAILED;
	event->id = number(fields, "transaction");
	event->code = number(fields, "code");
	event->from.pid = number(fields, "from_proc");
	event->to.pid = number(fields, "to_proc");
	event->reason = text("%.*s", (int)strcspn(reason, " "), reason);
	name_party(tracer, &event->from);
	name_party(tracer, &event->to);
	match_call(tracer, event, true);
}

static void event_json(const struct event *event)
{
	json_object(NULL);
	json_text("type", event_words[event->type]);
	json_number("time_us", event->microseconds);
	json_number("id", event->id);
	json_number("from_pid", event->from.pid);
	json_number("from_tid", event->from.tid);
	json_text("from_comm", event->from.name);
	json_number("to_pid", event->to.pid);
	json_text("to_comm", event->to.name);
	json_number("code", event->code);
	if (event->latency_us >= 0)
		json_number("latency_us", event->latency_us);
	if (event->reason)
		json_text("reason", event->reason);
	json_end();
}

static const char *party_cell(const struct party *party)
{
	return padded(party->pid ? process_text(party->pid, party->name) : "-", PROCESS_WIDTH);
}

static void print_event(const struct tracer *tracer, const struct event *event)
{
	const char *result = "";

	if (event->reason)
		result = text("  %s", paint(RED, printable(event->reason)));
	else if (event->latency_us >= 0)
		result = text("  %s", duration_text(event->latency_us));
	printf("%8.3f  %-6s  %s%s%4s%s\n", (event->microseconds - tracer->start_us) / 1e6,
	       event_words[event->type], party_cell(&event->from), party_cell(&event->to),
	       code_text(event->code), result);
}

static void handle_line(struct tracer *tracer, const char *line)
{
	struct event event = { .latency_us = -1 };
	const char *rest = parse_prefix(line, &event) ?: "";

	if (strstr(rest, "binder_transaction: ") == rest)
		parse_transaction(tracer, rest, &event);
	else if (strstr(rest, "binder_transaction_failed: ") == rest)
		parse_failure(tracer, rest, &event);
	else
		return;
	if (tracer->pid && event.from.pid != tracer->pid && event.to.pid != tracer->pid)
		return;

	if (!tracer->shown++)
		tracer->start_us = event.microseconds;
	if (options.json)
		event_json(&event);
	else
		print_event(tracer, &event);
}

static bool has_enough(const struct tracer *tracer)
{
	return options.count && tracer->shown >= options.count;
}

/* Handles the whole lines, and returns how many bytes those were. */
static size_t handle_lines(struct tracer *tracer, char *start, size_t size)
{
	char *line = start, *end;

	while (line < start + size && !has_enough(tracer)) {
		/* An event starts with its name's padding. Other lines are the tracer's notes. */
		size_t skip = *line == ' ' ? NAME_WIDTH : 0, left = start + size - line;

		end = left > skip ? memchr(line + skip, '\n', left - skip) : NULL;
		if (!end)
			break;
		*end = '\0';
		if (skip)
			handle_line(tracer, line);
		else
			warnx("%s", printable(line));
		line = end + 1;
	}
	text_release();
	return line - start;
}

static void read_events(struct tracer *tracer, int events, int signals)
{
	struct pollfd sources[] = { { events, POLLIN }, { signals, POLLIN } };
	char buffer[16384];
	size_t size = 0, used;
	ssize_t got = 0;

	while (!has_enough(tracer) && !fflush(stdout)) {
		/* Kernels differ in when they wake a poller, so we also read every 100 ms. */
		poll(sources, ARRAY_SIZE(sources), got > 0 ? 0 : 100);
		if (sources[1].revents)
			return;
		got = read(events, buffer + size, sizeof(buffer) - size);
		if (got <= 0)
			continue;
		size += got;
		used = handle_lines(tracer, buffer, size);
		size -= used;
		memmove(buffer, buffer + used, size);
	}
}

/* The signals that end a trace arrive through an fd, so that we get to clean up. */
static int catch_signals(void)
{
	sigset_t signals;
	int fd;

	sigemptyset(&signals);
	sigaddset(&signals, SIGINT);
	sigaddset(&signals, SIGTERM);
	sigaddset(&signals, SIGHUP);
	sigaddset(&signals, SIGPIPE);
	sigprocmask(SIG_BLOCK, &signals, NULL);
	fd = signalfd(-1, &signals, SFD_CLOEXEC);
	if (fd < 0)
		err(STATUS_FAILED, "cannot catch signals");
	return fd;
}

static enum status run_trace(char **arguments)
{
	static struct tracer tracer;
	struct tracing tracing;
	int signals;

	if (arguments[0])
		tracer.pid = parse_number(arguments[0], 1, INT_MAX, "the pid");
	tracer.proc_matches = is_in_initial_pid_namespace();
	signals = catch_signals();
	tracing = tracing_start();

	if (!options.json)
		puts(paint(BOLD, text(" SECONDS  EVENT   %s%sCODE  RESULT",
				      padded("FROM", PROCESS_WIDTH), padded("TO", PROCESS_WIDTH))));
	read_events(&tracer, tracing.events, signals);
	tracing_stop(tracing);
	return STATUS_OK;
}

const struct command trace_command = {
	.name = "trace",
	.synopsis = "[PID]",
	.summary = "Show calls and replies as they happen.",
	.letters = "jn",
	.most = 1,
	.run = run_trace,
};
