/* SPDX-License-Identifier: MIT */
/* Which binder driver is at work, and how it was loaded. */
#ifndef HOST_DRIVER_H
#define HOST_DRIVER_H

#include <stdbool.h>

#define MODULE_NAME	"binder_linux"
#define MODULE_DIR	"/sys/module/" MODULE_NAME
#define BUILT_IN_DIR	"/sys/module/binder"
#define RUST_DIR	"/sys/module/rust_binder"
#define DEBUGFS_LOGS	"/sys/kernel/debug/binder"

struct driver {
	const char *name;
	/* What to switch off if it is built in. Nothing helps if it has our module's name. */
	const char *initcall;
};

/* NULL if none is loaded, and none is built in and switched on. */
const struct driver *running_driver(void);

/* Whether or not it is switched on. */
bool has_built_in_driver(void);

bool has_our_driver(void);
bool has_binderfs(void);

/* The major number of binderfs's devices, or 0. */
unsigned int binderfs_major(void);

/* The names that the driver was loaded with, as a list with commas. */
const char *device_names(void);

const char *sysfs_path(const struct driver *driver, const char *file);
bool is_built_in(const struct driver *driver);
bool is_permanent(const struct driver *driver);

/* What initcall_blacklist= must name to switch @driver off, and whether it does. */
const char *initcall_name(const struct driver *driver);
bool is_asked_off(const struct driver *driver);

#endif
