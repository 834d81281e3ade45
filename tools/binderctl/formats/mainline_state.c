// SPDX-License-Identifier: MIT
/* Mainline's file "state", as far as it shows who waits for whom. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/records.h"
#include "formats/mainline.h"
#include "pasted/input.h"
#include "pasted/pattern.h"
#include "state/state.h"
#include "state/terms.h"
#include "uapi/binder.h"

enum looper_bits {
	LOOPER_JOINED	= 0x03,
	LOOPER_EXITED	= 0x04,
	LOOPER_WAITING	= 0x10,
	LOOPER_POLLS	= 0x20,
};

/* A call as its sender's thread lists it. */
struct sent {
	long long id, to_pid, parent;
};

struct parser {
	struct state *state;
	struct input *input;
	struct proc *proc;
	struct thread *thread;	/* NULL once the proc's other lines have begun */
	bool has_stack;		/* a call that @thread makes or serves has been listed */
	struct sent *above;	/* the line before, if it was a call that @thread makes */
	struct records sent;
	struct index nodes, managers;	/* all nodes, and those behind a handle 0 */
};

static void add_proc(struct parser *parser, long long pid, const char *name)
{
	struct state *state = parser->state;
	char copy[MAX_CAPTURED + 1];
	size_t length;

	name += strspn(name, BLANKS);
	length = strcspn(name, "\n");
	while (length && name[length - 1] == ' ')
		length--;
	snprintf(copy, sizeof(copy), "%.*s", (int)length, name);

	parser->proc = state_add(state, &state->procs, sizeof(*parser->proc));
	*parser->proc = (struct proc) {
		.id = state->procs.count,
		.context = mainline_context(state, copy),
		.pid = pid,
		.comm = "",
	};
	parser->thread = NULL;
}

static void add_thread(struct parser *parser, long long tid, long long looper)
{
	parser->thread = state_add(parser->state, &parser->proc->threads, sizeof(*parser->thread));
	*parser->thread = (struct thread) {
		.tid = tid,
		.looper = (looper & LOOPER_JOINED) && !(looper & LOOPER_EXITED),
		.polls = !!(looper & LOOPER_POLLS),
		.state = looper & LOOPER_WAITING ? THREAD_IDLE : THREAD_OUTSIDE,
	};
	parser->has_stack = false;
	parser->above = NULL;
}

/* Reads what follows "transaction". Returns false if that is not all there. */
static bool parse_call(const char *at, struct call *call, long long *to_pid)
{
	struct captures got;
	long long *number = got.numbers, flags;
	bool says_async, is_reply;

	if (!match(&at, "%d: %s from %d:%d to %d:%d code %x flags %x pri %d", &got))
		return false;
	*call = (struct call) {
		.id = number[0], .from_pid = number[1], .from_tid = number[2], .to_tid = number[4],
		.code = number[5], .age_ms = UNKNOWN,
	};
	*to_pid = number[3];
	flags = number[6];

	/* Android's kernels give a policy too. So does our driver, whose ids are in no order. */
	call->id_is_in_order = !match(&at, ":%d", &got);
	/* Newer kernels write "aN rN", for async and reply. A lone "rN" is "needs a reply". */
	says_async = match(&at, "a%c", &got);
	if (!match(&at, "r%c", &got))
		return false;
	is_reply = says_async ? number[0] : !number[0] && !(flags & TF_ONE_WAY);
	if (is_reply)
		call->kind = KIND_REPLY;
	else
		call->kind = flags & TF_ONE_WAY ? KIND_ONEWAY : KIND_SYNC;

	if (match(&at, "elapsed %d ms", &got) && number[0] >= 0)
		call->age_ms = number[0];
	if (match(&at, "node %d size %d:", &got)) {
		call->node = number[0];
		return true;
	}
	return looks_like(at, "size %d:") || looks_like(at, "buffer free") ||
	       strchr("\n", at[strspn(at, " ")]);
}

/* A thread lists its calls from the innermost out. */
static void add_to_stack(struct parser *parser, const struct call *call, long long to_pid,
			 bool outgoing)
{
	if (!parser->has_stack)
		parser->thread->state = outgoing ? THREAD_WAITING : THREAD_SERVING;
	parser->has_stack = true;
	if (outgoing) {
		parser->above = state_add(parser->state, &parser->sent, sizeof(struct sent));
		*parser->above = (struct sent) { call->id, to_pid };
	} else if (parser->above) {
		parser->above->parent = call->id;
		parser->above = NULL;
	}
}

/* Warns if it returns false. */
static bool read_call(struct parser *parser, const char *at, struct call *call, long long *to_pid)
{
	if (parse_call(at, call, to_pid))
		return true;
	input_loss(parser->input, at, "this transaction is cut short");
	return false;
}

/* The call itself is added where its receiver lists it. */
static void add_outgoing(struct parser *parser, const char *at)
{
	struct call call;
	long long to_pid;

	if (read_call(parser, at, &call, &to_pid) && parser->thread)
		add_to_stack(parser, &call, to_pid, true);
}

static void add_call(struct parser *parser, const char *at, enum call_state state)
{
	struct call call, *added;
	long long to_pid;

	if (!read_call(parser, at, &call, &to_pid))
		return;
	if (state == CALL_SERVING && parser->thread)
		add_to_stack(parser, &call, to_pid, false);
	call.state = state;
	call.state_word = call_state_words[state];
	if (state == CALL_ASSIGNED)
		call.to_tid = parser->thread->tid;
	added = state_add(parser->state, &parser->proc->calls, sizeof(call));
	*added = call;
}

static void parse_line(struct parser *parser, const char *at)
{
	struct captures got;

	if (match(&at, "proc %d context", &got)) {
		add_proc(parser, got.numbers[0], at);
	} else if (!parser->proc) {
		return;
	} else if (match(&at, "ref %d: desc %d", &got)) {
		if (!got.numbers[1] && match(&at, "node %d s", &got))
			index_add(&parser->managers, KEY(got.numbers[0]), at);
		parser->thread = NULL;
	} else if (match(&at, "node %d: u", &got)) {
		index_add(&parser->nodes, KEY(got.numbers[0]), at);
		parser->thread = NULL;
	} else if (match(&at, "buffer %d:", &got)) {
		parser->thread = NULL;
	} else if (match(&at, "thread %d: l %c%c", &got)) {
		add_thread(parser, got.numbers[0], got.numbers[1] << 4 | got.numbers[2]);
	} else if (match(&at, "outgoing transaction", &got)) {
		add_outgoing(parser, at);
	} else if (match(&at, "incoming transaction", &got)) {
		add_call(parser, at, CALL_SERVING);
	} else if (match(&at, "pending async transaction", &got)) {
		add_call(parser, at, CALL_HELD);
	} else if (match(&at, "pending transaction", &got)) {
		add_call(parser, at, parser->thread ? CALL_ASSIGNED : CALL_QUEUED);
	}
}

/*
 * Gives each call its parent. Returns false if a call is missing whose receiver is
 * absent or last. Any other call that is missing ended while the file was read.
 */
static bool link_calls(struct parser *parser)
{
	struct index calls = { 0 }, whole = { 0 };
	const struct sent *sent;
	const struct proc *proc;
	bool complete = true;
	struct call *call;

	for_each_record(proc, &parser->state->procs) {
		if (proc != parser->proc)
			index_add(&whole, KEY(proc->pid), proc);
		for_each_record(call, &proc->calls)
			index_add(&calls, KEY(call->id), call);
	}
	index_sort(&calls);
	index_sort(&whole);
	for_each_record(sent, &parser->sent) {
		call = index_find(&calls, KEY(sent->id));
		if (call)
			call->parent = sent->parent;
		else if (sent->to_pid && !index_find(&whole, KEY(sent->to_pid)))
			complete = false;
	}
	index_free(&calls);
	index_free(&whole);
	return complete;
}

/* Mainline lists the oldest process last. That is as a rule a manager, so a cut loses its node. */
static bool has_managers(struct parser *parser)
{
	const struct index_entry *manager;

	index_sort(&parser->nodes);
	for_each_record(manager, &parser->managers.entries) {
		if (!index_find(&parser->nodes, manager->key))
			return false;
	}
	return true;
}

/* Mainline's other files list processes too, and a bug report has them all. */
static bool is_other_title(const char *line)
{
	return looks_like(line, "binder stats:") || looks_like(line, "binder transactions:") ||
	       looks_like(line, "binder proc state:") || looks_like(line, MAINLINE_LOG_TITLE);
}

static const char *find_start(struct input *input)
{
	const char *line = strstr(input->text, MAINLINE_STATE_TITLE);

	if (line)
		return line;
	for (line = input->text; line && !is_other_title(line); line = next_line(line)) {
		if (looks_like(line, "proc %d context")) {
			input_loss(input, line,
				   "the start of the state is missing above this line");
			return line;
		}
	}
	return NULL;
}

bool parse_mainline_state(struct state *state, struct input *input)
{
	struct parser parser = { state, input };
	const char *start = find_start(input), *line, *last = start;

	if (!start)
		return false;
	for (line = start; line && !is_other_title(line); line = next_line(line)) {
		if (line != start && looks_like(line, MAINLINE_STATE_TITLE)) {
			input_note(input, line, "another copy starts here; only the first is read");
			break;
		}
		parse_line(&parser, line);
		last = line;
	}
	if ((!link_calls(&parser) || !has_managers(&parser)) && !input->live)
		input_loss(input, last,
			   "the state is cut off here; it names a process that it lacks");
	else
		check_saved_end(input, start);
	free(parser.sent.items);
	index_free(&parser.nodes);
	index_free(&parser.managers);
	return true;
}
