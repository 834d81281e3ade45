// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <unistd.h>

#include "machine.h"
#include "protocol.h"
#include "text.h"
#include "uapi/binder_capture.h"

static const char *const devices[] = { "binder", "hwbinder", "vndbinder" };
static const char *const others[] = { "null", "zero", "kmsg" };

static bool exists(const char *path)
{
	return !access(path, F_OK);
}

bool has_binderfs(void)
{
	return count_matches(read_file("/proc/filesystems"), "\tbinder$");
}

static void bind_into_dev(const char *directory, const char *name)
{
	const char *target = text("/dev/%s", name);

	close(must(creat(target, 0600)));
	must(mount(text("%s/%s", directory, name), target, NULL, MS_BIND, NULL));
}

/*
 * The machine's devices may be in use, and would keep the manager's role for root
 * afterwards. So this mount namespace gets a /dev with new ones.
 */
static void make_own_devices(void)
{
	const int old = must(open("/dev", O_PATH | O_CLOEXEC));

	must(mount("dev", "/dev", "tmpfs", 0, "mode=755"));
	for (size_t i = 0; i < ARRAY_LENGTH(others); i++)
		bind_into_dev(text("/proc/self/fd/%d", old), others[i]);
	if (exists(text("/proc/self/fd/%d/" BINDER_CAPTURE_NAME, old)))
		bind_into_dev(text("/proc/self/fd/%d", old), BINDER_CAPTURE_NAME);
	close(old);

	must(binderfs_mount("/dev/binderfs", NULL));
	for (size_t i = 0; i < ARRAY_LENGTH(devices); i++) {
		if (!exists(text("/dev/binderfs/%s", devices[i])))
			must(binderfs_add("/dev/binderfs", devices[i]));
		bind_into_dev("/dev/binderfs", devices[i]);
	}
}

const char *prepare_machine(void)
{
	if (in_guest())
		return NULL;
	if (geteuid())
		return "root";
	if (unshare(CLONE_NEWNS) || mount(NULL, "/", NULL, MS_REC | MS_PRIVATE, NULL))
		return "a mount namespace";
	if (has_binderfs())
		make_own_devices();
	else if (!exists(DEVICE))
		return "a binder driver that is loaded";

	if (!exists(DEBUGFS))
		mount("debugfs", "/sys/kernel/debug", "debugfs", 0, NULL);
	if (!exists(DEBUGFS))
		return "the driver's files in debugfs";
	if (!exists(TRACING "/events"))
		mount("tracefs", TRACING, "tracefs", 0, NULL);

	/* Only a security module that is at work has its directory. */
	if (exists("/sys/fs/selinux"))
		setenv("LSM", "selinux", 1);
	else if (exists("/sys/fs/smackfs"))
		setenv("LSM", "smack", 1);
	return NULL;
}
