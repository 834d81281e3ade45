// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <linux/openat2.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "base/records.h"
#include "base/strings.h"
#include "base/text.h"
#include "host/devices.h"
#include "host/files.h"
#include "host/mounts.h"
#include "source/container_devices.h"
#include "state/state.h"

struct search {
	struct records devices;
	struct name_set namespaces, mounts, numbers;	/* those that we have seen */
};

static void add_found(struct search *search, const struct device *device)
{
	if (is_new_number(&search->numbers, device_identity(device->status.st_rdev)))
		memcpy(add_record(&search->devices, sizeof(*device)), device, sizeof(*device));
}

static void search_mount(struct search *search, const char *pid, const struct mount *mount)
{
	struct device *devices = NULL;
	size_t count = 0;

	if (!is_new_number(&search->mounts, mount->dev))
		return;
	find_mounted_devices(&devices, &count, text("/proc/%s/root%s", pid, mount->path));
	for (size_t i = 0; i < count; i++) {
		if (devices[i].status.st_dev == mount->dev)
			add_found(search, &devices[i]);
	}
	free(devices);
}

static void search_namespace(struct search *search, const char *pid)
{
	struct stat namespace;
	struct mount *mounts;
	size_t count;

	if (stat(text("/proc/%s/ns/mnt", pid), &namespace) ||
	    !is_new_number(&search->namespaces, namespace.st_ino))
		return;
	count = find_mounts(pid, &mounts);
	for (size_t i = 0; i < count; i++)
		search_mount(search, pid, &mounts[i]);
	free(mounts);
}

/* /proc lists pids in rising order, so a container's path is as a rule its first process's. */
static void search_namespaces(struct search *search)
{
	struct records names;
	const char **name;

	list_directory("/proc", &names);
	for_each_record(name, &names) {
		if (consists_of(*name, DIGITS))
			search_namespace(search, *name);
	}
	free(names.items);
}

/* A device that is removed, or whose mount is, lasts as long as it is open. */
static void search_fds(struct search *search, const struct state *state, long long pid)
{
	struct records fds;
	const char **fd;

	list_directory(text("/proc/%lld/fd", pid), &fds);
	for_each_record(fd, &fds) {
		struct device device = { .path = text("/proc/%lld/fd/%s", pid, *fd) };

		if (stat(device.path, &device.status) || !S_ISCHR(device.status.st_mode) ||
		    !find_context_at(state, device.status.st_rdev))
			continue;
		device.binderfs = is_in_binderfs(device.path);
		add_found(search, &device);
	}
	free(fds.items);
}

static void search_opens(struct search *search, const struct state *state)
{
	struct name_set reached = { 0 };
	const struct context *context;
	const struct device *device;
	const struct proc *proc;

	for_each_record(device, &search->devices) {
		context = find_context_at(state, device->status.st_rdev);
		if (context)
			is_new_number(&reached, context->id);
	}
	for_each_record(proc, &state->procs) {
		if (is_new_number(&reached, proc->context))
			search_fds(search, state, proc->pid);
	}
	name_set_free(&reached);
}

size_t find_all_devices(const struct state *state, struct device **devices)
{
	size_t count = find_devices(devices);
	struct search search = { 0 };

	for (size_t i = 0; i < count; i++)
		add_found(&search, &(*devices)[i]);
	free(*devices);
	search_namespaces(&search);
	search_opens(&search, state);
	name_set_free(&search.namespaces);
	name_set_free(&search.mounts);
	name_set_free(&search.numbers);
	*devices = search.devices.items;
	return search.devices.count;
}

int hold_device(const struct device *device)
{
	int fd = try_open(device->path, O_PATH);
	struct stat status;

	if (fd < 0)
		return -1;
	if (!fstat(fd, &status) && S_ISCHR(status.st_mode) &&
	    status.st_rdev == device->status.st_rdev)
		return fd;
	close(fd);
	return -1;
}

/* It is in a binderfs, or the container has been given a node of a static device. */
static bool is_binder_device(int fd)
{
	struct stat status;

	return !fstat(fd, &status) && S_ISCHR(status.st_mode) &&
	       (is_in_binderfs(held_path(fd)) || static_device_name(status.st_rdev));
}

/* Android's /dev/binder is an absolute link, which must not lead to the host's files. */
static int open_in_root(int root, const char *path)
{
	struct open_how how = { .flags = O_PATH | O_CLOEXEC, .resolve = RESOLVE_IN_ROOT };
	int fd = syscall(SYS_openat2, root, path, &how, sizeof(how));

	if (fd < 0)
		exit_if_exhausted(errno, path);
	return fd;
}

int hold_device_of(long long pid, const char *name)
{
	int root = try_open(text("/proc/%lld/root", pid), O_PATH | O_DIRECTORY);
	int fd, error;

	if (root < 0) {
		errno = errno == ENOENT ? ESRCH : errno;
		return -1;
	}
	fd = open_in_root(root, text("/dev/%s", name));
	if (fd < 0 && errno == ENOENT)
		fd = open_in_root(root, text("/dev/binderfs/%s", name));
	error = fd < 0 ? errno : ENOTTY;
	close(root);
	if (fd >= 0 && is_binder_device(fd))
		return fd;
	if (fd >= 0)
		close(fd);
	errno = error;
	return -1;
}

/* Mainline's state has no numbers, so there any binder device will do. */
static int hold_if_opened_by(const struct state *state, const struct proc *proc, const char *path)
{
	int fd = try_open(path, O_PATH);
	struct statx status;

	if (fd < 0)
		return -1;
	/* The file may be one whose server hangs, so its filesystem is not asked. */
	if (!statx(fd, "", AT_EMPTY_PATH | AT_STATX_DONT_SYNC, STATX_TYPE, &status) &&
	    S_ISCHR(status.stx_mode)) {
		dev_t number = makedev(status.stx_rdev_major, status.stx_rdev_minor);

		if (state->mainline ? is_binder_device(fd) :
				      find_context_at(state, number) == proc->device)
			return fd;
	}
	close(fd);
	return -1;
}

/* A user cannot see another's fds, but may well open the machine's own devices. */
int hold_device_opened_by(const struct state *state, const struct proc *proc)
{
	struct device *devices = NULL;
	struct records numbers;
	const char **number;
	size_t count;
	int fd = -1;

	list_directory(text("/proc/%lld/fd", proc->pid), &numbers);
	for_each_record(number, &numbers) {
		fd = hold_if_opened_by(state, proc, text("/proc/%lld/fd/%s", proc->pid, *number));
		if (fd >= 0)
			break;
	}
	free(numbers.items);

	count = fd < 0 && !state->mainline ? find_devices(&devices) : 0;
	for (size_t i = 0; i < count && fd < 0; i++)
		fd = hold_if_opened_by(state, proc, devices[i].path);
	free(devices);
	return fd;
}
