/* SPDX-License-Identifier: MIT */
/* The paths that clients will open, and what each of them leads to. */
#ifndef DOCTOR_CLIENT_PATHS_H
#define DOCTOR_CLIENT_PATHS_H

#include <stdbool.h>
#include <sys/stat.h>

#include "base/records.h"

enum path_kind {
	PATH_DEVICE,
	PATH_AWAITED,		/* Waydroid will make it when it starts */
	PATH_MISSING,
	PATH_UNSEARCHABLE,	/* we may not look into a directory on the way */
	PATH_DANGLING,
	PATH_LOOP,
	PATH_DIRECTORY,
	PATH_FILE,
	PATH_STALE_NODE,	/* a device, but not the running driver's */
	PATH_CROSSED,		/* a binder device, but one that is for another purpose */
};

struct client_path {
	const char *path;
	const char *wanted_by;	/* who counts on it; NULL if it merely is there */
	bool for_waydroid;

	enum path_kind kind;
	struct stat status;	/* of what it leads to */
	const char *device;	/* that device's name */
	bool is_static;		/* a mount with the option "static" has those too */
};

/* Its strings are temporary ones. */
struct client_paths {
	struct records all;		/* of struct client_path */
	struct name_set numbers;	/* each path's place in @all, from 1 */
	struct name_set uses;		/* "NUMBER PURPOSE", of each device that has a purpose */
};

void find_client_paths(struct client_paths *paths);
void client_paths_free(struct client_paths *paths);

/* Whether @path is Waydroid's, whose manager is frozen until it is needed. */
bool is_idle(const struct client_path *path);

/* NULL if @path is not among them. */
const struct client_path *find_path(const struct client_paths *paths, const char *path);

#endif
