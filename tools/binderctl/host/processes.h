/* SPDX-License-Identifier: MIT */
/* What /proc says about a process. */
#ifndef HOST_PROCESSES_H
#define HOST_PROCESSES_H

#include <stdbool.h>

bool is_in_initial_pid_namespace(void);
bool is_stopped(long long pid);
bool is_in_frozen_cgroup(long long pid);

#endif
