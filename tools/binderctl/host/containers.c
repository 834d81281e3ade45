// SPDX-License-Identifier: MIT
#include <errno.h>
#include <fcntl.h>
#include <linux/nsfs.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/stat.h>
#include <sys/utsname.h>
#include <unistd.h>

#include "base/memory.h"
#include "base/parallel.h"
#include "base/records.h"
#include "base/strings.h"
#include "base/text.h"
#include "host/containers.h"
#include "host/files.h"
#include "host/processes.h"
#include "host/runtimes.h"

struct visit {
	int namespace;
	struct utsname system;
};

/* A thread of its own enters the namespace, and ends there. */
static void visit_namespace(void *item)
{
	struct visit *visit = item;

	if (!setns(visit->namespace, CLONE_NEWUTS))
		uname(&visit->system);
}

/* A sandbox that has kept our host name has no name. */
static const char *host_name(long long pid)
{
	struct visit visit = { try_open(text("/proc/%lld/ns/uts", pid), O_RDONLY) };
	struct utsname ours;
	bool finished;

	if (visit.namespace < 0)
		return "";
	run_within(0, visit_namespace, &visit, 1, sizeof(visit), &finished);
	close(visit.namespace);
	uname(&ours);
	if (!strcmp(visit.system.nodename, ours.nodename))
		return "";
	return text("%s", visit.system.nodename);
}

/* --device gives each of these marks a meaning. */
static bool is_usable(const char *name)
{
	return name && *name && strlen(name) <= MAX_CONTAINER_NAME && !strpbrk(name, "#:/");
}

static void add_container(struct records *containers, long long init, ino_t namespace)
{
	const char *name = runtime_name(read_text(text("/proc/%lld/cgroup", init)) ?: "");
	struct container *container = add_record(containers, sizeof(*container));

	container->init = init;
	container->namespace = namespace;
	container->is_named_by_runtime = is_usable(name);
	if (!container->is_named_by_runtime)
		name = host_name(init);
	container->label = copy_of(is_usable(name) ? name : "");
}

/* A container chooses its own host name, so that never takes a runtime's name from another. */
static bool needs_pid(const struct records *containers, const struct container *container)
{
	const struct container *other;

	for_each_record(other, containers) {
		if (other != container && !strcmp(before(other->label, "#"), container->label) &&
		    (other->is_named_by_runtime || !container->is_named_by_runtime))
			return true;
	}
	return consists_of(container->label, DIGITS);
}

static void make_labels_unique(struct records *containers)
{
	struct container *container;

	for_each_record(container, containers) {
		char *name = container->label;

		if (!*name || !needs_pid(containers, container))
			continue;
		container->label = copy_of(text("%s#%lld", name, container->init));
		free(name);
	}
}

static const struct container *find_namespace(const struct records *containers, ino_t namespace)
{
	const struct container *container;

	for_each_record(container, containers) {
		if (container->namespace == namespace)
			break;
	}
	return container;
}

/* 0 if it is out of reach. */
static ino_t namespace_of(const char *process)
{
	struct stat status;

	return stat(text("/proc/%s/ns/pid", process), &status) ? 0 : status.st_ino;
}

struct records find_containers(void)
{
	struct records containers = { 0 }, processes;
	ino_t ours = namespace_of("self");
	const char **process;

	list_directory("/proc", &processes);
	for_each_record(process, &processes) {
		ino_t namespace = consists_of(*process, DIGITS) ? namespace_of(*process) : 0;

		if (namespace && namespace != ours && !find_namespace(&containers, namespace) &&
		    inner_pid_of(atoll(*process)) == 1)
			add_container(&containers, atoll(*process), namespace);
	}
	free(processes.items);
	make_labels_unique(&containers);
	return containers;
}

void containers_free(struct records *containers)
{
	const struct container *container;

	for_each_record(container, containers)
		free(container->label);
	free(containers->items);
	*containers = (struct records) { 0 };
}

const struct container *container_of(const struct records *containers, long long pid)
{
	int namespace = try_open(text("/proc/%lld/ns/pid", pid), O_RDONLY);
	const struct container *container = NULL;
	struct stat status;

	while (namespace >= 0 && !container && !fstat(namespace, &status)) {
		container = find_namespace(containers, status.st_ino);
		if (!container)
			namespace = close_after(namespace, ioctl(namespace, NS_GET_PARENT));
		if (namespace < 0)
			exit_if_exhausted(errno, "a pid namespace");
	}
	if (namespace >= 0)
		close(namespace);
	return container;
}
