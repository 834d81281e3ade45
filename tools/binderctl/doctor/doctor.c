// SPDX-License-Identifier: MIT
/* binderctl doctor: what stands between this machine and a working binder. */
#include "doctor.h"
#include "probe.h"
#include "source.h"

static void check_scratch_call(void)
{
	static const char *const steps[] = {
		[PROBE_CANNOT_MOUNT]	= "Mounting a scratch binderfs",
		[PROBE_CANNOT_ADD]	= "Adding a scratch device",
		[PROBE_CANNOT_OPEN]	= "Opening a scratch device",
		[PROBE_CALL_FAILED]	= "A call on a scratch device",
		[PROBE_NO_ANSWER]	= "Waiting for a call on a scratch device",
	};
	int error;
	enum probe_result result = probe_scratch_device(&error);

	if (result == PROBE_WORKS)
		report_ok("call", "A call on a scratch device was answered.");
	else if (result == PROBE_CANNOT_MOUNT && (error == EPERM || geteuid()))
		report_note("call", FIX("run this as root, outside any container"),
			    "You may not mount binderfs, so no scratch device was tried.");
	else if (error == EPERM && result != PROBE_CALL_FAILED)
		report_problem("call", cgroup_fix(text("c %u:*", binderfs_major())),
			       "A device cgroup forbids the devices of binderfs.");
	else
		report_problem("call",
			       FIX("'binderctl failures' or the audit log may have the cause"),
			       "%s failed: %s.", steps[result], strerror(error));
}

/* Fixes are followed from the top, so what would spoil the load comes before the load. */
static void check_without_driver(const struct records *paths)
{
	check_modprobe();
	check_paths(paths);
	check_driver();
	check_signature();
	check_anbox();
}

static void check_with_driver(const struct records *paths)
{
	struct state state = { 0 };

	check_driver();
	check_signature();
	check_modprobe();
	check_anbox();
	if (has_our_driver())
		check_lsm();
	check_paths(paths);
	if (state_available())
		state_read(&state, PART_SNAPSHOT, 0);
	check_names();
	check_devices(paths, &state);
	check_manager_unit(paths);
	check_binderfs();
	state_free(&state);
}

enum status run_doctor(char **arguments)
{
	struct records paths = { 0 };

	if (options.json)
		json_array(NULL);
	find_client_paths(&paths);
	if (is_driver_running())
		check_with_driver(&paths);
	else
		check_without_driver(&paths);
	if (has_binderfs()) {
		check_containers();
		check_scratch_call();
	}
	if (options.json)
		json_end();
	free(paths.items);
	return has_problems() ? STATUS_FAILED : STATUS_OK;
}
