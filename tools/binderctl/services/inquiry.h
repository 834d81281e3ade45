/* SPDX-License-Identifier: MIT */
/*
 * Questions to a device's manager and its services that disturb neither. No lazy service is
 * started. No call goes to a process that is frozen, since Android would kill it, nor to one
 * that is stopped or stuck, where it would stay in the queue.
 */
#ifndef SERVICES_INQUIRY_H
#define SERVICES_INQUIRY_H

#include <stdbool.h>

#include <cbinder.h>

#include "base/records.h"
#include "state/state.h"

struct lookup {
	char *name, *interface;		/* the latter is NULL if it is not known */
	long long node;			/* 0 if it is not known */

	struct cbinder_object *object;
	bool asks_interface;
};

struct inquiry {
	const struct proc *manager;
	struct name_set known;		/* the names that need no lookup; the caller adds them */

	struct records lookups;
	int error;			/* why some names may be missing, or 0 */

	struct cbinder *binder;
	long long deadline_us;		/* 0 if there is none */
};

/* Returns false if @manager cannot be reached, or must not be asked. */
bool inquiry_open(struct inquiry *inquiry, const struct state *state, const struct proc *manager);
void inquiry_close(struct inquiry *inquiry);

/*
 * Asks all managers at once, and then those services whose nodes are keys of @wanted for their
 * interfaces. Each of the two steps takes at most @limit_ms, unless that is 0.
 */
void inquire(struct records *inquiries, const struct index *wanted, long long limit_ms);

/* Adds the struct ref of each handle that @proc holds, by its number. */
void index_handles(struct index *by_handle, const struct proc *proc);

#endif
