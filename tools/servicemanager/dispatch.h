/* SPDX-License-Identifier: MIT */
/* The object behind handle 0. */
#ifndef DISPATCH_H
#define DISPATCH_H

#include "registry.h"

/*
 * Returns a manager for the clients of that release of Android, which lists
 * itself as "manager"; or NULL with errno set.
 */
struct cbinder_object *manager_new(struct cbinder *binder, struct release android);

#endif
