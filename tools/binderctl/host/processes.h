/* SPDX-License-Identifier: MIT */
/* What /proc says about a process. */
#ifndef HOST_PROCESSES_H
#define HOST_PROCESSES_H

#include <stdbool.h>

#define MAX_COMMAND_NAME	128

bool is_in_initial_pid_namespace(void);
bool is_stopped(long long pid);
bool is_in_frozen_cgroup(long long pid);

/* Its pid in the namespace that is directly below ours, or 0 if it is in ours. */
long long inner_pid_of(long long pid);

/* 0 if it has gone. */
long long process_of_thread(long long tid);

/* NULL if it has gone. */
const char *comm_and_age(long long pid, long long *age_ms);

/*
 * The start of its command line, less the directory and any options; or NULL. Processes with
 * the same number for @container share a limit on the reads that may hang.
 */
const char *command_name(long long pid, long long container);

#endif
