/* SPDX-License-Identifier: MIT */
/* The binder_linux that modprobe would load. */
#ifndef HOST_KMOD_H
#define HOST_KMOD_H

#include <stdbool.h>

/* What modinfo says under @key, such as "version", or NULL. */
const char *installed_field(const char *key);
bool is_ours_installed(void);

/* "bool", "charp" and so on; "" if it has no type, and NULL if there is no such parameter. */
const char *parameter_type(const char *name);

/* Whether an install line in modprobe.d keeps modprobe from loading the module. */
bool is_load_replaced(void);

#endif
