/* SPDX-License-Identifier: MIT */
/* What the machine says about binder: files, mounts and devices. */
#ifndef SYSTEM_H
#define SYSTEM_H

#include <stdbool.h>
#include <sys/stat.h>

#define MODULE_DIR	"/sys/module/binder_linux"
#define BUILT_IN_DIR	"/sys/module/binder"
#define RUST_DIR	"/sys/module/rust_binder"
#define DEVICE_FOLDER	"/dev/binderfs"

/* Strings here last until text_release(). Arrays are the caller's to free. */

/* A small file without its last newline, or NULL. */
const char *read_text(const char *path);
bool exists(const char *path);
bool has_binderfs(void);
bool has_our_driver(void);
void sleep_ms(long long milliseconds);
long long now_us(void);

bool is_in_initial_pid_namespace(void);
bool is_stopped(long long pid);
bool is_in_frozen_cgroup(long long pid);

/*
 * Mounts a filesystem nowhere, so that nobody else sees it and it goes with the
 * fd that is returned. @key may be NULL. Returns -1 with errno set on failure.
 */
int mount_privately(const char *type, const char *key, const char *value);

struct mount {
	const char *path;
	dev_t dev;
};

/* The binderfs mounts that @process sees: "self", or a pid. */
size_t find_mounts(const char *process, struct mount **mounts);

/* Whether @path leads into a binderfs mount. */
bool is_in_binderfs(const char *path);

/* The names that the driver was loaded with, as a list with commas. */
const char *device_names(void);

struct static_device {
	const char *node;	/* where the kernel makes it */
	dev_t number;
};

/* Whether the driver has a device called @name outside binderfs. */
bool find_static_device(const char *name, struct static_device *device);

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

#endif
