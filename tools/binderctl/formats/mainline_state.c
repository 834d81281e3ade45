// SPDX-License-Identifier: MIT
/* The files in which mainline's two drivers list processes, as far as they show who waits. */
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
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

/* A bug report has several of these. The first here tells most. */
enum listing {
	LISTING_STATE,
	LISTING_TRANSACTIONS,	/* leaves out what is in no call */
	LISTING_PROC,		/* one process, under a title for each of its opens */
	LISTING_UNTITLED,
};

static const char *const titles[] = {
	[LISTING_STATE]		= MAINLINE_STATE_TITLE,
	[LISTING_TRANSACTIONS]	= "binder transactions:",
	[LISTING_PROC]		= "binder proc state:",
};

/* A call as its sender's thread lists it. */
struct sent {
	struct call call;
	long long to_pid, context;
	bool is_missing;	/* the text lacks its receiver, or may have lost that part */
};

struct parser {
	struct state *state;
	struct input *input;
	enum listing listing;
	struct proc *proc;
	struct thread *thread;	/* NULL once the proc's other lines have begun */
	size_t thread_indent;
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
		.may_have_more_threads = parser->listing == LISTING_TRANSACTIONS,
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

/* The Rust driver names no receiving thread, and only a reply has no node. */
static bool parse_rust_call(const char *at, struct call *call, long long *to_pid)
{
	struct captures got;
	long long *number = got.numbers;

	if (!match(&at, "%d: from %d:%d to %d code %x flags %x elapsed %d ms", &got))
		return false;
	*call = (struct call) {
		.id = number[0], .from_pid = number[1], .from_tid = number[2], .to_tid = UNKNOWN,
		.code = number[4], .kind = number[5] & TF_ONE_WAY ? KIND_ONEWAY : KIND_SYNC,
		.age_ms = number[6] < 0 ? UNKNOWN : number[6], .id_is_in_order = true,
	};
	*to_pid = number[3];
	if (match(&at, "node %d", &got))
		call->node = number[0];
	else
		call->kind = KIND_REPLY;
	return looks_like(at, "size %d:");
}

/* Reads what follows "transaction". Returns false if that is not all there. */
static bool parse_call(const char *at, struct call *call, long long *to_pid)
{
	struct captures got;
	long long *number = got.numbers, flags;
	bool says_async, is_reply;

	if (looks_like(at, "%d: from"))
		return parse_rust_call(at, call, to_pid);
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
		*parser->above = (struct sent) { *call, to_pid, parser->proc->context };
	} else if (parser->above) {
		parser->above->call.parent = call->id;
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
	if (state == CALL_ASSIGNED || (state == CALL_SERVING && parser->thread))
		call.to_tid = parser->thread->tid;
	else if (call.to_tid == UNKNOWN)
		call.to_tid = 0;
	added = state_add(parser->state, &parser->proc->calls, sizeof(call));
	*added = call;
}

static size_t indent_of(const struct parser *parser, const char *line)
{
	const char *start = line;

	while (start > parser->input->text && start[-1] == ' ')
		start--;
	return line - start;
}

/* In the Rust driver's "transactions", only the indent ends the last thread's list. */
static bool is_for_thread(const struct parser *parser, const char *line)
{
	if (parser->listing == LISTING_TRANSACTIONS &&
	    looks_like(line, "pending transaction %d: from"))
		return parser->thread && indent_of(parser, line) > parser->thread_indent;
	return parser->thread;
}

/* Nodes and refs serve to find the names of services, so a copy has no use for them. */
static void add_node(struct parser *parser, long long id, const char *rest)
{
	struct node *node;

	if (!parser->input->live)
		return;
	node = add_record(&parser->proc->nodes, sizeof(*node));
	node->id = id;
	/* The driver itself holds a manager's node, even while nobody has handle 0. */
	if (memmem(rest, strcspn(rest, "\n"), " lw 1 ", strlen(" lw 1 ")))
		parser->proc->manager_node = id;
}

static void add_ref(struct parser *parser, long long handle, long long node)
{
	struct ref *ref;

	if (!parser->input->live)
		return;
	ref = add_record(&parser->proc->refs, sizeof(*ref));
	*ref = (struct ref) { .handle = handle, .node = node };
}

/* The Rust driver ends no line after a ref. Returns where the next item starts. */
static const char *parse_ref(struct parser *parser, const char *at, long long handle)
{
	bool is_dead = looks_like(at, "dead");
	struct captures got;

	parser->thread = NULL;
	if (!match(&at, is_dead ? "dead node %d s %d w %d" : "node %d s %d w %d", &got))
		return next_line(at);
	if (!handle && !is_dead)
		index_add(&parser->managers, KEY(got.numbers[0]), at);
	add_ref(parser, handle, got.numbers[0]);
	at += strspn(at, BLANKS);
	return *at ? at : NULL;
}

/* Returns where the next item starts, or NULL. */
static const char *parse_line(struct parser *parser, const char *line)
{
	const char *at = line;
	struct captures got;

	if (match(&at, "proc %d context", &got)) {
		add_proc(parser, got.numbers[0], at);
	} else if (!parser->proc) {
		return next_line(line);
	} else if (match(&at, "ref %d: desc %d", &got)) {
		return parse_ref(parser, at, got.numbers[1]);
	} else if (match(&at, "node %d: u", &got)) {
		index_add(&parser->nodes, KEY(got.numbers[0]), at);
		add_node(parser, got.numbers[0], at);
		parser->thread = NULL;
	} else if (match(&at, "buffer %d:", &got)) {
		parser->thread = NULL;
	} else if (match(&at, "thread %d: l %c%c", &got)) {
		add_thread(parser, got.numbers[0], got.numbers[1] << 4 | got.numbers[2]);
		parser->thread_indent = indent_of(parser, line);
	} else if (match(&at, "outgoing transaction", &got)) {
		add_outgoing(parser, at);
	} else if (match(&at, "incoming transaction", &got)) {
		add_call(parser, at, CALL_SERVING);
	} else if (match(&at, "pending async transaction", &got)) {
		add_call(parser, at, CALL_HELD);
	} else if (match(&at, "pending transaction", &got)) {
		add_call(parser, at, is_for_thread(parser, line) ? CALL_ASSIGNED : CALL_QUEUED);
	}
	return next_line(line);
}

/*
 * Gives each call its parent. Returns false if a call is missing whose receiver is
 * absent or last. Any other call that is missing ended while the file was read.
 */
static bool link_calls(struct parser *parser)
{
	struct index calls = { 0 }, whole = { 0 };
	const struct proc *proc;
	bool complete = true;
	struct call *call;
	struct sent *sent;

	for_each_record(proc, &parser->state->procs) {
		if (proc != parser->proc)
			index_add(&whole, KEY(proc->pid), proc);
		for_each_record(call, &proc->calls)
			index_add(&calls, KEY(call->id), call);
	}
	index_sort(&calls);
	index_sort(&whole);
	for_each_record(sent, &parser->sent) {
		call = index_find(&calls, KEY(sent->call.id));
		if (call)
			call->parent = sent->call.parent;
		sent->is_missing = !call && sent->to_pid && !index_find(&whole, KEY(sent->to_pid));
		if (sent->is_missing)
			complete = false;
	}
	index_free(&calls);
	index_free(&whole);
	return complete;
}

/* The sender's line is enough to show who waits for whom. Each such call gets its own proc. */
static void add_missing_call(struct state *state, const struct sent *sent)
{
	struct proc *proc = state_add(state, &state->procs, sizeof(*proc));
	struct call *call = state_add(state, &proc->calls, sizeof(*call));

	proc->id = state->procs.count;
	proc->context = sent->context;
	proc->pid = sent->to_pid;
	proc->comm = "";
	proc->may_have_more_threads = true;
	*call = sent->call;
	if (call->to_tid == UNKNOWN) {
		call->to_tid = 0;
		call->state_word = "unknown";
	} else {
		call->state = call->to_tid ? CALL_SERVING : CALL_QUEUED;
		call->state_word = call_state_words[call->state];
	}
}

static void add_missing_calls(struct parser *parser)
{
	const struct sent *sent;

	for_each_record(sent, &parser->sent) {
		if (sent->is_missing)
			add_missing_call(parser->state, sent);
	}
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

static void mark_managers(struct parser *parser)
{
	const struct node *node;
	struct proc *proc;

	index_sort(&parser->managers);
	for_each_record(proc, &parser->state->procs) {
		for_each_record(node, &proc->nodes) {
			if (index_first(&parser->managers, KEY(node->id)))
				proc->manager_node = node->id;
		}
	}
}

static bool is_title(const char *line)
{
	for (size_t i = 0; i < ARRAY_SIZE(titles); i++) {
		if (looks_like(line, titles[i]))
			return true;
	}
	return looks_like(line, "binder stats:") || looks_like(line, MAINLINE_LOG_TITLE);
}

/* Sets the kind of listing too. One with no title may be a state that has lost its start. */
static const char *find_start(struct parser *parser)
{
	const char *contents = parser->input->text, *line;

	parser->listing = LISTING_STATE;
	line = strstr(contents, titles[LISTING_STATE]);
	if (line)
		return line;
	for (line = contents; line && !is_title(line); line = next_line(line)) {
		if (looks_like(line, "proc %d context")) {
			input_loss(parser->input, line,
				   "the start of the state is missing above this line");
			parser->listing = LISTING_UNTITLED;
			return line;
		}
	}
	for (parser->listing++; parser->listing < LISTING_UNTITLED; parser->listing++) {
		line = strstr(contents, titles[parser->listing]);
		if (line)
			return line;
	}
	return NULL;
}

static bool ends_listing(const struct parser *parser, const char *line)
{
	if (parser->listing == LISTING_UNTITLED || !looks_like(line, titles[parser->listing]))
		return is_title(line);
	if (parser->listing == LISTING_PROC)
		return false;
	input_note(parser->input, line, "another copy starts here; only the first is read");
	return true;
}

bool parse_mainline_state(struct state *state, struct input *input)
{
	struct parser parser = { state, input };
	const char *start = find_start(&parser), *line = start, *last;
	bool is_whole;

	if (!start)
		return false;
	do {
		last = line;
		line = parse_line(&parser, line);
	} while (line && !ends_listing(&parser, line));

	is_whole = link_calls(&parser) && has_managers(&parser);
	if (!is_whole && !input->live && parser.listing != LISTING_PROC)
		input_loss(input, last,
			   "the state is cut off here; it names a process that it lacks");
	else
		check_saved_end(input, start);
	if (!input->live || parser.listing == LISTING_PROC)
		add_missing_calls(&parser);
	mark_managers(&parser);
	state->is_partial = parser.listing != LISTING_STATE;
	free(parser.sent.items);
	index_free(&parser.nodes);
	index_free(&parser.managers);
	return true;
}
