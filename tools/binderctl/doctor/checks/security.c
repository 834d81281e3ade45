// SPDX-License-Identifier: MIT
/* Whether the module asks the kernel's security modules. */
#include "doctor/checks/checks.h"
#include "doctor/finding.h"
#include "host/driver.h"
#include "host/files.h"

void check_security(void)
{
	if (file_has(MODULE_DIR "/parameters/lsm_hooks", "Y"))
		report_ok("security", "The module calls the kernel's LSM hooks.");
	else if (exists("/sys/fs/selinux/enforce"))
		report_problem("security", FIX("use a kernel that exports the hooks"),
			       "The module has no LSM hooks, so SELinux's binder rules are not enforced.");
	else
		report_note("security", NO_FIX,
			    "The module has no LSM hooks. Only SELinux uses them, and it is off.");
}
