/* SPDX-License-Identifier: MIT */
/* What container runtimes call their containers, by their cgroups and their own files. */
#ifndef HOST_RUNTIMES_H
#define HOST_RUNTIMES_H

/* @cgroups is /proc/PID/cgroup of a container's first process. NULL if no runtime is known. */
const char *runtime_name(const char *cgroups);

#endif
