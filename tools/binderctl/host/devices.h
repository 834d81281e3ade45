/* SPDX-License-Identifier: MIT */
/* The binder devices of this machine. Arrays are the caller's to free. */
#ifndef HOST_DEVICES_H
#define HOST_DEVICES_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/stat.h>
#include <sys/types.h>

#define DEVICE_DIRECTORY	"/dev/binderfs"

struct static_device {
	const char *node;	/* where the kernel makes it */
	dev_t number;
};

/* Whether the driver has a device called @name outside binderfs. */
bool find_static_device(const char *name, struct static_device *device);

/*
 * A static device also has an alias: binderfs's major, with its place in devices= as the
 * minor. This gives the misc number for an alias, and any other number back, to compare.
 */
dev_t device_identity(dev_t number);

/* NULL if no static device has that number. */
const char *static_device_name(dev_t number);

struct device {
	const char *path;
	bool binderfs;
	struct stat status;
};

/* The static devices, and those of the mounts that we see. */
size_t find_devices(struct device **devices);

/* Adds those of the binderfs mount at @root. */
void find_mounted_devices(struct device **devices, size_t *count, const char *root);

/* @root is a binderfs mount. Returns -1 with errno set on failure. */
int add_device(int root, const char *name);

/* Whether another filesystem is mounted over the static devices in DEVICE_DIRECTORY. */
bool are_static_devices_hidden(void);

/* Whether one is mounted over the devices in the directory of @path. */
bool is_hidden_by_mount(const char *path);

#endif
