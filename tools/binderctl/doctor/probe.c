// SPDX-License-Identifier: MIT
#include <err.h>
#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/types.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cbinder.h>

#include "base/options.h"
#include "base/status.h"
#include "base/text.h"
#include "doctor/probe.h"
#include "exchange/transact.h"
#include "host/devices.h"
#include "host/mounts.h"
#include "service/protocol.h"

#define DEVICE		"binderctl-doctor"
#define SCRATCH_MS	30000

struct outcome {
	enum probe_result result;
	int error;
};

static int report_fd;

static void conclude(enum probe_result result, int error)
{
	struct outcome outcome = { result, abs(error) };

	_exit(write(report_fd, &outcome, sizeof(outcome)) != sizeof(outcome));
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

static struct cbinder *open_or_conclude(const char *path)
{
	struct cbinder *binder;
	int error = cbinder_open(path, &binder);

	if (error)
		conclude(PROBE_CANNOT_OPEN, error);
	return binder;
}

/* Stands in for a service manager: it answers a lookup of DEVICE with itself. */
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
	struct cbinder *binder = open_or_conclude(device);
	int error;

	error = cbinder_become_manager(cbinder_object_new(binder, &kind, NULL)) ?:
		cbinder_serve(binder, 1);
	conclude(PROBE_CALL_FAILED, error);
}

/* @server would keep the module in use for a moment after doctor has ended. */
static void call_and_end(const char *device, pid_t server)
{
	struct cbinder_object *service;
	struct cbinder *binder = open_or_conclude(device);
	int error;

	error = cbinder_service_get(binder, DEVICE, -1, &service) ?: cbinder_ping(service);
	kill(server, SIGKILL);
	waitpid(server, NULL, 0);
	conclude(error ? PROBE_CALL_FAILED : PROBE_WORKS, error);
}

static void try_scratch_device(const char *unused)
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
	if (server < 0)
		conclude(PROBE_CALL_FAILED, errno);
	if (server)
		call_and_end(device, server);
	prctl(PR_SET_PDEATHSIG, SIGKILL);
	serve(device);
}

static void try_opening(const char *path)
{
	open_or_conclude(path);
	conclude(PROBE_WORKS, 0);
}

/* HIDL's manager refuses this ping, and a refusal shows that it answers. */
static void try_ping(const char *path)
{
	struct cbinder *binder = open_or_conclude(path);
	struct cb_transaction ping = cb_transaction_to(binder, 0, CB_PING, cbinder_parcel_new());
	int error = cb_transact(&ping);

	if (!error || cbinder_last_failure().origin == CBINDER_FROM_STATUS)
		conclude(PROBE_WORKS, 0);
	conclude(error == -EPIPE ? PROBE_NO_MANAGER : PROBE_CALL_FAILED, error);
}

/* A @limit_ms of 0 is none. */
static enum probe_result run_in_child(void (*attempt)(const char *path), const char *path,
				      int limit_ms, int *error)
{
	struct pollfd ready = { .events = POLLIN };
	struct outcome outcome;
	int report[2];
	pid_t child;

	fflush(stdout);
	if (pipe2(report, O_CLOEXEC))
		err(STATUS_FAILED, "cannot make a pipe");
	child = fork();
	if (child < 0)
		err(STATUS_FAILED, "cannot fork");
	if (!child) {
		prctl(PR_SET_PDEATHSIG, SIGKILL);
		report_fd = report[1];
		attempt(path);
	}
	close(report[1]);
	ready.fd = report[0];
	if (poll(&ready, 1, limit_ms ?: -1) != 1 ||
	    read(report[0], &outcome, sizeof(outcome)) != sizeof(outcome))
		outcome = (struct outcome) { PROBE_NO_ANSWER, ETIMEDOUT };
	close(report[0]);
	kill(child, SIGKILL);
	waitpid(child, NULL, 0);
	*error = outcome.error;
	return outcome.result;
}

enum probe_result probe_scratch_device(int *error)
{
	return run_in_child(try_scratch_device, NULL, SCRATCH_MS, error);
}

enum probe_result probe_device(const char *path, bool ping, int *error)
{
	return run_in_child(ping ? try_ping : try_opening, path, time_limit_ms(), error);
}
