// SPDX-License-Identifier: MIT
/* Whether each device opens, and a call on it is answered. */
#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <sys/sysmacros.h>
#include <sys/types.h>
#include <unistd.h>

#include <cbinder.h>

#include "base/records.h"
#include "base/terminal.h"
#include "base/text.h"
#include "doctor/checks/checks.h"
#include "doctor/client_paths.h"
#include "doctor/finding.h"
#include "doctor/fixes.h"
#include "doctor/manager_faults.h"
#include "doctor/probe.h"
#include "host/devices.h"
#include "host/driver.h"
#include "host/purposes.h"
#include "host/waydroid.h"
#include "state/state.h"

static bool is_on_nodev_mount(const char *path)
{
	struct statvfs filesystem;

	return !statvfs(path, &filesystem) && filesystem.f_flag & ST_NODEV;
}

static struct fix remount_fix(const char *path)
{
	const char *mount = text("\"$(findmnt -nfo TARGET -T %s)\"", shell_word(path));

	return FIX("allow them", text("mount -o remount,bind,dev %s", mount));
}

static struct fix group_fix(const char *path)
{
	const char *word = shell_word(path);

	return FIX("use it as root, or have root give it to your group, for good with a udev rule",
		   text("chgrp %u %s && chmod g+rw %s", getegid(), word, word));
}

/* Each mount of binderfs numbers its devices anew, but other drivers share the misc major. */
static const char *cgroup_devices(const struct client_path *path)
{
	dev_t number = path->status.st_rdev;

	if (major(number) == binderfs_major())
		return text("c %u:*", major(number));
	return text("c %u:%u", major(number), minor(number));
}

static bool is_shut_to_android(const struct client_path *path)
{
	return path->for_waydroid && (path->status.st_mode & 0006) != 0006;
}

/* Android runs under many uids, which have no group in common. */
static void report_shut(const struct client_path *path, const char *facts, enum level level)
{
	report(level, "device",
	       FIX("open it to all, or restart Waydroid's service",
		   text("chmod 666 %s", shell_word(path->path))),
	       "%s, so Waydroid's Android cannot open it. %s", facts,
	       "Waydroid's service opens it up only once, and loading the module anew undoes that.");
}

static void report_unopened(const struct client_path *path, const char *facts, int error)
{
	const char *shown = printable(path->path);

	if (error == EPERM)
		report_problem("device", cgroup_fix(cgroup_devices(path)),
			       "A device cgroup forbids opening %s.", shown);
	else if (error == EACCES && is_on_nodev_mount(path->path))
		report_problem("device", remount_fix(path->path),
			       "%s is on a mount that allows no devices.", shown);
	else if (error == EACCES && is_shut_to_android(path))
		report_shut(path, facts, LEVEL_PROBLEM);
	else if (error == EACCES && access(path->path, R_OK | W_OK))
		report_problem("device", group_fix(path->path), "%s, so you cannot open it.",
			       facts);
	else
		report_problem("device",
			       FIX("'binderctl failures' or the audit log may have the cause"),
			       "%s cannot be opened and mapped: %s.", shown, strerror(error));
}

/* Mainline's state has only the names of the devices that are open. */
static bool may_have_manager(const struct client_path *path, const struct state *state)
{
	const struct context *context = find_context_at(state, path->status.st_rdev);

	if (!state->mainline)
		return !context || context->manager;
	return find_name(&state->context_names, path->device);
}

/* For a device that opens. A Waydroid that is stopped may yet open it up when it starts. */
static void report_sound(const struct client_path *path, const char *facts, const char *manager)
{
	if (is_shut_to_android(path))
		report_shut(path, facts,
			    waydroid_state() == WAYDROID_STOPPED ? LEVEL_NOTE : LEVEL_PROBLEM);
	else
		report_ok("device", "%s. %s.", facts, manager);
}

/* A call to a manager that is known to be absent would only be noise in the driver's failures. */
static void check_device(const struct client_path *path, const struct state *state,
			 const struct records *managers)
{
	const struct context *context = find_context_at(state, path->status.st_rdev);
	const char *shown = printable(path->path);
	const char *facts = text("%s has mode %04o and owner %u:%u", shown,
				 path->status.st_mode & ~S_IFMT, path->status.st_uid,
				 path->status.st_gid);
	bool is_troubled = context && check_manager(path, context, managers);
	bool idle = is_idle(path);
	bool ping = !is_troubled && !idle && may_have_manager(path, state);
	enum probe_result result;
	int error;

	result = probe_device(path->path, ping, &error);
	if (result == PROBE_WORKS && !ping && !is_troubled && !idle)
		result = PROBE_NO_MANAGER;
	switch (result) {
	case PROBE_CANNOT_OPEN:
		report_unopened(path, facts, error);
		break;
	case PROBE_NO_ANSWER:
		report_problem("device",
			       FIX("'binderctl waits' shows what holds it up; or restart it"),
			       "The manager of %s does not answer.", shown);
		break;
	case PROBE_CALL_FAILED:
		report_problem("device", FIX("'binderctl failures' has the cause"),
			       "A call to the manager of %s failed: %s.", shown, strerror(error));
		break;
	case PROBE_NO_MANAGER:
		report_sound(path, facts, "It opens, and has no manager yet");
		break;
	default:
		if (!is_troubled)
			report_sound(path, facts,
				     idle ? "It opens, and Waydroid is frozen while it is idle" :
					    "Its manager answers");
	}
}

static bool is_new_file(struct name_set *files, const struct stat *status)
{
	return is_new_name(files, text("%llu %llu", (unsigned long long)status->st_dev,
				       (unsigned long long)status->st_ino));
}

static void report_no_device(void)
{
	if (has_binderfs())
		report_note("device",
			    FIX("for devices here, mount binderfs",
				"mount -m -t binder none " DEVICE_DIRECTORY),
			    "There is no device; a container can mount its own.");
	else
		report_problem("device", FIX("load the driver with devices=" DEFAULT_DEVICES),
			       "There is no device.");
}

void check_devices(const struct client_paths *paths, const struct state *state)
{
	struct records managers = find_host_managers(state);
	const struct client_path *path;
	struct name_set files = { 0 };

	for_each_record(path, &paths->all) {
		if (path->kind == PATH_DEVICE && is_new_file(&files, &path->status))
			check_device(path, state, &managers);
	}
	name_set_free(&files);
	free(managers.items);
	if (!paths->all.count)
		report_no_device();
	else if (!find_path(paths, cbinder_default_device()))
		report_note("device", FIX("name a device in BINDER_DEVICE, or in Docker's -v"),
			    "There is no /dev/binder, which programs open by default.");
}
