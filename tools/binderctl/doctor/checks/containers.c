// SPDX-License-Identifier: MIT
/* A node at /dev/binder, which would shadow a privileged container's own. */
#include <glob.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/types.h>

#include "base/text.h"
#include "doctor/checks/checks.h"
#include "doctor/finding.h"
#include "doctor/fixes.h"
#include "host/devices.h"
#include "host/driver.h"
#include "host/kmod.h"
#include "host/mounts.h"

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
