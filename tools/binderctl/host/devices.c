// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <sys/types.h>

#include "base/memory.h"
#include "base/records.h"
#include "base/strings.h"
#include "base/text.h"
#include "host/devices.h"
#include "host/driver.h"
#include "host/files.h"
#include "host/mounts.h"
#include "uapi/binderfs.h"

static void add_if_device(struct device **devices, size_t *count, const char *path, bool binderfs)
{
	struct device device = { .path = path, .binderfs = binderfs };

	if (lstat(path, &device.status) || !S_ISCHR(device.status.st_mode))
		return;
	*devices = grow(*devices, *count, sizeof(device));
	(*devices)[(*count)++] = device;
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

/* Before release 1.2.0, binderfs's own devices had those numbers. */
static bool has_aliases(void)
{
	return has_our_driver() && strverscmp(read_text(MODULE_DIR "/version") ?: "", "1.2") > 0;
}

static void list_aliased(struct records *numbers)
{
	const char *names = has_aliases() ? static_names() : "", *name;
	struct static_device device;

	while ((name = next_word(&names, ",")) && read_misc_device(name, &device))
		*(dev_t *)add_record(numbers, sizeof(dev_t)) = device.number;
}

/* It is asked about each device of each container, so it keeps what it has read. */
dev_t device_identity(dev_t number)
{
	static unsigned int alias_major;
	static struct records aliased;
	static bool is_read;

	if (!is_read) {
		alias_major = binderfs_major();
		list_aliased(&aliased);
		is_read = true;
	}
	if (major(number) != alias_major || minor(number) >= aliased.count)
		return number;
	return ((const dev_t *)aliased.items)[minor(number)];
}

const char *static_device_name(dev_t number)
{
	const char *names = static_names(), *name;
	struct static_device device;

	number = device_identity(number);
	while ((name = next_word(&names, ","))) {
		if (read_misc_device(name, &device) && device.number == number)
			return name;
	}
	return NULL;
}

static void find_static_devices(struct device **devices, size_t *count)
{
	const char *names = static_names(), *name;
	struct static_device device;
	struct stat status;

	while ((name = next_word(&names, ","))) {
		if (read_misc_device(name, &device) && !lstat(device.node, &status) &&
		    device_identity(status.st_rdev) == device.number)
			add_if_device(devices, count, device.node, false);
	}
}

void find_mounted_devices(struct device **devices, size_t *count, const char *root)
{
	struct records names;
	const char **name;

	list_directory(root, &names);
	sort_strings(&names);
	for_each_record(name, &names) {
		if (strcmp(*name, "binder-control"))
			add_if_device(devices, count, text("%s/%s", root, *name), true);
	}
	free(names.items);
}

/* Keeps the first path of each device, and returns how many those are. */
static size_t drop_repeats(struct device *devices, size_t count)
{
	struct name_set seen = { 0 };
	size_t kept = 0;

	for (size_t i = 0; i < count; i++) {
		if (is_new_number(&seen, device_identity(devices[i].status.st_rdev)))
			devices[kept++] = devices[i];
	}
	name_set_free(&seen);
	return kept;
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
	return drop_repeats(*devices, count);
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

bool are_static_devices_hidden(void)
{
	const char *names = device_names(), *name = next_word(&names, ",");
	struct static_device device;

	return name && find_static_device(name, &device) &&
	       after(device.node, DEVICE_DIRECTORY "/") && is_covered(DEVICE_DIRECTORY) &&
	       !exists(device.node);
}

bool is_hidden_by_mount(const char *path)
{
	const char *directory = directory_of(path);
	bool hidden = !strcmp(directory, DEVICE_DIRECTORY) && are_static_devices_hidden();
	struct mount *mounts;
	size_t count = find_mounts("self", &mounts);

	for (size_t i = 0; i < count; i++) {
		if (!strcmp(mounts[i].path, directory) && is_covered(directory))
			hidden = true;
	}
	free(mounts);
	return hidden;
}
