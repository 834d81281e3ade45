/* SPDX-License-Identifier: MIT */
#ifndef CB_EXCHANGE_CHAIN_H
#define CB_EXCHANGE_CHAIN_H

#include "cbinder.h"

/* A synchronous call that this thread has made or is serving. It lies on the stack. */
struct cb_link {
	struct cb_link *outer;
	struct cbinder *binder;
	bool incoming;
	pid_t caller;		/* of an incoming call */
	uint32_t handle;	/* of an outgoing one */
	int broken;		/* the error with which a call inside this one was given up */
};

void cb_chain_push(struct cb_link *link);
void cb_chain_pop(struct cb_link *link);

/* Notes that the driver has forgotten all of this thread's calls. */
void cb_chain_break(const struct cbinder *binder, int error);

bool cb_chain_is_empty(const struct cbinder *binder);

/* This thread's innermost link, or NULL. Another thread may follow it while this one waits. */
struct cb_link *cb_chain(void);

/* Whether @chain has a call to @handle, or one from the process @owner unless that is 0. */
bool cb_chain_reaches(struct cb_link *chain, const struct cbinder *binder, uint32_t handle,
		      pid_t owner);

#endif
