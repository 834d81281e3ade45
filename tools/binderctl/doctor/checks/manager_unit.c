// SPDX-License-Identifier: MIT
/* Our manager's unit, where it would take the device that Waydroid needs. */
#include <stdbool.h>
#include <stdlib.h>

#include "base/records.h"
#include "doctor/checks/checks.h"
#include "doctor/client_paths.h"
#include "doctor/finding.h"
#include "doctor/manager_faults.h"
#include "host/files.h"

static bool is_unit_enabled(void)
{
	struct records links = find_matches("/etc/systemd/system/*.wants/" OUR_MANAGER ".service");

	free(links.items);
	return links.count;
}

void check_manager_unit(const struct client_paths *paths)
{
	const struct client_path *path;

	for_each_record(path, &paths->all) {
		if (!path->for_waydroid || !is_same_inode(path->path, "/dev/binder") ||
		    !is_unit_enabled())
			continue;
		report_problem("manager", FIX("disable it", "systemctl disable " OUR_MANAGER),
			       "At each boot, the unit %s takes the device that Waydroid needs.",
			       OUR_MANAGER);
		return;
	}
}
