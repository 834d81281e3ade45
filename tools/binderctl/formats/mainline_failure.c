// SPDX-License-Identifier: MIT
#include <errno.h>
#include <stdint.h>
#include <stdlib.h>

#include "base/memory.h"
#include "formats/mainline_failure.h"
#include "state/state.h"
#include "state/terms.h"
#include "uapi/binder.h"

#define ANY	-1

/* The first that fits counts. Where several of our reasons fit, it is "unknown". */
static const struct guess {
	uint32_t result;
	int error;
	unsigned int targets;
	const char *reason, *text;
} guesses[] = {
	{ BR_DEAD_REPLY, ANY, TO_MANAGER, "no_manager", "there is no context manager" },
	{ BR_DEAD_REPLY, ESRCH, TO_ANY, "target_unmapped", "the receiver has no buffer mapped" },
	{ BR_DEAD_REPLY, ANY, TO_CALLER, "caller_dead", "the caller went away before the reply" },
	{ BR_DEAD_REPLY, ANY, TO_NO_NODE | TO_OBJECT, "target_dead",
	  "the object's process has died" },
	{ BR_DEAD_REPLY, EINVAL, TO_ANY, "unknown",
	  "there is no context manager, or the object's process has died" },
	{ BR_DEAD_REPLY, ANY, TO_ANY, "unknown", "the receiver has died" },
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

static const struct guess *find_guess(long long result, long long error, unsigned int targets)
{
	for (size_t i = 0; i < ARRAY_SIZE(guesses); i++) {
		const struct guess *guess = &guesses[i];

		if (guess->result == result && (guess->error == ANY || guess->error == error) &&
		    !(targets & ~guess->targets))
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

struct failure blank_failure(enum kind kind)
{
	return (struct failure) {
		.count = 1, .kind = kind,
		.kind_word = kind == KIND_OTHER ? "unknown" : kind_words[kind],
		.operation = OPERATION_UNSAID, .operation_word = "", .context = "",
		.handle = UNKNOWN, .age_ms = UNKNOWN, .code = UNKNOWN, .unfreed_ms = UNKNOWN,
		.manager_uid = UNKNOWN, .from_comm = "", .to_comm = "", .holder_comm = "",
		.holder_kind = KIND_UNSAID, .holder_kind_word = "",
	};
}

void set_reason(struct failure *failure, const char *reason, const char *text)
{
	failure->reason = parse_term(reason_words, reason);
	failure->reason_word = reason;
	failure->text = text;
}

void set_outcome(struct failure *failure, long long result, long long error, unsigned int targets)
{
	const struct guess *guess = find_guess(result, llabs(error), targets);

	failure->result = result_name(result);
	failure->error = llabs(error);
	set_reason(failure, guess->reason, guess->text);
}
