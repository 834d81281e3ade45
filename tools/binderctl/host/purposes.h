/* SPDX-License-Identifier: MIT */
/* Android's three devices, and the second name that Waydroid has for each. */
#ifndef HOST_PURPOSES_H
#define HOST_PURPOSES_H

#include <stdbool.h>

#define DEFAULT_DEVICES	"binder,hwbinder,vndbinder"

/* Which of those three @name stands for, or NULL. */
const char *purpose_of(const char *name);
bool are_for_other_purposes(const char *name, const char *other);

/*
 * "anbox-binder" for "binder", and the other way round; NULL for a name with no purpose.
 * The module and update-links have this rule too, and rules.suite holds all three to it.
 */
const char *twin_of(const char *name);

#endif
