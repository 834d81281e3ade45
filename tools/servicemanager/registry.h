/* SPDX-License-Identifier: MIT */
/* The object behind handle 0. It has no lock: one thread serves it. */
#ifndef REGISTRY_H
#define REGISTRY_H

#include <cbinder.h>

/* Returns a registry that lists itself as "manager", or NULL with errno set. */
struct cbinder_object *registry_new(struct cbinder *binder);

#endif
