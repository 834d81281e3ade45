// SPDX-License-Identifier: MIT
/* What mainline's two drivers write to the kernel's log, behind any stamp and among any lines. */
#include <errno.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

#include "base/memory.h"
#include "base/records.h"
#include "formats/mainline.h"
#include "formats/mainline_failure.h"
#include "pasted/input.h"
#include "pasted/pattern.h"
#include "state/state.h"
#include "state/terms.h"
#include "uapi/binder.h"

/* A thread may say what is wrong just before the line that has the failure's numbers. */
static const struct cause {
	const char *pattern, *reason, *text;
} causes[] = {
	{ "got transaction to invalid handle", "bad_handle", "the sender has no such handle" },
	{ "got transaction with invalid handle", "bad_handle", "it carries a handle that is none" },
	{ "got transaction to context manager", "call_to_self", "the manager used handle 0" },
	{ "got transaction with fd", "fds_refused", "the receiver does not accept fds" },
	{ "got reply with fd", "fds_refused", "the caller accepts no fds in its reply" },
	{ "got reply transaction with no", "no_call", "the thread had no call to answer" },
	{ "got new transaction with bad", "call_in_progress", "the thread is in another call" },
	{ "failed to get security context", "no_label",
	  "the receiver asks for a security label, and the kernel has none" },
};

/* Lines that worry people, and are no failed call. Each kind is explained once. */
static const struct {
	const char *pattern, *text;
} remarks[] = {
	{ "undelivered", "'undelivered' means that a process ended with work unread" },
	{ "%d:%d undelivered", "'undelivered' means that a process ended with work unread" },
	{ "%d: undelivered", "'undelivered' means that a process ended with work unread" },
	{ "%d RLIMIT_NICE not set", "'RLIMIT_NICE not set' only keeps a priority from rising" },
	{ "%d callbacks suppressed", "the kernel has left lines out, so counts may be too low" },
};

struct reader {
	struct state *state;
	struct input *input;
	struct name_set failures, remarks;	/* those that we have seen */
	long long seq;

	/* What earlier lines have said of the next failure. */
	const struct cause *cause;
	long long cause_tid, full_pid, ended_pid, ended_call;
};

/* A client that polls fills the log, so repeats are counted. */
static void add_failure(struct reader *reader, struct failure *failure)
{
	struct records *failures = &reader->state->failures;
	struct failure *kept;
	char key[256];
	size_t number;

	snprintf(key, sizeof(key), "%lld %lld %d %lld %lld %lld %s", failure->from_pid,
		 failure->to_pid, failure->kind, failure->code, failure->size, failure->error,
		 failure->text);
	number = name_number(&reader->failures, key);
	if (number > failures->count)
		state_add(reader->state, failures, sizeof(*failure));
	kept = (struct failure *)failures->items + number - 1;
	failure->count += kept->count;
	failure->seq = ++reader->seq;
	failure->context_id = mainline_context(reader->state, "");
	*kept = *failure;
}

/* The Rust driver logs only errors of BR_FAILED_REPLY, by name if the kernel has their names. */
static int error_called(const char *name)
{
	static const struct {
		const char *name;
		int error;
	} errors[] = {
		{ "EBADF", EBADF }, { "EFAULT", EFAULT }, { "EINVAL", EINVAL },
		{ "ENOENT", ENOENT }, { "ENOMEM", ENOMEM }, { "ENOSPC", ENOSPC },
		{ "EOPNOTSUPP", EOPNOTSUPP }, { "EPERM", EPERM }, { "EPROTO", EPROTO },
		{ "ESRCH", ESRCH },
	};

	for (size_t i = 0; i < ARRAY_SIZE(errors); i++) {
		if (!strcmp(name, errors[i].name))
			return errors[i].error;
	}
	return 0;
}

static enum kind parse_kind(const char **at)
{
	struct captures got;

	if (match(at, "call", &got))
		return KIND_SYNC;
	if (match(at, "async", &got))
		return KIND_ONEWAY;
	return match(at, "reply", &got) ? KIND_REPLY : KIND_OTHER;
}

static unsigned int targets_of(const struct failure *failure, long long result)
{
	if (failure->kind == KIND_OTHER)
		return TO_ANY;
	if (failure->kind == KIND_REPLY)
		return TO_CALLER;
	if (failure->to_pid)
		return TO_OBJECT;
	return result == BR_DEAD_REPLY ? TO_MANAGER | TO_NO_NODE : TO_NO_NODE;
}

/* Reads what follows "transaction". Before Linux 5.19 that has no kind, receiver or id. */
static bool parse_transaction(const char *at, struct failure *failure)
{
	long long result = BR_FAILED_REPLY, error;
	struct captures got;

	*failure = blank_failure(parse_kind(&at));
	if (match(&at, "to %d:%d", &got))
		failure->to_pid = got.numbers[0];
	if (match(&at, "failed %d/%d/%d,", &got)) {
		failure->id = got.numbers[0];
		result = got.numbers[1];
		error = got.numbers[2];
	} else if (match(&at, "failed %d/%d,", &got)) {
		result = got.numbers[0];
		error = got.numbers[1];
	} else if (match(&at, "failed Error(%d),", &got)) {
		error = got.numbers[0];
	} else if (match(&at, "failed %s,", &got)) {
		error = error_called(got.word);
	} else {
		return false;
	}
	if (match(&at, "code %d", &got))
		failure->code = got.numbers[0];
	if (!match(&at, "size %d-%e", &got))
		return false;
	failure->size = got.numbers[0] + got.numbers[1];
	set_outcome(failure, result, error, targets_of(failure, result));
	return true;
}

static void read_transaction(struct reader *reader, const char *at, long long pid, long long tid)
{
	struct failure failure;

	if (!parse_transaction(at, &failure)) {
		input_loss(reader->input, at, "this line is cut short");
		return;
	}
	failure.from_pid = pid;
	failure.from_tid = tid;
	if (!failure.to_pid && (failure.error == ENOSPC || failure.error == ESRCH))
		failure.to_pid = reader->full_pid;
	if (reader->cause && reader->cause_tid == tid)
		set_reason(&failure, reader->cause->reason, reader->cause->text);
	reader->cause = NULL;
	reader->full_pid = 0;
	add_failure(reader, &failure);
}

/* Reads what follows "ioctl". A signal, or a read that would block, is no failure. */
static void read_ioctl(struct reader *reader, const char *at, long long pid, long long tid)
{
	bool claims_role = looks_like(at, "4018620d") || looks_like(at, "40046207");
	struct failure failure = blank_failure(KIND_COMMAND);
	struct captures got;
	long long error;

	if (!match(&at, "%s returned -%e", &got)) {
		input_loss(reader->input, at, "this line is cut short");
		return;
	}
	error = got.numbers[0];
	if (error == EINTR || error == EAGAIN)
		return;
	failure.operation = OPERATION_IOCTL;
	failure.operation_word = operation_words[OPERATION_IOCTL];
	failure.from_pid = pid;
	failure.from_tid = tid;
	set_outcome(&failure, 0, error, TO_ANY);
	if (claims_role && error == EBUSY)
		set_reason(&failure, "manager_exists", "the device has a context manager already");
	else if (claims_role && error == EPERM)
		set_reason(&failure, "manager_uid", "the manager's role is kept for another uid");
	else if (error == EINVAL)
		set_reason(&failure, "unknown",
			   "the driver is too old to know it, or its argument is wrong");
	add_failure(reader, &failure);
}

static void read_failed_reply(struct reader *reader, long long id, long long pid, long long tid)
{
	struct failure failure = blank_failure(KIND_SYNC);

	failure.id = id;
	failure.from_pid = pid;
	failure.from_tid = tid;
	if (id == reader->ended_call) {
		failure.to_pid = reader->ended_pid;
		set_outcome(&failure, BR_DEAD_REPLY, 0, TO_ANY);
		set_reason(&failure, "target_died", "the receiver ended before it answered");
	} else {
		set_outcome(&failure, 0, 0, TO_ANY);
		set_reason(&failure, "unknown",
			   "the receiver ended before it answered, or its reply failed");
	}
	add_failure(reader, &failure);
}

/* This and the next return whether they know the line. */
static bool read_threads_line(struct reader *reader, const char *at, long long pid, long long tid)
{
	struct captures got;

	if (match(&at, "transaction", &got)) {
		const char *rest = at;

		if (parse_kind(&rest) == KIND_OTHER && !looks_like(at, "failed"))
			return false;
		read_transaction(reader, at, pid, tid);
		return true;
	}
	if (match(&at, "ioctl", &got)) {
		read_ioctl(reader, at, pid, tid);
		return true;
	}
	for (size_t i = 0; i < ARRAY_SIZE(causes); i++) {
		if (looks_like(at, causes[i].pattern)) {
			reader->cause = &causes[i];
			reader->cause_tid = tid;
		}
	}
	return false;
}

static bool read_line(struct reader *reader, const char *at)
{
	struct captures got;
	const long long *number = got.numbers;

	for (size_t i = 0; i < ARRAY_SIZE(remarks); i++) {
		if (!looks_like(at, remarks[i].pattern))
			continue;
		if (is_new_name(&reader->remarks, remarks[i].text))
			input_note(reader->input, at, remarks[i].text);
		return true;
	}
	if (match(&at, "%d:%d", &got))
		return read_threads_line(reader, at, number[0], number[1]);
	if (match(&at, "send failed reply for transaction %d to %d:%e", &got)) {
		read_failed_reply(reader, number[0], number[1], number[2]);
		return true;
	}
	if (match(&at, "%d: binder_alloc_buf", &got)) {
		reader->full_pid = number[0];
	} else if (match(&at, "release %d:%d transaction %d in", &got)) {
		reader->ended_pid = number[0];
		reader->ended_call = number[2];
	}
	return false;
}

/* A line is marked "binder:", "binder_linux:", "binder_alloc:" or "rust_binder:". */
bool parse_mainline_dmesg(struct state *state, struct input *input)
{
	struct reader reader = { state, input };
	const char *at = input->text;
	struct captures got;
	bool found = false;

	while ((at = strchr(at, 'b'))) {
		if (match(&at, "binder:", &got) || match(&at, "binder_%s:", &got))
			found |= read_line(&reader, at);
		else
			at++;
	}
	name_set_free(&reader.failures);
	name_set_free(&reader.remarks);
	return found;
}
