// SPDX-License-Identifier: MIT
#include <string.h>
#include <sys/stat.h>

#include "base/text.h"
#include "host/files.h"
#include "host/processes.h"

#define INITIAL_PID_NAMESPACE	0xeffffffc

bool is_in_initial_pid_namespace(void)
{
	struct stat namespace;

	return stat("/proc/self/ns/pid", &namespace) || namespace.st_ino == INITIAL_PID_NAMESPACE;
}

/* In /proc/PID/stat the state follows the name, which may hold any character, even ")". */
bool is_stopped(long long pid)
{
	const char *end = strrchr(read_text(text("/proc/%lld/stat", pid)) ?: "", ')');

	return end && (!strncmp(end, ") T", 3) || !strncmp(end, ") t", 3));
}

bool is_in_frozen_cgroup(long long pid)
{
	const char *groups = read_text(text("/proc/%lld/cgroup", pid));
	const char *path = strstr(text("\n%s", groups ?: ""), "\n0::"), *events;

	if (!path)
		return false;
	events = read_text(text("/sys/fs/cgroup%s/cgroup.events", path + strlen("\n0::")));
	return events && strstr(events, "frozen 1");
}
