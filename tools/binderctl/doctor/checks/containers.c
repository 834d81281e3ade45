// SPDX-License-Identifier: MIT
/* A node at /dev/binder, which would shadow a privileged container's own. */
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/types.h>

#include "base/records.h"
#include "base/text.h"
#include "doctor/checks/checks.h"
#include "doctor/finding.h"
#include "doctor/fixes.h"
#include "host/devices.h"
#include "host/driver.h"
#include "host/files.h"
#include "host/kmod.h"
#include "host/mounts.h"

/* Adds the mounts of @process to @known, and returns whether any was new. */
static bool has_new_mount(struct name_set *known, const char *process)
{
	struct mount *mounts;
	size_t count = find_mounts(process, &mounts);
	bool found = false;

	for (size_t i = 0; i < count; i++)
		found |= is_new_number(known, mounts[i].dev);
	free(mounts);
	return found;
}

/*
 * The pid of a process that has a binderfs of its own, and yet the host's device @number.
 * A sandbox that merely shares our mounts is no container.
 */
static const char *find_shadowed(dev_t number)
{
	struct records processes = find_matches("/proc/[0-9]*");
	struct name_set namespaces = { 0 }, mounts = { 0 };
	const char **process, *pid;

	has_new_mount(&mounts, "self");
	for_each_record(process, &processes) {
		struct stat device, namespace;

		if (!lstat(text("%s/root/dev/binder", *process), &device) &&
		    device_identity(device.st_rdev) == number &&
		    !stat(text("%s/ns/mnt", *process), &namespace) &&
		    is_new_number(&namespaces, namespace.st_ino) &&
		    has_new_mount(&mounts, name_of(*process)))
			break;
	}
	pid = process ? name_of(*process) : NULL;
	name_set_free(&namespaces);
	name_set_free(&mounts);
	free(processes.items);
	return pid;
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
	    device_identity(status.st_rdev) != device.number) {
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
