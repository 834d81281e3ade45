// SPDX-License-Identifier: MIT
#include <stddef.h>
#include <string.h>

#include "state/terms.h"

const char *const kind_words[] = {
	[KIND_UNSAID] = "",
	[KIND_SYNC] = "sync",
	[KIND_ONEWAY] = "oneway",
	[KIND_REPLY] = "reply",
	[KIND_COMMAND] = "command",
	NULL
};

const char *const call_state_words[] = {
	[CALL_QUEUED] = "queued",
	[CALL_ASSIGNED] = "assigned",
	[CALL_HELD] = "held",
	[CALL_SERVING] = "serving",
	NULL
};

const char *const thread_state_words[] = {
	[THREAD_IDLE] = "idle",
	[THREAD_OUTSIDE] = "outside",
	[THREAD_WAITING] = "waiting",
	[THREAD_SERVING] = "serving",
	NULL
};

const char *const operation_words[] = {
	[OPERATION_UNSAID] = "",
	[OPERATION_IOCTL] = "ioctl",
	[OPERATION_MMAP] = "mmap",
	[OPERATION_OPEN] = "open",
	[OPERATION_POLL] = "poll",
	NULL
};

const char *const reason_words[] = {
	[REASON_TOO_LARGE] = "too_large",
	[REASON_NO_SPACE] = "no_space",
	[REASON_NO_ONEWAY_SPACE] = "no_oneway_space",
	[REASON_ONEWAY_SPAM] = "oneway_spam",
	[REASON_HELD_FROZEN] = "held_frozen",
	[REASON_MANAGER_EXISTS] = "manager_exists",
	[REASON_NO_MEMORY] = "no_memory",
	[REASON_TOO_MANY_BUFFERS] = "too_many_buffers",
	NULL
};

unsigned int parse_term(const char *const *words, const char *word)
{
	for (unsigned int value = 1; words[value]; value++) {
		if (!strcmp(words[value], word))
			return value;
	}
	return 0;
}
