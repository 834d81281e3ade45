/* SPDX-License-Identifier: MIT */
/* The containers that run: each is a pid namespace directly below ours, and all within it. */
#ifndef HOST_CONTAINERS_H
#define HOST_CONTAINERS_H

#include <stdbool.h>
#include <sys/types.h>

#include "base/records.h"

#define MAX_CONTAINER_NAME	128

struct container {
	long long init;		/* the pid of its first process */
	ino_t namespace;
	bool is_named_by_runtime;
	/* Its runtime's name or its host name; NAME#INIT if that is not unique; or "". */
	char *label;
};

/* An array of struct container. Without root, it has only the user's own. */
struct records find_containers(void);
void containers_free(struct records *containers);

/* NULL if the process is in none of them. */
const struct container *container_of(const struct records *containers, long long pid);

#endif
