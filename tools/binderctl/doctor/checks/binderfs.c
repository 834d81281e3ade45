// SPDX-License-Identifier: MIT
/* Mounts of binderfs: ours, those that are covered, and those of containers. */
#include <fcntl.h>
#include <glob.h>

#include "doctor.h"

unsigned int binderfs_major(void)
{
	const char *rest = read_text("/proc/devices") ?: "", *line;

	while ((line = next_word(&rest, "\n"))) {
		if (has_suffix(line, " binder") || has_suffix(line, " rust_binder"))
			return atoi(line);
	}
	return 0;
}

bool is_mount_point(const char *path)
{
	struct statx status;

	return !statx(AT_FDCWD, path, AT_SYMLINK_NOFOLLOW, 0, &status) &&
	       status.stx_attributes & STATX_ATTR_MOUNT_ROOT;
}

/* A binderfs on top has the devices of the one below, so only another filesystem hides them. */
static bool is_hidden(const char *folder)
{
	return is_mount_point(folder) && !is_in_binderfs(folder);
}

static bool are_static_devices_hidden(void)
{
	const char *names = device_names(), *name = next_word(&names, ",");
	struct static_device device;

	return name && find_static_device(name, &device) && after(device.node, DEVICE_FOLDER "/") &&
	       is_hidden(DEVICE_FOLDER) && !exists(device.node);
}

bool is_hidden_by_mount(const char *path)
{
	const char *folder = folder_of(path);
	bool hidden = !strcmp(folder, DEVICE_FOLDER) && are_static_devices_hidden();
	struct mount *mounts;
	size_t count = find_mounts("self", &mounts);

	for (size_t i = 0; i < count; i++) {
		if (!strcmp(mounts[i].path, folder) && is_hidden(folder))
			hidden = true;
	}
	free(mounts);
	return hidden;
}

static void report_hidden(const char *folder)
{
	report_problem("binderfs", FIX("unmount it", text("umount %s", shell_word(folder))),
		       "Another filesystem covers the devices in %s.", printable(folder));
}

static void check_mount(const struct mount *mount)
{
	const char *shown = printable(mount->path);
	struct stat status;

	if (is_hidden(mount->path))
		report_hidden(mount->path);
	else if (stat(mount->path, &status) ? errno != EACCES : status.st_dev != mount->dev)
		report_note("binderfs", NO_FIX,
			    "A later mount covers the one on %s, whose devices no path reaches.",
			    shown);
	else
		report_ok("binderfs", "It is mounted on %s.", shown);
}

void check_binderfs(void)
{
	struct mount *mounts;
	size_t count = find_mounts("self", &mounts);
	bool is_folder_mounted = false;

	for (size_t i = 0; i < count; i++) {
		check_mount(&mounts[i]);
		if (!strcmp(mounts[i].path, DEVICE_FOLDER))
			is_folder_mounted = true;
	}
	free(mounts);
	if (!has_binderfs())
		report_problem("binderfs", FIX("change to this project's module"),
			       "This driver has no binderfs, which redroid and other containers need.");
	else if (!is_folder_mounted && are_static_devices_hidden())
		report_hidden(DEVICE_FOLDER);
	else if (!count)
		report_ok("binderfs", "It is available, and not mounted here.");
}

/* A sandbox that merely shares our mounts is no container. */
static bool has_own_binderfs(const char *pid)
{
	struct mount *ours, *theirs;
	size_t our_count = find_mounts("self", &ours), count = find_mounts(pid, &theirs);
	size_t shared = 0;

	for (size_t i = 0; i < count; i++) {
		for (size_t j = 0; j < our_count; j++) {
			if (theirs[i].dev == ours[j].dev)
				shared++;
		}
	}
	free(ours);
	free(theirs);
	return count > shared;
}

/* The pid of a process that has a binderfs of its own, and yet the host's device @number. */
static const char *find_shadowed(dev_t number)
{
	const char *result = NULL;
	glob_t processes;

	if (glob("/proc/[0-9]*", 0, NULL, &processes))
		return NULL;
	for (size_t i = 0; i < processes.gl_pathc && !result; i++) {
		const char *pid = basename(processes.gl_pathv[i]);
		struct stat status;

		if (!lstat(text("/proc/%s/root/dev/binder", pid), &status) &&
		    status.st_rdev == number && has_own_binderfs(pid))
			result = text("%s", pid);
	}
	globfree(&processes);
	return result;
}

/* Docker copies the host's nodes into a privileged container, but not its links. */
static struct fix shadow_fix(const struct static_device *device)
{
	struct fix fix;

	if (strcmp(device->node, "/dev/binder"))
		return FIX("make it a link, and restart such containers",
			   text("ln -sf %s", static_link(device->node, "/dev/binder")));
	if (!has_our_driver())
		return FIX("change to this project's module");
	if (!is_ours_installed())
		return FIX("install the module, which makes it a link, or use static_devices=0");
	fix = reload_fix(MODULE_NAME, own_names());
	return FIX(fix.words, text("%s devices_in_folder=1", fix.command));
}

void check_containers(void)
{
	struct static_device device;
	struct stat status;
	const char *pid;

	if (!find_static_device("binder", &device) || lstat("/dev/binder", &status) ||
	    status.st_rdev != device.number) {
		report_ok("containers", "No host device can shadow a container's.");
		return;
	}
	pid = find_shadowed(device.number);
	if (pid)
		report_problem("containers", shadow_fix(&device),
			       "Process %s has its own binderfs, but the host's /dev/binder.", pid);
	else
		report_note("containers", shadow_fix(&device),
			    "The host's /dev/binder would shadow that of a privileged container.");
}
