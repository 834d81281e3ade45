// SPDX-License-Identifier: MIT
/* Finding and reading the driver's state files. */
#include <fcntl.h>

#include "binderctl.h"
#include "state.h"
#include "system.h"

#define DEBUGFS_LOGS	"/sys/kernel/debug/binder"

static int logs = -1;

static bool try_folder(int base, const char *path)
{
	int folder = openat(base, path, O_PATH | O_DIRECTORY | O_CLOEXEC);

	if (folder >= 0 && !faccessat(folder, "snapshot", R_OK, 0))
		logs = folder;
	else if (folder >= 0)
		close(folder);
	return logs >= 0;
}

/* A mount made in a user namespace shows devices that no other one might. */
static bool try_beside_device(void)
{
	char *path = options.device ? realpath(options.device, NULL) : NULL;

	if (!path)
		return false;
	*strrchr(path, '/') = '\0';
	try_folder(AT_FDCWD, text("%s/binder_logs", path));
	free(path);
	return logs >= 0;
}

static bool try_mounts(void)
{
	struct mount *mounts;
	size_t count = find_mounts("self", &mounts);

	for (size_t i = 0; i < count && logs < 0; i++)
		try_folder(AT_FDCWD, text("%s/binder_logs", mounts[i].path));
	free(mounts);
	return logs >= 0;
}

/* Asking for the filesystem would load the module, which is not for us to do. */
static bool try_private_mount(void)
{
	int root = has_binderfs() ? mount_privately("binder", "stats", "global") : -1;

	if (root >= 0 && !try_folder(root, "binder_logs"))
		close(root);
	return logs >= 0;
}

bool state_available(void)
{
	if (logs >= 0)
		return true;
	if (options.logs) {
		logs = open(options.logs, O_PATH | O_DIRECTORY | O_CLOEXEC);
		return logs >= 0;
	}
	return try_beside_device() || try_folder(AT_FDCWD, DEBUGFS_LOGS) || try_mounts() ||
	       try_private_mount();
}

static void explain_absence(void)
{
	if (options.logs)
		err(STATUS_UNREACHABLE, "cannot open %s", printable(options.logs));
	if (has_our_driver())
		errx(STATUS_UNREACHABLE, "the driver's state is out of reach\n%s",
		     "Run this as root, or have root mount binderfs with -o stats=global.");
	if (exists(MODULE_DIR) || exists(BUILT_IN_DIR))
		errx(STATUS_UNREACHABLE, "the loaded binder driver does not show its state\n%s",
		     "'binderctl doctor' says how to change to one that does.");
	errx(STATUS_UNREACHABLE, "no binder driver is loaded\n%s",
	     "Load it with 'modprobe binder_linux'.");
}

void state_read(struct state *state, const char *name)
{
	char *contents = NULL;
	size_t capacity = 0;
	ssize_t size;
	FILE *file;
	int fd;

	if (!state_available())
		explain_absence();
	fd = openat(logs, name, O_RDONLY | O_CLOEXEC);
	file = fd < 0 ? NULL : fdopen(fd, "r");
	if (!file)
		err(STATUS_UNREACHABLE, "cannot open the driver's %s", name);
	size = getdelim(&contents, &capacity, '\0', file);
	if (ferror(file))
		err(STATUS_FAILED, "cannot read the driver's %s", name);
	if (size <= 0 || !state_parse(state, name, contents))
		errx(STATUS_FAILED, "the driver's %s is not in a format that this binderctl knows",
		     name);
	fclose(file);
}

long long chosen_context(const struct state *state)
{
	const struct context *context;
	struct stat status;

	if (!options.device)
		return -1;
	if (stat(options.device, &status))
		err(STATUS_UNREACHABLE, "%s", printable(options.device));
	context = S_ISCHR(status.st_mode) ? find_context(state, status.st_rdev) : NULL;
	if (!context)
		errx(STATUS_UNREACHABLE, "%s is not a binder device", printable(options.device));
	return context->id;
}
