// SPDX-License-Identifier: MIT
#include <errno.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>
#include <sys/stat.h>

#include "base/records.h"
#include "base/strings.h"
#include "base/text.h"
#include "doctor/client_paths.h"
#include "doctor/config_file.h"
#include "host/devices.h"
#include "host/driver.h"
#include "host/files.h"
#include "host/mounts.h"
#include "host/purposes.h"
#include "host/waydroid.h"
#include "pasted/typography.h"

/* The path is not opened: opening another driver's device can start a watchdog, or a tape. */
static void identify_device(struct client_path *path)
{
	char real[PATH_MAX];

	path->device = static_device_name(path->status.st_rdev);
	path->is_static = path->device;
	if (!path->is_static && is_in_binderfs(path->path) && realpath(path->path, real) &&
	    strcmp(name_of(real), "binder-control"))
		path->device = text("%s", name_of(real));
}

static enum path_kind kind_of(struct client_path *path)
{
	if (stat(path->path, &path->status)) {
		if (errno == EACCES)
			return PATH_UNSEARCHABLE;
		if (errno == ELOOP)
			return PATH_LOOP;
		return link_target(path->path) ? PATH_DANGLING : PATH_MISSING;
	}
	if (S_ISDIR(path->status.st_mode))
		return PATH_DIRECTORY;
	if (!S_ISCHR(path->status.st_mode))
		return PATH_FILE;
	identify_device(path);
	if (!path->device)
		return PATH_STALE_NODE;
	if (are_for_other_purposes(name_of(path->path), path->device))
		return PATH_CROSSED;
	return PATH_DEVICE;
}

const struct client_path *find_path(const struct client_paths *paths, const char *path)
{
	const struct client_path *all = paths->all.items;
	size_t number = find_name(&paths->numbers, path);

	return number ? &all[number - 1] : NULL;
}

bool is_idle(const struct client_path *path)
{
	return path->for_waydroid && waydroid_state() == WAYDROID_IDLE;
}

static const char *use_of(const struct client_path *path, const char *purpose)
{
	return text("%llu %s", (unsigned long long)device_identity(path->status.st_rdev), purpose);
}

/*
 * Each of Android's managers needs a device to itself. Returns false if an earlier path has
 * the device of @path for another purpose.
 */
static bool claim_device(struct client_paths *paths, const struct client_path *path)
{
	const char *purpose = purpose_of(name_of(path->path)), *rest = DEFAULT_DEVICES, *other;

	if (!purpose)
		return true;
	while ((other = next_word(&rest, ","))) {
		if (strcmp(other, purpose) && find_name(&paths->uses, use_of(path, other)))
			return false;
	}
	name_number(&paths->uses, use_of(path, purpose));
	return true;
}

/*
 * If /dev has neither "binder" nor "anbox-binder", Waydroid mounts binderfs, adds the second,
 * and links every device of the mount into /dev.
 */
static bool waydroid_makes(const struct client_path *path)
{
	const char *name = name_of(path->path), *target = link_target(path->path);
	const char *made = target ? after(target, DEVICE_DIRECTORY "/") : name;

	if (!made || !purpose_of(name) || !has_binderfs() || exists(text("/dev/%s", twin_of(name))))
		return false;
	if (path->kind != PATH_MISSING && path->kind != PATH_DANGLING)
		return false;
	return !strcmp(made, twin_of(purpose_of(name))) ||
	       (list_has(device_names(), made) && !are_for_other_purposes(made, name));
}

/* A path that is added twice keeps its first @wanted_by. */
static void add_path(struct client_paths *paths, struct client_path path)
{
	if (find_path(paths, path.path))
		return;
	path.kind = kind_of(&path);
	if (path.kind == PATH_DEVICE && !claim_device(paths, &path))
		path.kind = PATH_CROSSED;
	if (path.for_waydroid && waydroid_makes(&path))
		path.kind = PATH_AWAITED;
	if (path.kind == PATH_MISSING && !path.wanted_by)
		return;
	name_number(&paths->numbers, path.path);
	memcpy(add_record(&paths->all, sizeof(path)), &path, sizeof(path));
}

static bool is_device_key(const char *key)
{
	return !strcasecmp(key, "binder") || !strcasecmp(key, "hwbinder") ||
	       !strcasecmp(key, "vndbinder");
}

static void add_waydroid_paths(struct client_paths *paths)
{
	bool in_section = false;
	struct config config;

	if (!config_open(&config, WAYDROID_CONFIG))
		return;
	while (config_next(&config)) {
		const char *rest = replaced(config.line, BYTE_ORDER_MARK, "");
		const char *key = next_word(&rest, SPACES "=:") ?: "";
		const char *name = next_word(&rest, SPACES "=:");

		if (*key == '[')
			in_section = !strcmp(key, "[waydroid]");
		if (!in_section || !name || !is_device_key(key))
			continue;
		add_path(paths, (struct client_path) {
			.path = text("/dev/%s", name),
			.wanted_by = "Waydroid's settings name it",
			.for_waydroid = true,
		});
	}
}

static void add_static_paths(struct client_paths *paths)
{
	const char *names = device_names(), *name, *wanted_by = "devices= names it";
	struct static_device device;

	while ((name = next_word(&names, ","))) {
		if (!find_static_device(name, &device))
			continue;
		add_path(paths, (struct client_path) { text("/dev/%s", name), wanted_by });
		add_path(paths, (struct client_path) { device.node, wanted_by });
	}
}

/* Guides number the devices of several containers: binder1, binder2 and so on. */
static void add_usual_paths(struct client_paths *paths, const char *directory)
{
	struct records found = find_matches(text("%s/*binder*", directory));
	const char **path;

	for_each_record(path, &found) {
		const char *name = name_of(*path), *stem = before(name, DIGITS);

		if (purpose_of(stem) && consists_of(after(name, stem), DIGITS))
			add_path(paths, (struct client_path) { *path });
	}
	free(found.items);
}

void find_client_paths(struct client_paths *paths)
{
	const char *chosen = getenv("BINDER_DEVICE");
	struct device *devices;
	size_t count = find_devices(&devices);

	add_waydroid_paths(paths);
	if (chosen && *chosen)
		add_path(paths, (struct client_path) { chosen, "BINDER_DEVICE names it" });
	add_static_paths(paths);
	add_usual_paths(paths, "/dev");
	add_usual_paths(paths, DEVICE_DIRECTORY);
	for (size_t i = 0; i < count; i++)
		add_path(paths, (struct client_path) { devices[i].path });
	free(devices);
}

void client_paths_free(struct client_paths *paths)
{
	free(paths->all.items);
	name_set_free(&paths->numbers);
	name_set_free(&paths->uses);
}
