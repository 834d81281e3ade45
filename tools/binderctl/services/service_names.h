/* SPDX-License-Identifier: MIT */
/* Which objects of a snapshot are services, and their names. */
#ifndef SERVICES_SERVICE_NAMES_H
#define SERVICES_SERVICE_NAMES_H

#include "base/records.h"
#include "state/state.h"

/* The items are names, which the state owns. */
struct names {
	struct index by_node;		/* the context's id and the node's */
	struct index by_owner;		/* the proc's id */
};

/* Asks the managers of the chosen devices, and then reads @state again. */
void find_names(struct state *state, struct names *names);
void names_free(struct names *names);

/* Adds the struct ref of each handle that @proc holds, by its number. */
void index_handles(struct index *by_handle, const struct proc *proc);

#endif
