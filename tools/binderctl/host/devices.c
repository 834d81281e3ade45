// SPDX-License-Identifier: MIT
#include <dirent.h>
#include <fcntl.h>
#include <linux/magic.h>
#include <linux/mount.h>
#include <sys/ioctl.h>
#include <sys/statfs.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <time.h>

#include "binderctl.h"
#include "system.h"
#include "uapi/binderfs.h"
#include "wordlist.h"

#define INITIAL_PID_NAMESPACE	0xeffffffc

const char *read_text(const char *path)
{
	FILE *file = fopen(path, "re");
	const char *result = NULL;
	char *contents = NULL;
	size_t capacity = 0;
	ssize_t size;

	if (!file)
		return NULL;
	size = getdelim(&contents, &capacity, '\0', file);
	if (size > 0)
		result = text("%.*s", (int)size - (contents[size - 1] == '\n'), contents);
	free(contents);
	fclose(file);
	return result;
}

bool exists(const char *path)
{
	return !access(path, F_OK);
}

bool has_binderfs(void)
{
	return strstr(text("%s\n", read_text("/proc/filesystems") ?: ""), "\tbinder\n");
}

bool has_our_driver(void)
{
	return exists(MODULE_DIR "/parameters/lsm_hooks");
}

void sleep_ms(long long milliseconds)
{
	struct timespec pause = { milliseconds / 1000, milliseconds % 1000 * 1000000 };

	nanosleep(&pause, NULL);
}

long long now_us(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000000LL + now.tv_nsec / 1000;
}

bool is_in_initial_pid_namespace(void)
{
	struct stat namespace;

	return stat("/proc/self/ns/pid", &namespace) || namespace.st_ino == INITIAL_PID_NAMESPACE;
}

/* The state follows the name, which may hold anything. */
bool is_stopped(long long pid)
{
	const char *end = strrchr(read_text(text("/proc/%lld/stat", pid)) ?: "", ')');

	return end && (!strncmp(end, ") T", 3) || !strncmp(end, ") t", 3));
}

bool is_in_frozen_cgroup(long long pid)
{
	const char *groups = read_text(text("/proc/%lld/cgroup", pid));
	const char *path = strstr(text("\n%s", groups ?: ""), "\n0::"), *events;

	if (!path)
		return false;
	events = read_text(text("/sys/fs/cgroup%s/cgroup.events", path + strlen("\n0::")));
	return events && strstr(events, "frozen 1");
}

/* Closes @fd without disturbing the errno that goes with @result. */
static int close_after(int fd, int result)
{
	int saved = errno;

	close(fd);
	errno = saved;
	return result;
}

int mount_privately(const char *type, const char *key, const char *value)
{
	int context = syscall(SYS_fsopen, type, FSOPEN_CLOEXEC);

	if (context < 0)
		return -1;
	if ((key && syscall(SYS_fsconfig, context, FSCONFIG_SET_STRING, key, value, 0)) ||
	    syscall(SYS_fsconfig, context, FSCONFIG_CMD_CREATE, NULL, NULL, 0))
		return close_after(context, -1);
	return close_after(context, syscall(SYS_fsmount, context, FSMOUNT_CLOEXEC, 0));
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
	FILE *file = fopen(text("/proc/%s/mountinfo", process), "re");
	size_t count = 0, capacity = 0, i;
	struct mount mount;
	char *line = NULL;

	*mounts = NULL;
	if (!file)
		return 0;
	while (getline(&line, &capacity, file) > 0) {
		if (!parse_mount(line, &mount))
			continue;
		for (i = 0; i < count && (*mounts)[i].dev != mount.dev; i++)
			;
		if (i < count)
			continue;
		*mounts = grow(*mounts, count, sizeof(mount));
		(*mounts)[count++] = mount;
	}
	free(line);
	fclose(file);
	return count;
}

static void add_if_device(struct device **devices, size_t *count, const char *path, bool binderfs)
{
	struct device device = { .path = path, .binderfs = binderfs };

	if (lstat(path, &device.status) || !S_ISCHR(device.status.st_mode))
		return;
	for (size_t i = 0; i < *count; i++) {
		if ((*devices)[i].status.st_rdev == device.status.st_rdev)
			return;
	}
	*devices = grow(*devices, *count, sizeof(device));
	(*devices)[(*count)++] = device;
}

bool is_in_binderfs(const char *path)
{
	struct statfs filesystem;

	return !statfs(path, &filesystem) && filesystem.f_type == BINDERFS_SUPER_MAGIC;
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

static bool read_misc_device(const char *name, struct static_device *device)
{
	const char *event = read_text(text("/sys/class/misc/%s/uevent", name));
	const char *node = event ? strstr(event, "\nDEVNAME=") : NULL;
	unsigned int major, minor;

	if (!node || sscanf(event, "MAJOR=%u MINOR=%u", &major, &minor) != 2)
		return false;
	device->node = text("/dev/%s", before(after(node, "\nDEVNAME="), "\n"));
	device->number = makedev(major, minor);
	return true;
}

/* With static_devices=0, a misc device of the same name is another driver's. */
static const char *static_names(void)
{
	const char *wanted = read_text(MODULE_DIR "/parameters/static_devices");

	return wanted && !strcmp(wanted, "N") ? "" : device_names();
}

bool find_static_device(const char *name, struct static_device *device)
{
	return list_has(static_names(), name) && read_misc_device(name, device);
}

static void find_static_devices(struct device **devices, size_t *count)
{
	const char *names = static_names(), *name;
	struct static_device device;
	struct stat status;

	while ((name = next_word(&names, ","))) {
		if (read_misc_device(name, &device) && !lstat(device.node, &status) &&
		    status.st_rdev == device.number)
			add_if_device(devices, count, device.node, false);
	}
}

void find_mounted_devices(struct device **devices, size_t *count, const char *root)
{
	struct dirent **entries = NULL;
	int found = scandir(root, &entries, NULL, alphasort);

	for (int i = 0; i < found; i++) {
		const char *name = entries[i]->d_name;

		if (strcmp(name, "binder-control"))
			add_if_device(devices, count, text("%s/%s", root, name), true);
		free(entries[i]);
	}
	free(entries);
}

size_t find_devices(struct device **devices)
{
	struct mount *mounts;
	size_t count = 0, mount_count = find_mounts("self", &mounts);

	*devices = NULL;
	find_static_devices(devices, &count);
	for (size_t i = 0; i < mount_count; i++)
		find_mounted_devices(devices, &count, mounts[i].path);
	free(mounts);
	return count;
}

int add_device(int root, const char *name)
{
	struct binderfs_device device = { 0 };
	int control;

	if (strlen(name) > BINDERFS_MAX_NAME) {
		errno = ENAMETOOLONG;
		return -1;
	}
	memcpy(device.name, name, strlen(name));
	control = openat(root, "binder-control", O_RDONLY | O_CLOEXEC);
	if (control < 0)
		return -1;
	return close_after(control, ioctl(control, BINDER_CTL_ADD, &device));
}
