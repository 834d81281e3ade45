// SPDX-License-Identifier: MIT
#include <stdlib.h>
#include <string.h>
#include <sys/sysmacros.h>

#include "base/records.h"
#include "base/strings.h"
#include "base/terminal.h"
#include "base/text.h"
#include "doctor/client_paths.h"
#include "doctor/finding.h"
#include "doctor/fixes.h"
#include "doctor/manager_faults.h"
#include "host/devices.h"
#include "host/driver.h"
#include "host/files.h"
#include "host/mounts.h"
#include "host/processes.h"
#include "source/container_devices.h"
#include "state/state.h"

#define COMM_LENGTH		15
/* The uid of Android's three service managers. */
#define ANDROID_SYSTEM_UID	1000

struct host_manager {
	const struct context *context;
	const char *place;	/* its device's path in a mount, or under /proc/PID/fd, or "" */
	bool is_on_host;	/* it has the host's /dev */
};

static bool check_halted(const struct client_path *path, const struct proc *manager)
{
	const char *who = text("The manager of %s, %s,", printable(path->path), manager->title);

	if (manager->stopped)
		report_problem("manager",
			       FIX("let it go on", text("kill -CONT %lld", manager->pid)),
			       "%s is stopped.", who);
	else if (manager->frozen || (is_in_frozen_cgroup(manager->pid) && !is_idle(path)))
		report_problem("manager", FIX("thaw it, or its container"),
			       "%s is frozen, as in a paused container.", who);
	else
		return false;
	return true;
}

/* The role stays with its first uid for as long as the device exists. */
static struct fix renewal(const struct client_path *path)
{
	char *real = path->is_static ? NULL : realpath(path->path, NULL);
	const char *device;
	struct fix fix;

	if (!real)
		return reload_fix(MODULE_NAME, own_names());
	device = text("%s --mount %s", shell_word(name_of(real)), shell_word(directory_of(real)));
	fix = FIX("stop what uses the device, and make it anew",
		  text("binderctl device remove %s && binderctl device add %s", device, device));
	free(real);
	return fix;
}

/* -1 if it is nobody's, or the driver is too old to say. */
static long long role_owner(const struct context *context)
{
	if (*context->manager_uid)
		return atoll(context->manager_uid);
	return context->manager_proc ? context->manager_proc->uid : -1;
}

static bool check_role(const struct client_path *path, const struct context *context)
{
	const struct proc *manager = context->manager_proc;
	const char *shown = printable(path->path);
	long long owner = role_owner(context);
	bool is_ours = manager && !strncmp(manager->comm, OUR_MANAGER, COMM_LENGTH);

	if (!is_ours && (owner < 0 || owner == ANDROID_SYSTEM_UID))
		return false;
	if (manager && path->for_waydroid)
		report_problem("manager", renewal(path),
			       "%s is the manager of %s, which Waydroid needs for Android's.",
			       manager->title, shown);
	else if (path->for_waydroid)
		report_problem("manager", renewal(path),
			       "%s is kept for managers of uid %lld, so Waydroid's Android cannot start.",
			       shown, owner);
	else if (!context->manager)
		report_note("manager", renewal(path),
			    "%s is kept for managers of uid %lld, so Android's would be refused.",
			    shown, owner);
	return path->for_waydroid;
}

/* It compares /dev, since a systemd unit on the host may have a mount namespace of its own. */
static bool is_on_host(const struct proc *proc)
{
	return is_same_inode(text("/proc/%lld/root/dev", proc->pid), "/dev");
}

static bool is_only_open(const char *path)
{
	const char *pid = after(path, "/proc/");

	return !*path || (pid && after(pid + strspn(pid, DIGITS), "/fd/"));
}

static bool is_usual_place(const char *path)
{
	return !strcmp(directory_of(path), "/dev") || !strcmp(directory_of(path), DEVICE_DIRECTORY);
}

struct records find_host_managers(const struct state *state)
{
	struct records managers = { 0 };
	const struct context *context;
	struct index places = { 0 };
	struct device *devices;
	size_t count = find_all_devices(state, &devices);

	for (size_t i = 0; i < count; i++) {
		context = find_context_at(state, devices[i].status.st_rdev);
		if (context)
			index_add(&places, KEY(context->id), devices[i].path);
	}
	index_sort(&places);
	for_each_record(context, &state->contexts) {
		const char *place = index_find(&places, KEY(context->id)) ?: "";
		struct host_manager *manager;

		if (!context->manager_proc || !(is_only_open(place) || is_usual_place(place)))
			continue;
		manager = add_record(&managers, sizeof(*manager));
		*manager = (struct host_manager) {
			context, place, is_on_host(context->manager_proc)
		};
	}
	index_free(&places);
	free(devices);
	return managers;
}

/* With the option "static", a mount on DEVICE_DIRECTORY shows the devices that it covers. */
static struct fix uncovering(const struct context *stranded)
{
	struct static_device device;

	if (!is_in_binderfs(DEVICE_DIRECTORY) || !find_static_device(stranded->name, &device) ||
	    !after(device.node, DEVICE_DIRECTORY "/") ||
	    strcmp(stranded->dev, text("%u:%u", major(device.number), minor(device.number))))
		return FIX("restart that manager and its clients");
	return FIX("stop what uses the mount, and mount it with the devices that it covers",
		   and_then("umount " DEVICE_DIRECTORY,
			    "mount -t binder -o static binder " DEVICE_DIRECTORY));
}

/* The device at @path has no manager, and @other's device has the same name. */
static bool check_namesake(const struct client_path *path, const struct context *context,
			   const struct host_manager *other)
{
	const char *place = other->place, *shown = printable(path->path);
	const char *title = other->context->manager_proc->title;
	const char *directory = directory_of(path->path);
	const char *link = text("ln -sf %s %s", shell_word(place), shell_word(path->path));

	if (is_only_open(place))
		report_problem("manager", uncovering(other->context),
			       "%s manages a device that is covered or removed, and %s is another of that name.",
			       title, shown);
	else if (!strcmp(directory, "/dev") && !strcmp(directory_of(place), DEVICE_DIRECTORY))
		report_problem("manager",
			       FIX("make the first a link to the second, and restart its clients",
				   link),
			       "%s and %s are two devices, and only the second has a manager, %s.",
			       shown, printable(place), title);
	else if (context->opens && !strcmp(directory, DEVICE_DIRECTORY) &&
		 !strcmp(directory_of(place), "/dev"))
		report_problem("manager", FIX(text("start those clients on %s", printable(place))),
			       "%s and %s are two devices. The first has clients, and the second the manager, %s.",
			       shown, printable(place), title);
	else
		return false;
	return true;
}

bool check_manager(const struct client_path *path, const struct context *context,
		   const struct records *managers)
{
	const struct host_manager *other;

	if (check_role(path, context))
		return true;
	if (context->manager)
		return context->manager_proc && check_halted(path, context->manager_proc);
	if (!after(path->path, "/dev/"))
		return false;
	for_each_record(other, managers) {
		if (strcmp(other->context->name, context->name))
			continue;
		/* Waydroid's clients are on the host, and its manager in the container. */
		if ((path->for_waydroid || other->is_on_host) &&
		    check_namesake(path, context, other))
			return true;
	}
	return false;
}
