// SPDX-License-Identifier: MIT
#include <stddef.h>

#include "base/json.h"
#include "base/options.h"
#include "doctor/checks/checks.h"
#include "doctor/client_paths.h"
#include "doctor/doctor.h"
#include "doctor/finding.h"
#include "host/driver.h"
#include "source/source.h"
#include "state/state.h"

/* Fixes are followed from the top, so what would spoil the load comes before the load. */
static void check_without_driver(const struct client_paths *paths)
{
	check_modprobe();
	check_paths(paths);
	check_driver();
	check_signature();
	check_anbox();
}

static void check_with_driver(const struct client_paths *paths)
{
	struct state state = { 0 };

	check_driver();
	check_signature();
	check_modprobe();
	check_anbox();
	if (has_our_driver())
		check_security();
	check_paths(paths);
	if (state_available())
		state_read(&state, PART_SNAPSHOT, 0);
	check_device_names();
	check_devices(paths, &state);
	check_manager_unit(paths);
	check_binderfs();
	state_free(&state);
}

bool examine_machine(void)
{
	struct client_paths paths = { 0 };

	if (options.json)
		json_array(NULL);
	find_client_paths(&paths);
	if (running_driver())
		check_with_driver(&paths);
	else
		check_without_driver(&paths);
	check_ashmem();
	if (has_binderfs()) {
		check_containers();
		check_scratch_call();
	}
	if (options.json)
		json_end();
	client_paths_free(&paths);
	return !has_problems();
}
