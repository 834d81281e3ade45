// SPDX-License-Identifier: MIT
#include <err.h>
#include <fcntl.h>
#include <limits.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/clock.h"
#include "base/memory.h"
#include "base/parallel.h"
#include "base/strings.h"
#include "base/text.h"
#include "host/files.h"
#include "host/processes.h"

#define INITIAL_PID_NAMESPACE	0xeffffffc
/* In /proc/PID/stat, so many fields lie between the name and the time of the start. */
#define FIELDS_BEFORE_START	19
#define READ_LIMIT_MS		1000
#define RETRY_US		60000000
#define MAX_STUCK_READS		256
#define MAX_STUCK_IN_CONTAINER	4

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

/* What follows "@key:" in that line of /proc/PID/status, or "". */
static const char *status_field(long long pid, const char *key)
{
	const char *start = text("\n%s:", key);
	const char *line = strstr(read_text(text("/proc/%lld/status", pid)) ?: "", start);

	return line ? before(line + strlen(start), "\n") : "";
}

long long inner_pid_of(long long pid)
{
	long long inner;

	return sscanf(status_field(pid, "NSpid"), "%*d %lld", &inner) == 1 ? inner : 0;
}

long long process_of_thread(long long tid)
{
	return atoll(status_field(tid, "Tgid"));
}

const char *comm_and_age(long long pid, long long *age_ms)
{
	const char *status = read_text(text("/proc/%lld/stat", pid)) ?: "";
	const char *start = strchr(status, '('), *end = strrchr(status, ')'), *field = end;
	struct timespec now;

	for (int i = 0; field && i <= FIELDS_BEFORE_START; i++)
		field = strchr(field + 1, ' ');
	if (!start || !field)
		return NULL;
	clock_gettime(CLOCK_BOOTTIME, &now);
	*age_ms = now.tv_sec * 1000LL + now.tv_nsec / 1000000 -
		  atoll(field) * 1000 / sysconf(_SC_CLK_TCK);
	return text("%.*s", (int)(end - start - 1), start + 1);
}

/* A read that has passed its time limit is stuck until it returns, and at least for RETRY_US. */
struct reading {
	long long pid, container, retry_at_us;
	atomic_bool is_running;
};

static struct reading readings[MAX_STUCK_READS];

struct command_line {
	struct reading *reading;
	int fd;
	char bytes[PATH_MAX + 1];
};

/* NULL if @pid has a stuck read, or if its container or the machine has too many. */
static struct reading *find_free_reading(long long pid, long long container)
{
	struct reading *found = NULL;
	long long now = now_us();
	unsigned int stuck = 0;

	for (struct reading *at = readings; at < readings + ARRAY_SIZE(readings); at++) {
		if (!at->is_running && now >= at->retry_at_us)
			found = at;
		else if (at->pid == pid)
			return NULL;
		else if (at->container == container)
			stuck++;
	}
	return stuck < MAX_STUCK_IN_CONTAINER ? found : NULL;
}

static void mark_stuck(struct reading *reading)
{
	reading->retry_at_us = now_us() + RETRY_US;
	if (!find_free_reading(0, reading->container))
		warnx("too many command lines hang, as pid %lld's does; some names are cut short",
		      reading->pid);
}

static void read_command_line(void *item)
{
	struct command_line *line = item;

	if (read(line->fd, line->bytes, sizeof(line->bytes) - 1) < 0)
		line->bytes[0] = '\0';
	close(line->fd);
	line->reading->is_running = false;
}

/*
 * The file is the process's own memory, which it can keep locked or have paged in from a server
 * that hangs. A process that has rewritten it may have its options, with secrets, in argv[0].
 */
const char *command_name(long long pid, long long container)
{
	struct command_line line = { find_free_reading(pid, container), -1 };
	const char *name = line.bytes;
	char *flags;
	bool finished;

	if (line.reading)
		line.fd = try_open(text("/proc/%lld/cmdline", pid), O_RDONLY);
	if (line.fd < 0)
		return NULL;
	*line.reading = (struct reading) { pid, container, .is_running = true };
	run_within(READ_LIMIT_MS, read_command_line, &line, 1, sizeof(line), &finished);
	if (!finished)
		mark_stuck(line.reading);

	flags = strstr(line.bytes, " -");
	if (flags)
		*flags = '\0';
	if (*name == '/' || *name == '.')
		name = name_of(name);
	return *name ? text("%.*s", MAX_COMMAND_NAME, name) : NULL;
}
