/* SPDX-License-Identifier: MIT */
/* Mounts of binderfs. */
#ifndef HOST_MOUNTS_H
#define HOST_MOUNTS_H

#include <stdbool.h>
#include <stddef.h>
#include <sys/types.h>

/*
 * Mounts a filesystem nowhere, so that nobody else sees it and it goes with the
 * fd that is returned. @key may be NULL. Returns -1 with errno set on failure.
 */
int mount_privately(const char *type, const char *key, const char *value);

struct mount {
	const char *path;
	dev_t dev;
};

/* The binderfs mounts that @process sees: "self", or a pid. The caller frees the array. */
size_t find_mounts(const char *process, struct mount **mounts);

/* Whether @path leads into a binderfs mount. */
bool is_in_binderfs(const char *path);

bool is_mount_point(const char *path);

/* Whether a filesystem other than binderfs is mounted on @directory, and hides its devices. */
bool is_covered(const char *directory);

#endif
