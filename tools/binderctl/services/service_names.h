/* SPDX-License-Identifier: MIT */
/* Which objects of a live state are services, and their names. */
#ifndef SERVICES_SERVICE_NAMES_H
#define SERVICES_SERVICE_NAMES_H

#include <stdbool.h>

#include "base/records.h"
#include "state/state.h"

enum interest {
	IN_CALLS,	/* the names and interfaces of the objects that have calls */
	IN_FAILURES,	/* the same, of those that have failures */
	IN_NAMES,	/* all names, and no interface */
	IN_EVERYTHING,
};

/* What has been learned, so that a command that repeats asks only about what is new. */
struct directory {
	enum interest interest;
	long long limit_ms;		/* 0 is no limit */

	struct records services;
	struct index settled;		/* its keys are the nodes that need no more questions */
	struct index unsettled;		/* and these the nodes whose manager gave no full answer */
	struct name_set warned;		/* the ids of such managers */
};

/*
 * Adds the names of the services on the chosen devices to @state, once. A saved state has what
 * was known then.
 */
void name_services(struct directory *directory, struct state *state);
void directory_free(struct directory *directory);

/* The same for a command that does not repeat, within the time limit. */
void name_services_once(struct state *state, enum interest interest);

#endif
