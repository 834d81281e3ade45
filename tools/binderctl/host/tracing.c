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

#include "base/status.h"
#include "base/text.h"
#include "host/driver.h"
#include "host/files.h"
#include "host/mounts.h"
#include "host/tracing.h"

static int tracefs = -1;
static char instance[64];

/* Succeeds only once every file of the instance is closed. */
static void remove_instance(void)
{
	unlinkat(tracefs, instance, AT_REMOVEDIR);
}

static int open_in_instance(const char *file, int flags)
{
	return try_open_at(tracefs, text("%s/%s", instance, file), flags);
}

static bool set(const char *file, const char *value)
{
	int fd = open_in_instance(file, O_WRONLY);
	bool done = fd >= 0 && write(fd, value, strlen(value)) > 0;

	if (fd >= 0)
		close(fd);
	return done;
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

static void create_instance(void)
{
	snprintf(instance, sizeof(instance), "instances/binderctl-%d", getpid());
	remove_instance();
	if (mkdirat(tracefs, instance, 0700))
		err(STATUS_UNREACHABLE, "cannot make a tracing instance, which takes root");
	atexit(remove_instance);
}

static void enable_events(const char *system)
{
	set("trace_clock", "mono");
	set("buffer_percent", "0");
	set("options/latency-format", "0");
	set("options/context-info", "1");
	set("options/record-tgid", "1");
	set("options/disable_on_free", "1");
	/* Mainline's driver lacks this one. */
	set(text("events/%s/binder_transaction_failed/enable", system), "1");
	if (!set(text("events/%s/binder_transaction/enable", system), "1"))
		err(STATUS_FAILED, "cannot enable the tracepoints");
}

struct tracing tracing_start(void)
{
	struct tracing tracing;
	const char *system;

	open_tracefs();
	system = find_event_system();
	create_instance();
	tracing.guard = open_in_instance("free_buffer", O_WRONLY);
	enable_events(system);
	tracing.events = open_in_instance("trace_pipe", O_RDONLY | O_NONBLOCK);
	if (tracing.events < 0)
		err(STATUS_FAILED, "cannot read the trace");
	return tracing;
}

void tracing_stop(struct tracing tracing)
{
	close(tracing.events);
	close(tracing.guard);
}
