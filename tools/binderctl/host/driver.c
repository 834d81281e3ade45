// SPDX-License-Identifier: MIT
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"
#include "base/strings.h"
#include "base/text.h"
#include "host/driver.h"
#include "host/files.h"
#include "host/parameters.h"

static const struct driver drivers[] = {
	{ MODULE_NAME, NULL },
	{ "binder", "binder_init" },
	{ "rust_binder", "__rust_binder_init" },
};

bool has_binderfs(void)
{
	return strstr(text("%s\n", read_text("/proc/filesystems") ?: ""), "\tbinder\n");
}

bool has_our_driver(void)
{
	return exists(MODULE_DIR "/parameters/lsm_hooks");
}

/* Other drivers split the parameter at commas only. */
const char *device_names(void)
{
	const char *value = read_text(MODULE_DIR "/parameters/devices");

	if (has_our_driver())
		return names_in(value ?: "");
	value = value ?: read_text(BUILT_IN_DIR "/parameters/devices");
	value = value ?: read_text(RUST_DIR "/parameters/rust_devices");
	return list_with("", value ?: "");
}

unsigned int binderfs_major(void)
{
	const char *rest = read_text("/proc/devices") ?: "", *line;

	while ((line = next_word(&rest, "\n"))) {
		if (has_suffix(line, " binder") || has_suffix(line, " rust_binder"))
			return atoi(line);
	}
	return 0;
}

const char *sysfs_path(const struct driver *driver, const char *file)
{
	return text("/sys/module/%s/%s", driver->name, file);
}

bool is_built_in(const struct driver *driver)
{
	return exists(sysfs_path(driver, "")) && !exists(sysfs_path(driver, "initstate"));
}

/* Several megabytes, which the kernel formats anew for each reader. So a copy is kept. */
static const char *kernel_symbols(void)
{
	static char *symbols;

	if (!symbols)
		symbols = copy_of(read_text("/proc/kallsyms") ?: "");
	return symbols;
}

/* With clang's LTO the kernel knows a C initcall by a stub, whose name differs between builds. */
const char *initcall_name(const struct driver *driver)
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

bool is_asked_off(const struct driver *driver)
{
	return driver->initcall && is_built_in(driver) &&
	       list_has(boot_argument("initcall_blacklist"), initcall_name(driver));
}

/*
 * A kernel without kallsyms ignores the boot argument. The module refuses to load on
 * any of these signs.
 */
static bool has_signs_of_life(void)
{
	return has_binderfs() || exists(DEBUGFS_LOGS) || exists("/sys/class/misc/binder");
}

bool has_built_in_driver(void)
{
	for (size_t i = 0; i < ARRAY_SIZE(drivers); i++) {
		if (is_built_in(&drivers[i]))
			return true;
	}
	return false;
}

const struct driver *running_driver(void)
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

/* A module with no exit function, as mainline's is, stays until the machine stops. */
bool is_permanent(const struct driver *driver)
{
	const char *modules = text("\n%s", read_text("/proc/modules") ?: "");
	const char *line = strstr(modules, text("\n%s ", driver->name));

	return line && strstr(before(line + 1, "\n"), "[permanent]");
}
