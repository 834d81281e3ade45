// SPDX-License-Identifier: MIT
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/records.h"
#include "base/status.h"
#include "base/text.h"
#include "host/driver.h"
#include "host/files.h"
#include "host/mounts.h"
#include "host/processes.h"
#include "host/tracing.h"

struct instance {
	char path[64];
	int guard;	/* its close stops the tracing and frees the buffer, even after a kill */
	int pipe;
};

static int tracefs = -1;
static const char *event_system;
static struct instance instances[MAX_TRACE_PIPES];
static size_t instance_count;

/* An instance can be removed only once all its files are closed. */
static void remove_instances(void)
{
	while (instance_count) {
		const struct instance *instance = &instances[--instance_count];

		close(instance->pipe);
		close(instance->guard);
		unlinkat(tracefs, instance->path, AT_REMOVEDIR);
	}
}

static int open_in(const struct instance *instance, const char *file, int flags)
{
	return try_open_at(tracefs, text("%s/%s", instance->path, file), flags);
}

static bool set(const struct instance *instance, const char *file, const char *value)
{
	int fd = open_in(instance, file, O_WRONLY);
	bool done = fd >= 0 && write(fd, value, strlen(value)) > 0;

	if (fd >= 0)
		close(fd);
	return done;
}

/* @event is what follows "binder_transaction". */
static bool set_event(const struct instance *instance, const char *event, const char *file,
		      const char *value)
{
	return set(instance, text("events/%s/binder_transaction%s/%s", event_system, event, file),
		   value);
}

/*
 * A driver that is built in has its tracepoints even when it is switched off, so
 * ours then has a system of its own.
 */
static const char *find_event_system(void)
{
	if (!faccessat(tracefs, "events/binder_linux", F_OK, 0))
		return "binder_linux";
	if (has_built_in_driver() && !running_driver())
		errx(STATUS_UNREACHABLE, "the built-in binder is switched off; is ours loaded?");
	if (faccessat(tracefs, "events/binder", F_OK, 0) && errno == ENOENT) {
		if (exists(RUST_DIR))
			errx(STATUS_UNREACHABLE, "cannot trace the kernel's Rust driver");
		errx(STATUS_UNREACHABLE, "binder has no tracepoints; is the driver loaded?");
	}
	return "binder";
}

static void open_tracefs(void)
{
	tracefs = try_open("/sys/kernel/tracing", O_PATH | O_DIRECTORY);
	if (faccessat(tracefs, "instances", F_OK, 0))
		tracefs = mount_privately("tracefs", NULL, NULL);
	if (tracefs < 0)
		errx(STATUS_UNREACHABLE, "cannot reach the tracepoints: %s",
		     errno == ENODEV ? "this kernel has no tracing" : "run this as root");
}

static const struct instance *add_instance(const char *suffix)
{
	struct instance *instance = &instances[instance_count];

	*instance = (struct instance) { .guard = -1, .pipe = -1 };
	snprintf(instance->path, sizeof(instance->path), "instances/binderctl-%d%s", getpid(),
		 suffix);
	unlinkat(tracefs, instance->path, AT_REMOVEDIR);
	if (mkdirat(tracefs, instance->path, 0700))
		err(STATUS_UNREACHABLE, "cannot make a tracing instance, which takes root");
	instance_count++;

	instance->guard = open_in(instance, "free_buffer", O_WRONLY);
	set(instance, "trace_clock", "mono");
	set(instance, "buffer_percent", "0");
	set(instance, "options/latency-format", "0");
	set(instance, "options/context-info", "1");
	set(instance, "options/record-tgid", "1");
	set(instance, "options/disable_on_free", "1");
	instance->pipe = open_in(instance, "trace_pipe", O_RDONLY | O_NONBLOCK);
	if (instance->pipe < 0)
		err(STATUS_FAILED, "cannot read the trace");
	return instance;
}

static void enable_transactions(const struct instance *instance)
{
	if (!set_event(instance, "", "enable", "1"))
		err(STATUS_FAILED, "cannot enable the tracepoints");
}

static void trace_all(void)
{
	const struct instance *instance = add_instance("");

	/* Mainline's driver has no tracepoint for failures. */
	set_event(instance, "_failed", "enable", "1");
	set_event(instance, "_received", "enable", "1");
	enable_transactions(instance);
}

static bool add_threads(const struct instance *instance, long long pid)
{
	const char *list = "", **tid;
	struct records tids = { 0 };

	list_directory(text("/proc/%lld/task", pid), &tids);
	for_each_record(tid, &tids)
		list = text("%s%s ", list, *tid);
	free(tids.items);
	return set(instance, "set_event_pid", list);
}

/* The first list may lack a thread that was just starting, and the second then has it. */
static bool follow_threads(const struct instance *instance, long long pid)
{
	if (!set(instance, "options/event-fork", "1") || !add_threads(instance, pid))
		return false;
	return add_threads(instance, pid);
}

/*
 * A filter can name a transaction's receiver, but not its sender's process. The list of
 * threads can, but an event has to pass both. So each direction gets an instance.
 */
static bool trace_process(long long pid)
{
	const struct instance *to = add_instance(""), *from = add_instance("-from");

	if (!follow_threads(from, pid) ||
	    !set_event(from, "", "filter", text("to_proc != %lld", pid)) ||
	    !set_event(to, "", "filter", text("to_proc == %lld", pid)))
		return false;
	set_event(to, "_failed", "filter", text("from_proc == %lld || to_proc == %lld", pid, pid));
	set_event(to, "_failed", "enable", "1");
	set_event(from, "_received", "enable", "1");
	enable_transactions(from);
	enable_transactions(to);
	return true;
}

size_t tracing_start(long long pid, int pipes[MAX_TRACE_PIPES])
{
	open_tracefs();
	event_system = find_event_system();
	atexit(remove_instances);
	if (!pid || !is_in_initial_pid_namespace() || !trace_process(pid)) {
		remove_instances();
		trace_all();
	}
	for (size_t i = 0; i < instance_count; i++)
		pipes[i] = instances[i].pipe;
	return instance_count;
}
