// SPDX-License-Identifier: MIT
/* Whether a call goes through on a device that nobody else sees. */
#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "base/text.h"
#include "doctor/checks/checks.h"
#include "doctor/finding.h"
#include "doctor/fixes.h"
#include "doctor/probe.h"
#include "host/driver.h"

void check_scratch_call(void)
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
