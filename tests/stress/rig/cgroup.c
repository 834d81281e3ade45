// SPDX-License-Identifier: MIT
#include <sys/stat.h>
#include <unistd.h>

#include "cgroup.h"

static const char *cgroup_file(const char *name, const char *file)
{
	static char path[128];

	snprintf(path, sizeof(path), CGROUPS "/%s/%s", name ?: ".", file);
	return path;
}

void cgroup_make(const char *name, __u64 limit)
{
	write_text(CGROUPS "/cgroup.subtree_control", "+memory");
	must(mkdir(cgroup_file(name, ""), 0755));
	cgroup_limit(name, limit);
}

void cgroup_limit(const char *name, __u64 limit)
{
	write_number(cgroup_file(name, "memory.max"), limit);
}

void cgroup_move(const char *name, pid_t pid)
{
	write_number(cgroup_file(name, "cgroup.procs"), pid);
}

void cgroup_remove(const char *name)
{
	struct patience patience = {};

	while (rmdir(cgroup_file(name, "")))
		be_patient(&patience, "a cgroup to be empty");
}

__u64 cgroup_number(const char *name, const char *file, const char *key)
{
	return read_number(cgroup_file(name, file), key);
}

/* The kernel sums these counters every two seconds. */
__u64 cgroup_settled_number(const char *name, const char *key)
{
	sleep(3);
	return cgroup_number(name, "memory.stat", key);
}
