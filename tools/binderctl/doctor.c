// SPDX-License-Identifier: MIT
/* binderctl doctor: what stands between this machine and a working binder. */
#include <fcntl.h>
#include <glob.h>
#include <sys/utsname.h>

#include "binderctl.h"
#include "probe.h"
#include "system.h"

#define TEXT_COLUMN	20
#define RELOAD		"rmmod binder_linux && modprobe binder_linux"

enum level { LEVEL_OK, LEVEL_NOTE, LEVEL_PROBLEM };

static unsigned int problems;

/* @finding and @fix, which may be NULL, are printable. */
static void report(enum level level, const char *topic, const char *finding, const char *fix)
{
	static const char *const names[] = { "ok", "note", "problem" };
	static const enum colour colours[] = { GREEN, YELLOW, RED };

	problems += level == LEVEL_PROBLEM;
	if (options.json) {
		json_object(NULL);
		json_text("level", names[level]);
		json_text("topic", topic);
		json_text("finding", finding);
		json_text("fix", fix);
		json_end();
		return;
	}
	printf("%s%-11s", padded(paint(colours[level], names[level]), 9), topic);
	print_folded(TEXT_COLUMN, finding);
	if (fix) {
		printf("%*s", TEXT_COLUMN, "");
		print_folded(TEXT_COLUMN, text("%s %s", paint(BOLD, "Fix:"), fix));
	}
}

static bool file_has(const char *path, const char *part)
{
	return strstr(read_text(path) ?: "", part);
}

static bool is_loaded(void)
{
	return exists(MODULE_DIR) || exists(BUILT_IN_DIR);
}

/* Whether the running kernel has a binder_linux from outside its own tree. */
static bool is_installed(void)
{
	struct utsname system;
	const char *modules, *line;

	uname(&system);
	modules = read_text(text("/lib/modules/%s/modules.dep", system.release));
	modules = text("\n%s", modules ?: "");
	line = strstr(modules, "/binder_linux.ko");
	return line && strncmp(memrchr(modules, '\n', line - modules), "\nkernel/", 8);
}

static void check_driver(void)
{
	const char *version = printable(read_text(MODULE_DIR "/version") ?: "");
	const char *install = is_installed() ? "" :
		"install this project's module for the running kernel ('sudo make install'), then ";

	if (has_our_driver())
		report(LEVEL_OK, "driver", text("binder_linux %s is loaded.", version), NULL);
	else if (exists(BUILT_IN_DIR))
		report(LEVEL_NOTE, "driver",
		       "Binder is built into this kernel, so no module can take its place.",
		       "none is needed for calls; failures and waits need a kernel without it.");
	else if (!exists(MODULE_DIR))
		report(LEVEL_PROBLEM, "driver", "No binder driver is loaded.",
		       text("%srun 'modprobe binder_linux'.", install));
	else
		report(LEVEL_PROBLEM, "driver", file_has(MODULE_DIR "/taint", "O") ?
		       "Another out-of-tree binder_linux is loaded, perhaps from anbox-modules." :
		       "The kernel's own binder_linux is loaded, not this project's.",
		       text("%sstop what uses binder and run '" RELOAD "'.", install));
}

/* The kernel does not log which module it was. */
static bool log_shows_refused_module(void)
{
	int log = open("/dev/kmsg", O_RDONLY | O_NONBLOCK | O_CLOEXEC);
	char record[8192];
	bool found = false;

	if (log < 0)
		return false;
	while (!found) {
		ssize_t size = read(log, record, sizeof(record) - 1);

		if (size < 0 && errno == EPIPE)
			continue;
		if (size <= 0)
			break;
		record[size] = '\0';
		found = (strstr(record, "Loading of ") && strstr(record, " is rejected")) ||
			strstr(record, "unsigned module loading is restricted");
	}
	close(log);
	return found;
}

static void check_signature(void)
{
	const char *lockdown = read_text("/sys/kernel/security/lockdown");
	const char *fix =
		"enroll its key, for DKMS with 'mokutil --import /var/lib/dkms/mok.pub'.";
	bool enforced = file_has("/sys/module/module/parameters/sig_enforce", "Y") ||
			(lockdown && !strstr(lockdown, "[none]"));

	if (has_our_driver())
		report(LEVEL_OK, "signature", "The kernel accepted the module.", NULL);
	else if (log_shows_refused_module())
		report(LEVEL_PROBLEM, "signature",
		       "The kernel has refused a module for its signature.", fix);
	else if (enforced)
		report(LEVEL_NOTE, "signature", "The kernel loads only signed modules.", fix);
	else
		report(LEVEL_OK, "signature", "The kernel asks for no signature.", NULL);
}

static void check_device(const struct device *device)
{
	const char *path = printable(device->path);
	const char *facts = text("%s has mode %04o and owner %u:%u", path,
				 device->status.st_mode & ALLPERMS, device->status.st_uid,
				 device->status.st_gid);

	if (access(device->path, R_OK | W_OK))
		report(LEVEL_PROBLEM, "device", text("%s, so you cannot open it.", facts),
		       "use it as root, or have root open it to you with chmod or a udev rule.");
	else
		report(LEVEL_OK, "device", text("%s.", facts), NULL);
}

static void check_devices(const struct device *devices, size_t count)
{
	for (size_t i = 0; i < count; i++)
		check_device(&devices[i]);
	if (count)
		return;
	if (has_binderfs())
		report(LEVEL_NOTE, "device", "There is no device; a container can mount its own.",
		       "for one here, mount binderfs and run 'binderctl device add binder'.");
	else
		report(LEVEL_PROBLEM, "device", "There is no device.",
		       "load the module with devices=binder,hwbinder,vndbinder.");
}

static void check_binderfs(const struct mount *mounts, size_t count)
{
	if (!has_binderfs())
		report(LEVEL_PROBLEM, "binderfs",
		       "This driver has no binderfs, which redroid and other containers need.",
		       "change to this project's module.");
	else if (!count)
		report(LEVEL_OK, "binderfs", "It is available, and not mounted here.", NULL);
	for (size_t i = 0; i < count; i++)
		report(LEVEL_OK, "binderfs",
		       text("It is mounted on %s.", printable(mounts[i].path)), NULL);
}

static void check_lsm(void)
{
	if (file_has(MODULE_DIR "/parameters/lsm_hooks", "Y"))
		report(LEVEL_OK, "security", "The module calls the kernel's LSM hooks.", NULL);
	else if (exists("/sys/fs/selinux/enforce"))
		report(LEVEL_PROBLEM, "security",
		       "The module has no LSM hooks, so SELinux's binder rules are not enforced.",
		       "limit who can open the devices, or use a kernel that exports the hooks.");
	else
		report(LEVEL_NOTE, "security",
		       "The module has no LSM hooks. Only SELinux uses them, and it is off.", NULL);
}

static void check_anbox(void)
{
	static const char *const patterns[] = {
		"/var/lib/dkms/anbox*", "/usr/src/anbox-*", "/etc/modules-load.d/anbox.conf",
		"/etc/udev/rules.d/99-anbox.rules", "/lib/udev/rules.d/99-anbox.rules",
	};
	const char *list = NULL;

	for (size_t i = 0; i < ARRAY_SIZE(patterns); i++) {
		glob_t found;

		if (glob(patterns[i], 0, NULL, &found))
			continue;
		for (size_t j = 0; j < found.gl_pathc; j++)
			list = text("%s%s%s", list ?: "", list ? ", " : "",
				    printable(found.gl_pathv[j]));
		globfree(&found);
	}
	if (list)
		report(LEVEL_PROBLEM, "anbox", text("anbox-modules has left %s.", list),
		       "run 'dkms remove --all' for each anbox module in 'dkms status', and delete what remains.");
	else
		report(LEVEL_OK, "anbox", "Nothing is left of anbox-modules.", NULL);
}

/* A sandbox that merely shares our mounts is no container. */
static bool has_own_binderfs(const char *pid, const struct mount *ours, size_t our_count)
{
	struct mount *theirs;
	size_t count = find_mounts(pid, &theirs), shared = 0;

	for (size_t i = 0; i < count; i++) {
		for (size_t j = 0; j < our_count; j++)
			shared += theirs[i].dev == ours[j].dev;
	}
	free(theirs);
	return count > shared;
}

/* The pid of a process that has a binderfs of its own, and yet the host's @device. */
static const char *find_shadowed(const struct device *device, const struct mount *mounts,
				 size_t mount_count)
{
	const char *result = NULL;
	glob_t processes;

	if (glob("/proc/[0-9]*", 0, NULL, &processes))
		return NULL;
	for (size_t i = 0; i < processes.gl_pathc && !result; i++) {
		const char *pid = processes.gl_pathv[i] + strlen("/proc/");
		struct stat status;

		if (!lstat(text("/proc/%s/root%s", pid, device->path), &status) &&
		    status.st_rdev == device->status.st_rdev &&
		    has_own_binderfs(pid, mounts, mount_count))
			result = text("%s", pid);
	}
	globfree(&processes);
	return result;
}

static void check_shadowing(const struct device *devices, size_t count, const struct mount *mounts,
			    size_t mount_count)
{
	const char *fix = "load the module with static_devices=0, through /etc/modprobe.d.";
	const struct device *device = devices;
	const char *pid;

	while (device < devices + count && strcmp(device->path, "/dev/binder"))
		device++;
	if (device == devices + count) {
		report(LEVEL_OK, "containers", "No host device can shadow a container's.", NULL);
		return;
	}
	pid = find_shadowed(device, mounts, mount_count);
	if (pid)
		report(LEVEL_PROBLEM, "containers",
		       text("Process %s has its own binderfs, but the host's /dev/binder.", pid),
		       fix);
	else
		report(LEVEL_NOTE, "containers",
		       "The host's /dev/binder would shadow that of a privileged container.",
		       text("if you run such containers, %s", fix));
}

static void check_call(void)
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
		report(LEVEL_OK, "call", "A call on a scratch device was answered.", NULL);
	else if (result == PROBE_CANNOT_MOUNT && geteuid())
		report(LEVEL_NOTE, "call", "You may not make a scratch device, so none was tried.",
		       "run this as root.");
	else
		report(LEVEL_PROBLEM, "call",
		       text("%s failed: %s.", steps[result], strerror(error)),
		       "look for a security module's denial in 'dmesg' or the audit log.");
}

enum status run_doctor(char **arguments)
{
	struct device *devices;
	struct mount *mounts;
	size_t count = find_devices(&devices), mount_count = find_mounts("self", &mounts);

	if (options.json)
		json_array(NULL);
	check_driver();
	check_signature();
	check_anbox();
	if (has_our_driver())
		check_lsm();
	if (is_loaded()) {
		check_devices(devices, count);
		check_binderfs(mounts, mount_count);
	}
	if (has_binderfs()) {
		check_shadowing(devices, count, mounts, mount_count);
		check_call();
	}
	if (options.json)
		json_end();
	free(devices);
	free(mounts);
	return problems ? STATUS_FAILED : STATUS_OK;
}
