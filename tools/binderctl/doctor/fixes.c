// SPDX-License-Identifier: MIT
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/utsname.h>

#include "base/records.h"
#include "base/strings.h"
#include "base/terminal.h"
#include "base/text.h"
#include "doctor/finding.h"
#include "doctor/fixes.h"
#include "host/driver.h"
#include "host/files.h"
#include "host/kmod.h"
#include "host/mounts.h"
#include "host/purposes.h"
#include "host/waydroid.h"

/* The match with the highest version in it, or NULL. */
static const char *last_match(const char *pattern)
{
	struct records found = find_matches(pattern);
	const char *last = NULL, **path;

	for_each_record(path, &found) {
		if (!last || strverscmp(*path, last) > 0)
			last = *path;
	}
	free(found.items);
	return last;
}

/* --force, because DKMS still counts a module as installed after another package removes it. */
static struct fix dkms_fix(const char *source, const char *release)
{
	const char *version = before(after(source, "/usr/src/" DKMS_NAME "-"), "/");
	const char *command = text("dkms install --force %s -k %s",
				   shell_word(text(DKMS_NAME "/%s", version)), shell_word(release));

	if (exists(text("/lib/modules/%s/build/Makefile", release)))
		return FIX("have DKMS build this project's module for the running kernel", command);
	return FIX(text("install the headers of Linux %s, and have DKMS build the module",
			printable(release)),
		   command);
}

struct fix install_fix(void)
{
	const char *source = last_match("/usr/src/" DKMS_NAME "-[0-9]*/dkms.conf");
	const char *chosen = installed_field("filename") ?: "";
	struct utsname system;

	if (is_ours_installed())
		return NO_FIX;
	uname(&system);
	if (!strstr(chosen, "/updates/") &&
	    last_match(text("/lib/modules/%s/updates/dkms/" MODULE_NAME ".ko*", system.release)))
		return FIX("bring the index of modules up to date", "depmod");
	if (source)
		return dkms_fix(source, system.release);
	return FIX("install this project's module, from its packages or with 'make install'");
}

const char *own_names(void)
{
	const char *names = device_names();

	return strcmp(names, DEFAULT_DEVICES) ? names : NULL;
}

static bool is_mounted(void)
{
	struct mount *mounts;
	size_t count = find_mounts("self", &mounts);

	free(mounts);
	return count;
}

struct fix reload_fix(const char *name, const char *devices)
{
	const char *unload = and_then(is_mounted() ? "umount -a -t binder" : NULL,
				      text("rmmod %s", name));
	const char *load = "modprobe " MODULE_NAME;
	const char *last = exists(WAYDROID_CONFIG) ? "; then restart Waydroid's service" : "";
	struct fix install = install_fix();

	if (devices)
		load = text("%s %s", load, shell_word(text("devices=%s", devices)));
	if (!install.words)
		return FIX(text("stop what uses binder, and load the module anew%s", last),
			   and_then(unload, load));
	return FIX(text("%s; then stop what uses binder, and load it%s", install.words, last),
		   and_then(install.command, and_then(unload, load)));
}

struct fix cgroup_fix(const char *devices)
{
	const char *where = "with Docker's --device-cgroup-rule, or in LXC's or systemd's settings";

	return FIX(text("allow \"%s rw\" there: %s", devices, where));
}

/* update-links knows its own links by their "./", and removes them with the module. */
const char *static_link(const char *node, const char *path)
{
	if (!strcmp(directory_of(path), "/dev"))
		node = text(".%s", after(node, "/dev"));
	return text("%s %s", shell_word(node), shell_word(path));
}
