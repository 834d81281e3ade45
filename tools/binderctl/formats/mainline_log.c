// SPDX-License-Identifier: MIT
/* Mainline's failed_transaction_log. It has no reasons, so we tell them from its numbers. */
#include <errno.h>
#include <stdbool.h>
#include <stdint.h>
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

#define ANY	-1

enum target {
	TO_ANY,
	TO_MANAGER,		/* handle 0, with no node behind it */
	TO_NO_NODE,		/* another handle, with no node behind it */
	TO_CALLER,		/* it is a reply */
};

/* The first that fits counts. Where several of our reasons fit, it is "unknown". */
static const struct guess {
	uint32_t result;
	int error;
	enum target target;
	const char *reason, *text;
} guesses[] = {
	{ BR_DEAD_REPLY, ANY, TO_MANAGER, "no_manager", "there is no context manager" },
	{ BR_DEAD_REPLY, ESRCH, TO_ANY, "target_unmapped", "the receiver has no buffer mapped" },
	{ BR_DEAD_REPLY, ANY, TO_CALLER, "caller_dead", "the caller went away before the reply" },
	{ BR_DEAD_REPLY, ANY, TO_ANY, "target_dead", "the object's process has died" },
	{ BR_FROZEN_REPLY, ANY, TO_ANY, "target_frozen", "the receiver is frozen" },
	{ BR_TRANSACTION_PENDING_FROZEN, ANY, TO_ANY, "held_frozen",
	  "it waits for the frozen receiver to thaw" },
	{ BR_FAILED_REPLY, ENOSPC, TO_ANY, "no_space", "the receiver's buffer has no room for it" },
	{ BR_FAILED_REPLY, ENOMEM, TO_ANY, "no_memory", "the kernel is out of memory" },
	{ BR_FAILED_REPLY, EFAULT, TO_ANY, "bad_address", "the sender's memory could not be read" },
	{ BR_FAILED_REPLY, EBADF, TO_ANY, "bad_fd", "the sender has no such fd" },
	{ BR_FAILED_REPLY, EOPNOTSUPP, TO_ANY, "no_label",
	  "the receiver asks for a security label, and the kernel has none" },
	{ BR_FAILED_REPLY, EINVAL, TO_NO_NODE, "bad_handle", "the sender has no such handle" },
	{ BR_FAILED_REPLY, EINVAL, TO_ANY, "unknown",
	  "it is malformed, or the receiver asks for a security label and the kernel has none" },
	{ BR_FAILED_REPLY, EPERM, TO_ANY, "unknown",
	  "the receiver does not accept fds, or the security module forbids it" },
	{ BR_FAILED_REPLY, EPROTO, TO_ANY, "unknown", "the thread called or replied out of turn" },
};

static const struct guess no_guess = { .reason = "unknown", .text = "the log has no cause" };

static const struct guess *find_guess(long long result, long long error, enum target target)
{
	for (size_t i = 0; i < ARRAY_SIZE(guesses); i++) {
		const struct guess *guess = &guesses[i];

		if (guess->result == result &&
		    (guess->error == ANY || guess->error == error) &&
		    (guess->target == TO_ANY || guess->target == target))
			return guess;
	}
	return &no_guess;
}

static const char *result_name(long long result)
{
	switch (result) {
	case BR_DEAD_REPLY:
		return "BR_DEAD_REPLY";
	case BR_FAILED_REPLY:
		return "BR_FAILED_REPLY";
	case BR_FROZEN_REPLY:
		return "BR_FROZEN_REPLY";
	case BR_TRANSACTION_PENDING_FROZEN:
		return "BR_TRANSACTION_PENDING_FROZEN";
	default:
		return "none";
	}
}

/* Moves @at past the id and the kind of an entry. Returns KIND_OTHER if there is none. */
static enum kind parse_head(const char **at, long long *id)
{
	static const struct {
		const char *pattern;
		enum kind kind;
	} heads[] = {
		{ "%d: call", KIND_SYNC },
		{ "%d: async", KIND_ONEWAY },
		{ "%d: reply", KIND_REPLY },
	};
	const char *digits = *at + strspn(*at, BLANKS);
	struct captures got;

	/* The end of a wrapped line's last number is not the start of the next one's id. */
	if (digits[strspn(digits, "0123456789")] != ':')
		return KIND_OTHER;
	for (size_t i = 0; i < ARRAY_SIZE(heads); i++) {
		if (match(at, heads[i].pattern, &got)) {
			*id = got.numbers[0];
			return heads[i].kind;
		}
	}
	return KIND_OTHER;
}

enum column {
	FROM_PID, FROM_TID, TO_PID, TO_TID, NODE, HANDLE, DATA_SIZE, OFFSETS_SIZE, RESULT, ERROR,
};

#define ENTRY	"from %d:%d to %d:%d context %s node %d handle %d size %d:%d ret %d/%d l="

static void add_failure(struct state *state, long long id, enum kind kind,
			const struct captures *entry)
{
	struct failure *failure = state_add(state, &state->failures, sizeof(*failure));
	const long long *number = entry->numbers;
	const struct guess *guess;
	enum target target = TO_ANY;

	if (kind == KIND_REPLY)
		target = TO_CALLER;
	else if (!number[NODE])
		target = number[HANDLE] ? TO_NO_NODE : TO_MANAGER;
	guess = find_guess(number[RESULT], llabs(number[ERROR]), target);
	*failure = (struct failure) {
		.seq = id, .id = id, .count = 1, .kind = kind, .kind_word = kind_words[kind],
		.operation = OPERATION_UNSAID, .operation_word = "",
		.reason = parse_term(reason_words, guess->reason), .reason_word = guess->reason,
		.text = guess->text,
		.result = result_name(number[RESULT]), .error = llabs(number[ERROR]),
		.context = state_keep(state, entry->word),
		.context_id = mainline_context(state, entry->word),
		.from_pid = number[FROM_PID], .from_tid = number[FROM_TID],
		.to_pid = number[TO_PID], .handle = number[HANDLE],
		.size = number[DATA_SIZE] + number[OFFSETS_SIZE],
		.age_ms = UNKNOWN, .code = UNKNOWN, .unfreed_ms = UNKNOWN,
		.from_comm = "", .to_comm = "", .holder_comm = "",
		.holder_kind = KIND_UNSAID, .holder_kind_word = "",
	};
}

/*
 * A bug report also has transaction_log, in the same format. So entries that did not fail are
 * skipped, and so is an id that was seen before.
 */
bool parse_mainline_log(struct state *state, struct input *input)
{
	const char *title = strstr(input->text, MAINLINE_LOG_TITLE), *at;
	struct name_set ids = { 0 };
	bool found = title;

	for (const char *line = input->text; line; line = next_line(at)) {
		struct captures entry;
		enum kind kind;
		long long id;

		at = line;
		kind = parse_head(&at, &id);
		if (kind == KIND_OTHER)
			continue;
		found = true;
		if (!match(&at, ENTRY, &entry))
			input_loss(input, line, "this entry is cut short");
		else if (entry.numbers[RESULT] && is_new_number(&ids, id))
			add_failure(state, id, kind, &entry);
	}
	if (title)
		check_saved_end(input, title);
	name_set_free(&ids);
	return found;
}
