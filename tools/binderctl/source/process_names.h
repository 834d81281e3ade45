/* SPDX-License-Identifier: MIT */
/* The names and containers of processes, from /proc. */
#ifndef SOURCE_PROCESS_NAMES_H
#define SOURCE_PROCESS_NAMES_H

#include <stdbool.h>

#include "base/records.h"
#include "state/state.h"

/* Returns false if the process has gone. @name gets temporary strings. */
bool read_process_name(struct process_name *name, const struct records *containers, long long pid);

/*
 * These add to a live state the names of all its processes, or only of those that give the
 * devices their titles. A saved state has what was known then.
 */
void name_processes(struct state *state);
void name_devices(struct state *state);

#endif
