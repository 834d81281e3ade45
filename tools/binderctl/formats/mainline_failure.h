/* SPDX-License-Identifier: MIT */
/* A failure as mainline tells it. It gives no reason, so we tell that from its numbers. */
#ifndef FORMATS_MAINLINE_FAILURE_H
#define FORMATS_MAINLINE_FAILURE_H

#include "state/state.h"
#include "state/terms.h"

enum target {
	TO_MANAGER	= 1,	/* handle 0, with no node behind it */
	TO_NO_NODE	= 2,	/* another handle, with no node behind it */
	TO_OBJECT	= 4,
	TO_CALLER	= 8,	/* it is a reply */
	TO_ANY		= 15,
};

/* One of which only the kind is known. It is on a device with no name. */
struct failure blank_failure(enum kind kind);

/* @result is a BR_ code, and @targets are all that the transaction may have been sent to. */
void set_outcome(struct failure *failure, long long result, long long error, unsigned int targets);

/* Both strings are literals. */
void set_reason(struct failure *failure, const char *reason, const char *text);

#endif
