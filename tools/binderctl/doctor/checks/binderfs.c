// SPDX-License-Identifier: MIT
/* Whether there is a binderfs, and whether its mounts are covered. */
#include <errno.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "base/terminal.h"
#include "base/text.h"
#include "doctor/checks/checks.h"
#include "doctor/finding.h"
#include "host/devices.h"
#include "host/driver.h"
#include "host/mounts.h"

static void report_hidden(const char *directory)
{
	report_problem("binderfs", FIX("unmount it", text("umount %s", shell_word(directory))),
		       "Another filesystem covers the devices in %s.", printable(directory));
}

static void check_mount(const struct mount *mount)
{
	const char *shown = printable(mount->path);
	struct stat status;

	if (is_covered(mount->path))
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
	bool is_directory_mounted = false;

	for (size_t i = 0; i < count; i++) {
		check_mount(&mounts[i]);
		if (!strcmp(mounts[i].path, DEVICE_DIRECTORY))
			is_directory_mounted = true;
	}
	free(mounts);
	if (!has_binderfs())
		report_problem("binderfs", FIX("change to this project's module"),
			       "This driver has no binderfs, which redroid and other containers need.");
	else if (!is_directory_mounted && are_static_devices_hidden())
		report_hidden(DEVICE_DIRECTORY);
	else if (!count)
		report_ok("binderfs", "It is available, and not mounted here.");
}
