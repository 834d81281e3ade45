// SPDX-License-Identifier: MIT
/* Which driver is at work, and what keeps ours from loading. */
#include <fcntl.h>

#include "doctor.h"

#define DKMS_KEY	"/var/lib/dkms/mok.pub"
#define UBUNTU_KEY	"/var/lib/shim-signed/mok/MOK.der"

struct driver {
	const char *name;
	/* What to switch off if it is built in. Nothing helps if it has our module's name. */
	const char *initcall;
};

static const struct driver drivers[] = {
	{ MODULE_NAME, NULL },
	{ "binder", "binder_init" },
	{ "rust_binder", "__rust_binder_init" },
};

static bool file_has(const char *path, const char *part)
{
	return strstr(read_text(path) ?: "", part);
}

static const char *sysfs_path(const struct driver *driver, const char *file)
{
	return text("/sys/module/%s/%s", driver->name, file);
}

static bool is_built_in(const struct driver *driver)
{
	return exists(sysfs_path(driver, "")) && !exists(sysfs_path(driver, "initstate"));
}

/* Several megabytes, which the kernel formats anew for each reader. */
static const char *kernel_symbols(void)
{
	static const char *symbols;

	if (!symbols)
		symbols = read_text("/proc/kallsyms") ?: "";
	return symbols;
}

/* With clang's LTO the kernel knows a C initcall by a stub, whose name differs between builds. */
static const char *initcall_name(const struct driver *driver)
{
	const char *suffix = text("_%s6", driver->initcall);
	const char *stub = kernel_symbols();

	while ((stub = strstr(stub, " __initstub__"))) {
		const char *name = before(++stub, "\n");

		if (has_suffix(name, suffix))
			return name;
	}
	return driver->initcall;
}

static bool is_asked_off(const struct driver *driver)
{
	return driver->initcall && is_built_in(driver) &&
	       list_has(boot_argument("initcall_blacklist"), initcall_name(driver));
}

/* A kernel without kallsyms ignores the boot argument. */
static bool has_signs_of_life(void)
{
	return has_binderfs() || exists("/sys/class/misc/binder");
}

static const struct driver *running_driver(void)
{
	const struct driver *driver;

	for (driver = drivers; driver < drivers + ARRAY_SIZE(drivers); driver++) {
		if (exists(sysfs_path(driver, "initstate")))
			return driver;
	}
	for (driver = drivers; driver < drivers + ARRAY_SIZE(drivers); driver++) {
		if (is_built_in(driver) && (!is_asked_off(driver) || has_signs_of_life()))
			return driver;
	}
	return NULL;
}

bool is_driver_running(void)
{
	return running_driver();
}

/* The last message that has one of @parts, which ends with NULL. The kernel makes it printable. */
static const char *last_in_log(const char *const *parts)
{
	int log = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	const char *found = NULL;
	char record[8192];

	if (log < 0)
		return NULL;
	for (;;) {
		ssize_t size = read(log, record, sizeof(record) - 1);

		if (size < 0 && errno == EPIPE)
			continue;
		if (size <= 0)
			break;
		record[size] = '\0';
		for (const char *const *part = parts; *part; part++) {
			if (strstr(record, *part) && strchr(record, ';'))
				found = before(strchr(record, ';') + 1, "\n");
		}
	}
	close(log);
	return found;
}

static void check_our_driver(void)
{
	const char *loaded = read_text(MODULE_DIR "/version") ?: "";
	const char *installed = is_ours_installed() ? installed_field("version") : NULL;
	const char *finding = text(MODULE_NAME " %s is loaded", printable(loaded));

	if (installed && strverscmp(loaded, installed) < 0)
		report_problem("driver", reload_fix(MODULE_NAME, own_names()),
			       "%s, but %s is installed.", finding, printable(installed));
	else if (exists(BUILT_IN_DIR) || exists(RUST_DIR))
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

/* A module with no exit function, as mainline's is, stays until the machine stops. */
static bool is_permanent(const struct driver *driver)
{
	const char *modules = text("\n%s", read_text("/proc/modules") ?: "");
	const char *line = strstr(modules, text("\n%s ", driver->name));

	return line && strstr(before(line + 1, "\n"), "[permanent]");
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
	else if (!is_driver_running() && last_in_log(refusals))
		report_problem("signature", signature_fix(),
			       "The kernel has refused a module for its signature.");
	else if (enforced)
		report_note("signature", signature_fix(), "The kernel loads only signed modules.");
	else
		report_ok("signature", "The kernel asks for no signature.");
}

/* A space after a comma ends the parameter, and the kernel takes the next name for another. */
static const char *lost_name(void)
{
	static const char *const unknown[] = { MODULE_NAME ": unknown parameter '", NULL };
	const char *value = read_text(MODULE_DIR "/parameters/devices") ?: "", *message;
	unsigned char last = *value ? value[strlen(value) - 1] : '\0';

	if (last != ',' && last != ';' && last != KERNEL_CUT)
		return NULL;
	message = last_in_log(unknown);
	return message ? before(strchr(message, '\'') + 1, "'") : NULL;
}

static const char *odd_name(void)
{
	const char *names = device_names(), *name;

	while ((name = next_word(&names, ","))) {
		if (strstr(name, "binder") && strcmp(names_in(in_ascii(name)), name))
			return name;
	}
	return NULL;
}

void check_names(void)
{
	const char *meant = names_in(in_ascii(device_names()));
	const char *odd = odd_name(), *lost = lost_name();

	if (odd)
		report_problem("device", reload_fix(MODULE_NAME, meant),
			       "A device is called %s, which no client asks for.", quoted(odd));
	else if (lost && !list_has(meant, names_in(lost)))
		report_problem("device",
			       FIX("load the module again, with only commas between names"),
			       "devices= ended at a space, so %s and any names before it were lost.",
			       quoted(lost));
}

void check_lsm(void)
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
