// SPDX-License-Identifier: MIT
/* The doctor's real call. */
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <sys/prctl.h>
#include <sys/wait.h>

#include "binderctl.h"
#include "manager_protocol.h"
#include "probe.h"
#include "system.h"

#define DEVICE		"binderctl-doctor"
#define LIMIT_SECONDS	30

struct verdict {
	enum probe_result result;
	int error;
};

static int report_fd;

static void conclude(enum probe_result result, int error)
{
	struct verdict verdict = { result, abs(error) };

	_exit(write(report_fd, &verdict, sizeof(verdict)) != sizeof(verdict));
}

static bool write_file(const char *path, const char *contents)
{
	FILE *file = fopen(path, "we");

	if (!file)
		return false;
	fputs(contents, file);
	return !fclose(file);
}

/* A user may mount binderfs in a user namespace, where the system allows one. */
static int mount_scratch(void)
{
	const char *uid_map = text("0 %u 1", geteuid()), *gid_map = text("0 %u 1", getegid());
	int root = mount_privately("binder", NULL, NULL);

	if (root >= 0 || errno != EPERM)
		return root;
	if (unshare(CLONE_NEWUSER | CLONE_NEWNS) || !write_file("/proc/self/setgroups", "deny") ||
	    !write_file("/proc/self/uid_map", uid_map) ||
	    !write_file("/proc/self/gid_map", gid_map))
		return -1;
	return mount_privately("binder", NULL, NULL);
}

/* The question arrives as the name of a service, since only handle 0 exists yet. */
static int answer(void *data, const struct cbinder_call *call)
{
	char *name;

	if (cbinder_read_string(call->request, &name) || !name)
		return -EINVAL;
	cbinder_write_ok(call->reply);
	cbinder_write_object(call->reply, strcmp(name, DEVICE) ? NULL : call->object);
	free(name);
	return 0;
}

static void serve(const char *device)
{
	static const struct cbinder_class kind = { MANAGER_INTERFACE, answer };
	struct cbinder *binder;
	int error = cbinder_open(device, &binder);

	if (error)
		conclude(PROBE_CANNOT_OPEN, error);
	error = cbinder_become_manager(cbinder_object_new(binder, &kind, NULL)) ?:
		cbinder_serve(binder, 1);
	conclude(PROBE_CALL_FAILED, error);
}

static void call(const char *device)
{
	struct cbinder_object *service;
	struct cbinder *binder;
	int error = cbinder_open(device, &binder);

	if (error)
		conclude(PROBE_CANNOT_OPEN, error);
	error = cbinder_service_get(binder, DEVICE, -1, &service) ?: cbinder_ping(service);
	conclude(error ? PROBE_CALL_FAILED : PROBE_WORKS, error);
}

static void run_probe(void)
{
	int root = mount_scratch();
	const char *device;
	pid_t server;

	if (root < 0)
		conclude(PROBE_CANNOT_MOUNT, errno);
	if (add_device(root, DEVICE))
		conclude(PROBE_CANNOT_ADD, errno);
	device = text("/proc/self/fd/%d/%s", root, DEVICE);

	server = fork();
	alarm(LIMIT_SECONDS);
	if (server < 0)
		conclude(PROBE_CALL_FAILED, errno);
	if (server)
		call(device);
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	serve(device);
}

enum probe_result probe_scratch_device(int *error)
{
	struct verdict verdict;
	int report[2];
	pid_t child;

	fflush(stdout);
	if (pipe2(report, O_CLOEXEC))
		err(STATUS_FAILED, "cannot make a pipe");
	child = fork();
	if (child < 0)
		err(STATUS_FAILED, "cannot fork");
	if (!child) {
		report_fd = report[1];
		run_probe();
	}
	close(report[1]);
	if (read(report[0], &verdict, sizeof(verdict)) != sizeof(verdict))
		verdict = (struct verdict) { PROBE_NO_ANSWER, ETIMEDOUT };
	close(report[0]);
	kill(child, SIGKILL);
	waitpid(child, NULL, 0);
	*error = verdict.error;
	return verdict.result;
}
