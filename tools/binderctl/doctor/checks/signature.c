// SPDX-License-Identifier: MIT
/* Whether the kernel refuses the module for its signature. */
#include <stdbool.h>
#include <string.h>

#include "base/text.h"
#include "doctor/checks/checks.h"
#include "doctor/finding.h"
#include "host/driver.h"
#include "host/files.h"
#include "host/kernel_log.h"
#include "host/kmod.h"

#define DKMS_KEY	"/var/lib/dkms/mok.pub"
#define UBUNTU_KEY	"/var/lib/shim-signed/mok/MOK.der"

static struct fix signature_fix(void)
{
	const char *key = exists(UBUNTU_KEY) ? UBUNTU_KEY : DKMS_KEY;

	if (is_ours_installed() && !installed_field("signer"))
		return FIX("the module is unsigned. Install openssl, and have DKMS build it again");
	return FIX("enroll DKMS's key, then reboot and confirm it under \"Enroll MOK\"",
		   text("mokutil --import %s", key));
}

/* The kernel does not log which module it has refused. */
void check_signature(void)
{
	static const char *const refusals[] = {
		"Loading of unsigned module is rejected", "Loading of module with ",
		"unsigned module loading is restricted", NULL
	};
	const char *lockdown = read_text("/sys/kernel/security/lockdown");
	bool enforced = file_has("/sys/module/module/parameters/sig_enforce", "Y") ||
			(lockdown && !strstr(lockdown, "[none]"));

	if (has_our_driver())
		report_ok("signature", "The kernel accepted the module.");
	else if (!running_driver() && last_in_log(refusals))
		report_problem("signature", signature_fix(),
			       "The kernel has refused a module for its signature.");
	else if (enforced)
		report_note("signature", signature_fix(), "The kernel loads only signed modules.");
	else
		report_ok("signature", "The kernel asks for no signature.");
}
