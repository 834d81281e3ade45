// SPDX-License-Identifier: MIT
/* binderctl device: list, add and remove. */
#include <err.h>
#include <fcntl.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/json.h"
#include "base/options.h"
#include "base/status.h"
#include "base/table.h"
#include "base/terminal.h"
#include "base/text.h"
#include "cli/command.h"
#include "host/devices.h"
#include "host/mounts.h"
#include "source/container_devices.h"
#include "source/process_names.h"
#include "source/source.h"
#include "state/state.h"

static void list_device(struct table *table, const struct state *state, const struct device *device)
{
	const struct context *context = find_context_at(state, device->status.st_rdev);
	const struct proc *manager = context ? context->manager_proc : NULL;
	const char *mode = text("%04o", device->status.st_mode & ~S_IFMT);
	const char *kind = device->binderfs ? "binderfs" : "static";
	const char *managed = manager ? manager->title : "-";

	if (!options.json) {
		table_row(table, printable(device->path), kind, mode,
			  text("%u:%u", device->status.st_uid, device->status.st_gid),
			  context ? text("%lld", context->opens) : "?", context ? managed : "?",
			  context ? context->shown : "?");
		return;
	}
	json_object(NULL);
	json_text("path", device->path);
	json_text("kind", kind);
	json_text("mode", mode);
	json_number("uid", device->status.st_uid);
	json_number("gid", device->status.st_gid);
	if (context) {
		json_text("device", context->label);
		json_name("container", context->container);
		json_number("opens", context->opens);
		json_number("manager_pid", manager ? manager->pid : 0);
	}
	json_end();
}

static int open_mount(const char *path)
{
	int root = open(path, O_RDONLY | O_DIRECTORY | O_CLOEXEC);

	if (root < 0)
		err(STATUS_UNREACHABLE, "cannot open %s", printable(path));
	if (!is_in_binderfs(path))
		errx(STATUS_UNREACHABLE, "%s is not a binderfs mount", printable(path));
	return root;
}

static enum status list_devices(void)
{
	struct table table = { "llllrll" };
	struct state state = { 0 };
	struct device *devices;
	struct stat mount;
	size_t count;

	if (options.mount && fstat(open_mount(options.mount), &mount))
		err(STATUS_FAILED, "%s", printable(options.mount));
	if (has_live_snapshot())
		state_read(&state, PART_SNAPSHOT, 0);
	name_devices(&state);
	count = find_all_devices(&state, &devices);
	if (options.json)
		json_array(NULL);
	else
		table_row(&table, "PATH", "KIND", "MODE", "OWNER", "OPENS", "MANAGER", "DEVICE");
	for (size_t i = 0; i < count; i++) {
		if (!options.mount || devices[i].status.st_dev == mount.st_dev)
			list_device(&table, &state, &devices[i]);
	}
	if (options.json)
		json_end();
	table_print(&table, SIZE_MAX);
	state_free(&state);
	free(devices);
	return STATUS_OK;
}

static const char *choose_mount(void)
{
	struct mount *mounts;
	const char *path;
	size_t count;

	if (options.mount)
		return options.mount;
	count = find_mounts("self", &mounts);
	if (!count)
		errx(STATUS_UNREACHABLE, "binderfs is not mounted\nMount it with '%s'.",
		     "mkdir -p /dev/binderfs && mount -t binder none /dev/binderfs");
	if (count > 1)
		errx(STATUS_USAGE, "binderfs is mounted %zu times; choose one with --mount", count);
	path = mounts[0].path;
	free(mounts);
	return path;
}

/* Only a device: the mount also holds binder-control and the driver's own files. */
static int remove_device(int root, const char *name)
{
	struct stat status;

	if (fstatat(root, name, &status, AT_SYMLINK_NOFOLLOW))
		return -1;
	if (!S_ISCHR(status.st_mode) || !strcmp(name, "binder-control"))
		errx(STATUS_FAILED, "%s is not a binder device", printable(name));
	return unlinkat(root, name, 0);
}

static enum status change_device(const char *verb, int (*change)(int root, const char *name),
				 const char *name)
{
	const char *mount, *path;

	if (!*name || strchr(name, '/') || !strcmp(name, ".") || !strcmp(name, ".."))
		errx(STATUS_USAGE, "'%s' cannot be the name of a device", printable(name));
	mount = choose_mount();
	path = text("%s/%s", mount, name);
	if (change(open_mount(mount), name))
		err(STATUS_FAILED, "cannot %s %s", verb, printable(path));

	if (options.json) {
		json_object(NULL);
		json_text("path", path);
		json_end();
	} else if (change == add_device) {
		puts(printable(path));
	}
	return STATUS_OK;
}

static enum status run_device(char **arguments)
{
	const char *verb = arguments[0], *name = arguments[1];

	if (!strcmp(verb, "list") && !name)
		return list_devices();
	if (!strcmp(verb, "add") && name)
		return change_device(verb, add_device, name);
	if (!strcmp(verb, "remove") && name)
		return change_device(verb, remove_device, name);
	errx(STATUS_USAGE, "usage: binderctl device list|add NAME|remove NAME");
}

const struct command device_command = {
	.name = "device",
	.synopsis = "list|add NAME|remove NAME",
	.summary = "List the devices, or add or remove one in binderfs.",
	.letters = "jm",
	.least = 1,
	.most = 2,
	.run = run_device,
};
