/* SPDX-License-Identifier: MIT */
/*
 * The words that a state file has for kinds and states, as enums. A newer driver may
 * have more words; each of those is the enum's OTHER, which is 0.
 */
#ifndef STATE_TERMS_H
#define STATE_TERMS_H

enum kind {
	KIND_OTHER,
	KIND_UNSAID,		/* the record has no such field */
	KIND_SYNC,
	KIND_ONEWAY,
	KIND_REPLY,
	KIND_COMMAND,		/* only of a failure: it was no transaction */
};

enum call_state {
	CALL_OTHER,
	CALL_QUEUED,		/* for any thread of the pool */
	CALL_ASSIGNED,		/* to a thread that has not read it */
	CALL_HELD,		/* behind an earlier oneway call to the same object */
	CALL_SERVING,
};

enum thread_state {
	THREAD_OTHER,
	THREAD_IDLE,
	THREAD_OUTSIDE,		/* not in the driver */
	THREAD_WAITING,		/* for a reply */
	THREAD_SERVING,
};

enum operation {
	OPERATION_OTHER,
	OPERATION_UNSAID,
	OPERATION_IOCTL,
	OPERATION_MMAP,
	OPERATION_OPEN,
	OPERATION_POLL,
};

/* Only the reasons for which we have something to add to the driver's text. */
enum reason {
	REASON_OTHER,
	REASON_TOO_LARGE,
	REASON_NO_SPACE,
	REASON_NO_ONEWAY_SPACE,
	REASON_ONEWAY_SPAM,
	REASON_HELD_FROZEN,
	REASON_MANAGER_EXISTS,
	REASON_NO_MEMORY,
	REASON_TOO_MANY_BUFFERS,
};

/* Each has a word for every value of its enum but OTHER, and then NULL. */
extern const char *const kind_words[], *const call_state_words[], *const thread_state_words[];
extern const char *const operation_words[], *const reason_words[];

/* The value that @word has among @words, or 0. */
unsigned int parse_term(const char *const *words, const char *word);

#endif
