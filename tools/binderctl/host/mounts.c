// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <linux/mount.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/statfs.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/records.h"
#include "base/text.h"
#include "host/files.h"
#include "host/mounts.h"

/* musl lacks it, and the kernel's header clashes with musl's own struct statx. */
#ifndef STATX_ATTR_MOUNT_ROOT
#define STATX_ATTR_MOUNT_ROOT	0x2000
#endif

/* No header of the kernel's exports it. */
#define RUST_BINDERFS_MAGIC	0x6c6f6f71

static int mount_detached(const char *type, const char *key, const char *value)
{
	int context = syscall(SYS_fsopen, type, FSOPEN_CLOEXEC);

	if (context < 0)
		return -1;
	if ((key && syscall(SYS_fsconfig, context, FSCONFIG_SET_STRING, key, value, 0)) ||
	    syscall(SYS_fsconfig, context, FSCONFIG_CMD_CREATE, NULL, NULL, 0))
		return close_after(context, -1);
	return close_after(context, syscall(SYS_fsmount, context, FSMOUNT_CLOEXEC, 0));
}

int mount_privately(const char *type, const char *key, const char *value)
{
	int root = mount_detached(type, key, value);

	if (root < 0)
		exit_if_exhausted(errno, text("a mount of %s", type));
	return root;
}

/* mountinfo writes a space, a tab, a newline and a backslash as \OOO. */
static const char *unescape_path(char *path)
{
	char *to = path;

	for (const char *from = path; *from; from++) {
		if (*from == '\\' && strspn(from + 1, "01234567") >= 3) {
			*to++ = (from[1] & 7) << 6 | (from[2] & 7) << 3 | (from[3] & 7);
			from += 3;
		} else {
			*to++ = *from;
		}
	}
	return text("%.*s", (int)(to - path), path);
}

static bool parse_mount(char *line, struct mount *mount)
{
	unsigned int major, minor;
	char *fields[5];

	if (!strstr(line, " - binder "))
		return false;
	for (size_t i = 0; i < ARRAY_SIZE(fields); i++)
		fields[i] = strsep(&line, " ");
	if (!line || sscanf(fields[2], "%u:%u", &major, &minor) != 2 || strcmp(fields[3], "/"))
		return false;
	mount->dev = makedev(major, minor);
	mount->path = unescape_path(fields[4]);
	return true;
}

/* A filesystem that is mounted in two places counts once. */
size_t find_mounts(const char *process, struct mount **mounts)
{
	FILE *file = try_open_stream(text("/proc/%s/mountinfo", process));
	size_t count = 0, capacity = 0;
	struct name_set seen = { 0 };
	struct mount mount;
	char *line = NULL;

	*mounts = NULL;
	if (!file)
		return 0;
	while (getline(&line, &capacity, file) > 0) {
		if (!parse_mount(line, &mount) || !is_new_number(&seen, mount.dev))
			continue;
		*mounts = grow(*mounts, count, sizeof(mount));
		(*mounts)[count++] = mount;
	}
	name_set_free(&seen);
	free(line);
	fclose(file);
	return count;
}

bool is_in_binderfs(const char *path)
{
	struct statfs filesystem;

	return !statfs(path, &filesystem) && (filesystem.f_type == BINDERFS_SUPER_MAGIC ||
					      filesystem.f_type == RUST_BINDERFS_MAGIC);
}

bool is_mount_point(const char *path)
{
	struct statx status;

	return !statx(AT_FDCWD, path, AT_SYMLINK_NOFOLLOW, 0, &status) &&
	       status.stx_attributes & STATX_ATTR_MOUNT_ROOT;
}

bool is_covered(const char *directory)
{
	return is_mount_point(directory) && !is_in_binderfs(directory);
}
