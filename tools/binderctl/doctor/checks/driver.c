// SPDX-License-Identifier: MIT
/* Which driver is at work, and what keeps ours from loading. */
#include <stddef.h>
#include <string.h>

#include "base/terminal.h"
#include "base/text.h"
#include "doctor/checks/checks.h"
#include "doctor/finding.h"
#include "doctor/fixes.h"
#include "host/driver.h"
#include "host/files.h"
#include "host/kernel_log.h"
#include "host/kmod.h"

static void check_our_driver(void)
{
	const char *loaded = read_text(MODULE_DIR "/version") ?: "";
	const char *installed = is_ours_installed() ? installed_field("version") : NULL;
	const char *finding = text(MODULE_NAME " %s is loaded", printable(loaded));

	if (installed && strverscmp(loaded, installed) < 0)
		report_problem("driver", reload_fix(MODULE_NAME, own_names()),
			       "%s, but %s is installed.", finding, printable(installed));
	else if (has_built_in_driver())
		report_ok("driver", "%s, in place of the kernel's built-in driver.", finding);
	else
		report_ok("driver", "%s.", finding);
}

static void report_built_in(const struct driver *driver)
{
	const char *way = "This project's module needs another kernel, since this one's stays on";

	if (driver->initcall && !is_asked_off(driver))
		way = text("For this project's module, boot with initcall_blacklist=%s added",
			   initcall_name(driver));
	report_note("driver", FIX(text("none is needed for calls. %s", way)),
		    "Binder is built into this kernel, and that driver is at work.");
}

static void report_other_module(const struct driver *driver)
{
	struct fix install = install_fix();
	const char *finding;

	if (file_has(sysfs_path(driver, "taint"), "O"))
		finding = text("Another out-of-tree %s is loaded, perhaps from anbox-modules.",
			       driver->name);
	else
		finding = text("The kernel's own %s is loaded, not this project's.", driver->name);
	if (!is_permanent(driver))
		report_problem("driver", reload_fix(driver->name, NULL), "%s", finding);
	else if (install.words)
		report_problem("driver",
			       FIX(text("%s; afterwards, reboot", install.words), install.command),
			       "%s It cannot be unloaded.", finding);
	else
		report_problem("driver", FIX("reboot"), "%s It cannot be unloaded.", finding);
}

static void report_no_driver(void)
{
	static const char *const refusals[] = {
		"binder: not loading", "binder: cannot name", "binder: cannot create",
		MODULE_NAME ": version magic", MODULE_NAME ": disagrees about",
		MODULE_NAME ": Unknown symbol", MODULE_NAME ": `", NULL
	};
	const char *load = "modprobe " MODULE_NAME, *finding = "No binder driver is loaded";
	const char *refusal = last_in_log(refusals);
	struct fix install = install_fix();

	if (install.words)
		report_problem("driver",
			       FIX(text("%s; then load it", install.words),
				   and_then(install.command, load)),
			       "%s, and modprobe finds %s for this kernel.", finding,
			       installed_field("filename") ? "only another" : "none");
	else
		report_problem("driver", FIX("load it", load), "%s.", finding);
	if (refusal)
		report_note("driver", NO_FIX, "Of an earlier load, the kernel's log says: %s",
			    refusal);
}

void check_driver(void)
{
	const struct driver *driver = running_driver();

	if (has_our_driver())
		check_our_driver();
	else if (!driver)
		report_no_driver();
	else if (is_built_in(driver))
		report_built_in(driver);
	else
		report_other_module(driver);
}
