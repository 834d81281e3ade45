/* SPDX-License-Identifier: MIT */
/* The binder_linux that modprobe would load, and the commands that install and load ours. */
#ifndef MODULE_H
#define MODULE_H

#include "finding.h"

#define MODULE_NAME	"binder_linux"
#define DKMS_NAME	"binder-linux"
#define DEFAULT_DEVICES	"binder,hwbinder,vndbinder"

/* What modinfo says under @key, such as "version", or NULL. */
const char *installed_field(const char *key);
bool is_ours_installed(void);

/* "bool", "charp" and so on; "" if it has no type, and NULL if there is no such parameter. */
const char *parameter_type(const char *name);

/* Whether an install line in modprobe.d keeps modprobe from loading the module. */
bool is_load_replaced(void);

/* What makes ours the one that modprobe loads. NO_FIX if it is. */
struct fix install_fix(void);

/* The names that the driver is loaded with, or NULL if they are the usual ones. */
const char *own_names(void);

/* Unloads the module @name and loads ours, with @devices unless that is NULL. */
struct fix reload_fix(const char *name, const char *devices);

#endif
