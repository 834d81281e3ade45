// SPDX-License-Identifier: MIT
#include <glob.h>
#include <sys/utsname.h>

#include "binderctl.h"
#include "module.h"
#include "system.h"
#include "wordlist.h"

/* Only kmod knows how it searches and what it can decompress, so it is asked. */
static const char *ask_kmod(const char *command)
{
	const char *line = text("PATH=/usr/sbin:/sbin:$PATH; exec %s 2>/dev/null", command);
	const char *answer = "\n";
	char *output = NULL;
	size_t capacity = 0;
	FILE *pipe;

	fflush(stdout);
	pipe = popen(line, "re");
	if (!pipe)
		return answer;
	if (getdelim(&output, &capacity, '\0', pipe) > 0)
		answer = text("\n%s", output);
	free(output);
	pclose(pipe);
	return answer;
}

static const char *module_information(void)
{
	static const char *information;

	if (!information)
		information = ask_kmod("modinfo " MODULE_NAME);
	return information;
}

const char *installed_field(const char *key)
{
	const char *label = text("\n%s:", key), *found = strstr(module_information(), label);

	if (!found)
		return NULL;
	found += strlen(label);
	return before(found + strspn(found, " "), "\n");
}

/* The line is "parm:  NAME:DESCRIPTION (TYPE)". */
const char *parameter_type(const char *name)
{
	const char *rest = module_information(), *line;

	name = text("%s:", replaced(name, "-", "_"));
	while ((line = next_word(&rest, "\n"))) {
		const char *type = strrchr(line, '(');

		line = after(line, "parm:");
		if (line && after(line + strspn(line, " "), name))
			return type ? before(type + 1, ")") : "";
	}
	return NULL;
}

bool is_ours_installed(void)
{
	return parameter_type("lsm_hooks");
}

/* kmod ignores an install line for a module that has a softdep, as ours may. */
bool is_load_replaced(void)
{
	const char *rest = ask_kmod("modprobe --show-depends " MODULE_NAME), *line;

	while ((line = next_word(&rest, "\n"))) {
		bool loads = strstr(line, "insmod") || strstr(line, "modprobe");

		if (loads && strstr(line, MODULE_NAME))
			return false;
	}
	return true;
}

static const char *last_match(const char *pattern)
{
	const char *path;
	glob_t found;

	if (glob(pattern, GLOB_NOSORT, NULL, &found))
		return NULL;
	path = found.gl_pathv[0];
	for (size_t i = 1; i < found.gl_pathc; i++) {
		if (strverscmp(found.gl_pathv[i], path) > 0)
			path = found.gl_pathv[i];
	}
	path = text("%s", path);
	globfree(&found);
	return path;
}

/* DKMS may think it installed, if another package has since replaced or removed the file. */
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
	struct fix install = install_fix();

	if (devices)
		load = text("%s %s", load, shell_word(text("devices=%s", devices)));
	if (!install.words)
		return FIX("stop what uses binder, and load the module anew",
			   and_then(unload, load));
	return FIX(text("%s; then stop what uses binder, and load it", install.words),
		   and_then(install.command, and_then(unload, load)));
}
