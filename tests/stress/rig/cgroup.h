/* SPDX-License-Identifier: MIT */
/* Memory cgroups, each known by its path below the root. */
#ifndef CGROUP_H
#define CGROUP_H

#include "stress.h"

#define CGROUPS "/sys/fs/cgroup"
#define NO_LIMIT INT64_MAX

void cgroup_make(const char *name, __u64 limit);
void cgroup_limit(const char *name, __u64 limit);
/* A @name of NULL is the root, and a @pid of 0 this process. */
void cgroup_move(const char *name, pid_t pid);
/* Waits until its last process has gone. */
void cgroup_remove(const char *name);
/* The number after @key in one of the cgroup's files. */
__u64 cgroup_number(const char *name, const char *file, const char *key);
/* The same for memory.stat, once it is up to date. */
__u64 cgroup_settled_number(const char *name, const char *key);

#endif
