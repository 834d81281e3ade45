// SPDX-License-Identifier: MIT
/* Paths that do not lead to their device, and the commands that mend them. */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/types.h>
#include <unistd.h>

#include "base/records.h"
#include "base/strings.h"
#include "base/terminal.h"
#include "base/text.h"
#include "doctor/checks/checks.h"
#include "doctor/client_paths.h"
#include "doctor/finding.h"
#include "doctor/fixes.h"
#include "host/devices.h"
#include "host/driver.h"
#include "host/files.h"
#include "host/mounts.h"
#include "host/purposes.h"

#define SPARE_DIRECTORY	"/run/binderfs"

static const char *node_text(const struct client_path *path)
{
	dev_t number = path->status.st_rdev;

	if (is_in_binderfs(path->path))
		return "binderfs's control file, which is no device for calls";
	return text("a node with the numbers %u:%u, which are no binder device's", major(number),
		    minor(number));
}

static const char *fault_text(const struct client_path *path)
{
	const char *target = link_target(path->path);
	const char *is = target ? text("links to %s, which is", printable(target)) : "is";

	switch (path->kind) {
	case PATH_MISSING:
		return text("is missing, though %s", path->wanted_by);
	case PATH_DANGLING:
		return text("%s missing", is);
	case PATH_LOOP:
		return "is in a loop of links";
	case PATH_DIRECTORY:
		if (is_in_binderfs(path->path))
			return text("%s a binderfs mount, and not a device", is);
		return text("%s a directory, as 'docker run -v' makes of a path that is missing",
			    is);
	case PATH_STALE_NODE:
		return text("%s %s", is, node_text(path));
	case PATH_CROSSED:
		return text("leads to the device %s, which has another of Android's three purposes",
			    quoted(path->device));
	default:
		return text("%s a file, and not a device", is);
	}
}

static bool is_empty_directory(const char *path)
{
	struct records names;
	bool is_read = list_directory(path, &names);

	free(names.items);
	return is_read && !names.count;
}

/* What has contents is put aside, and not deleted. */
static const char *removal(const struct client_path *path)
{
	const char *word = shell_word(path->path);

	if (path->kind == PATH_MISSING)
		return NULL;
	if (link_target(path->path))
		return text("rm %s", word);
	if (is_mount_point(path->path))
		return text("umount %s && rm -d %s", word, word);
	if (path->kind == PATH_DIRECTORY && is_empty_directory(path->path))
		return text("rmdir %s", word);
	if (path->kind == PATH_DIRECTORY || path->status.st_size)
		return text("mv %s %s", word, shell_word(text("%s.old", path->path)));
	return text("rm %s", word);
}

/* udev gives the node the group and the mode of its rules. */
static const char *node_making(const char *name, const struct static_device *device)
{
	const char *directory = directory_of(device->node);
	const char *command = text("mknod -m 600 %s c %u %u", shell_word(device->node),
				   major(device->number), minor(device->number));

	if (!exists(directory))
		command = and_then(text("mkdir -p %s", shell_word(directory)), command);
	if (!exists("/run/udev/control"))
		return command;
	return and_then(command, text("udevadm trigger --settle %s",
				      shell_word(text("/sys/class/misc/%s", name))));
}

static const char *adding(const char *name, const char *mount)
{
	return text("binderctl device add %s --mount %s", shell_word(name), shell_word(mount));
}

static const char *linking(const char *target, const struct client_path *path)
{
	return text("ln -s %s %s", shell_word(target), shell_word(path->path));
}

/* Links @path to the device @name, which is sound or will be after its own fix; or NULL. */
static const char *linking_to(const struct client_paths *paths, const char *name,
			      const struct client_path *path)
{
	const struct client_path *mounted = find_path(paths, text(DEVICE_DIRECTORY "/%s", name));
	const struct client_path *plain = find_path(paths, text("/dev/%s", name));
	struct static_device device;

	if (find_static_device(name, &device))
		return text("ln -s %s", static_link(device.node, path->path));
	if (mounted && mounted->kind == PATH_DEVICE)
		return linking(mounted->path, path);
	return plain && plain->kind == PATH_DEVICE ? linking(plain->path, path) : NULL;
}

/*
 * Makes the device in a binderfs. That goes on SPARE_DIRECTORY if a mount on DEVICE_DIRECTORY would
 * cover the static devices. An earlier fix may have mounted it, so the command looks first.
 */
static const char *new_device(const struct client_path *path)
{
	bool is_taken = !is_in_binderfs(DEVICE_DIRECTORY) && exists(DEVICE_DIRECTORY) &&
			!is_empty_directory(DEVICE_DIRECTORY);
	const char *mount = is_taken ? SPARE_DIRECTORY : DEVICE_DIRECTORY, *command = NULL;
	const char *name = name_of(path->path), *device = text("%s/%s", mount, name);
	bool is_mounted = is_in_binderfs(mount);

	if (!is_mounted)
		command = text("{ mountpoint -q %s || mount -m -t binder none %s; }", mount, mount);
	if (is_mounted ? !exists(device) : !list_has(device_names(), name))
		command = and_then(command, adding(name, mount));
	return strcmp(device, path->path) ? and_then(command, linking(device, path)) : command;
}

/* NULL if there is no device for @path, and none that we can or need to make. */
static const char *making(const struct client_paths *paths, const struct client_path *path)
{
	const char *name = name_of(path->path), *directory = directory_of(path->path), *link;
	struct static_device device;

	if (is_in_binderfs(directory))
		return adding(name, directory);
	if (find_static_device(name, &device) && !strcmp(device.node, path->path))
		return node_making(name, &device);
	link = linking_to(paths, name, path);
	if (!link && twin_of(name))
		link = linking_to(paths, twin_of(name), path);
	if (link)
		return link;
	if (has_binderfs() && (path->wanted_by || path->kind == PATH_CROSSED))
		return new_device(path);
	return NULL;
}

/* A setting may name anything, such as /dev/null or /home, and no fix may remove that. */
static bool is_ours_to_mend(const struct client_path *path)
{
	const char *name = name_of(path->path), *directory = directory_of(path->path);

	if (strcmp(directory, "/dev") && strcmp(directory, DEVICE_DIRECTORY))
		return false;
	if (!strcmp(path->path, DEVICE_DIRECTORY) || !strcmp(name, "binder-control"))
		return false;
	return list_has(device_names(), name) ||
	       (strstr(name, "binder") && is_plain(name, ""));
}

static struct fix path_fix(const struct client_paths *paths, const struct client_path *path)
{
	const char *make;

	if (!is_ours_to_mend(path))
		return FIX("correct the setting that names it");
	make = making(paths, path);
	if (make)
		return FIX("put the device there", and_then(removal(path), make));
	if (path->wanted_by && running_driver())
		return FIX(text("load the driver with %s in devices=",
				quoted(name_of(path->path))),
			   removal(path));
	return FIX("remove it", removal(path));
}

/* One cause gets one fix: a link is mended by mending what it points to. */
static bool has_cause_elsewhere(const struct client_paths *paths, const struct client_path *path)
{
	const char *target = link_target(path->path), *name = name_of(path->path);
	const struct client_path *next = target ? find_path(paths, target) : NULL;

	if (path->kind == PATH_MISSING || path->kind == PATH_DANGLING) {
		if (!running_driver() || is_hidden_by_mount(target ?: path->path))
			return true;
	}
	if (path->kind == PATH_LOOP || !next || next->kind == PATH_DEVICE)
		return false;
	return next->wanted_by &&
	       (!strcmp(name_of(target), name) || !strcmp(name_of(target), twin_of(name) ?: ""));
}

/* "chmod 666 /dev/binder*", which guides have, takes the directory's x bits. */
static bool check_directory_mode(void)
{
	struct stat status;

	if (stat(DEVICE_DIRECTORY, &status) || !S_ISDIR(status.st_mode) || status.st_mode & 0001)
		return false;
	if (status.st_mode & 0110 && !access(DEVICE_DIRECTORY, X_OK))
		return false;
	report_problem("device", FIX("let them through", "chmod 755 " DEVICE_DIRECTORY),
		       "%s has mode %04o, so users cannot reach the devices in it.",
		       DEVICE_DIRECTORY, status.st_mode & ~S_IFMT);
	return true;
}

void check_paths(const struct client_paths *paths)
{
	bool is_directory_shut = check_directory_mode();
	const struct client_path *path;

	for_each_record(path, &paths->all) {
		if (path->kind == PATH_DEVICE || has_cause_elsewhere(paths, path))
			continue;
		if (path->kind == PATH_AWAITED)
			report_ok("device", "Waydroid makes %s when it starts.",
				  printable(path->path));
		else if (path->kind != PATH_UNSEARCHABLE)
			report_problem("device", path_fix(paths, path), "%s %s.",
				       printable(path->path), fault_text(path));
		else if (!is_directory_shut)
			report_problem("device", FIX("run this as root"),
				       "You may not search a directory on the way to %s.",
				       printable(path->path));
	}
}
