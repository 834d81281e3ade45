// SPDX-License-Identifier: MIT
/*
 * usage: tenants COUNT
 *
 * Each tenant gets namespaces, a binderfs mount, a service manager, a server and a
 * client of its own. All use the same names and pids, and all call at once. Exits
 * with 0 if each reached its own server every time, and no other.
 */
#include <err.h>
#include <errno.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include <cbinder.h>

#include "expect.h"
#include "raw.h"
#include "rig/text.h"

#define NAMESPACES	(CLONE_NEWUSER | CLONE_NEWNS | CLONE_NEWPID | CLONE_NEWIPC)
#define MOUNT		"/mnt"
#define DEVICE		MOUNT "/binder"
#define INTERFACE	"selftest.ITenant"
#define CALLS		100
#define PATIENCE_MS	600000

static int tenant;

/* Each is passed by closing its write end, and open once all have. */
static int barriers[2][2];

static void pass(int *barrier)
{
	char byte;

	close(barrier[1]);
	if (read(barrier[0], &byte, 1))
		err(EXIT_FAILURE, "barrier");
}

static pid_t fork_helper(void)
{
	const pid_t pid = fork();

	must(pid < 0 ? -errno : 0);
	if (pid == 0) {
		close(barriers[0][1]);
		close(barriers[1][1]);
	}
	return pid;
}

/* Answers with its tenant and how many calls it has had, which a stray call would raise. */
static int answer(void *data, const struct cbinder_call *call)
{
	static int calls;

	cbinder_write_i32(call->reply, tenant);
	return cbinder_write_i32(call->reply, calls++);
}

static void serve(void)
{
	static const struct cbinder_class class = { .interface = INTERFACE, .transact = answer };
	struct cbinder_object *manager, *object;
	struct cbinder *binder;

	must(cbinder_open(DEVICE, &binder));
	must(cbinder_service_get(binder, "manager", PATIENCE_MS, &manager));
	object = cbinder_object_new(binder, &class, NULL);
	must(cbinder_service_add(binder, text("tenant%d", tenant), object));
	must(cbinder_service_add(binder, "common", object));
	must(cbinder_serve(binder, 1));
}

static void call_server(struct cbinder_object *service)
{
	for (int i = 0; i < CALLS; i++) {
		struct cbinder_parcel *request = cbinder_request_new(INTERFACE), *reply;
		__s32 who = -1, count = -1;

		must(cbinder_call(service, CBINDER_FIRST_CODE, 0, request, &reply));
		cbinder_read_i32(reply, &who);
		cbinder_read_i32(reply, &count);
		if (who != tenant || count != i)
			errx(EXIT_FAILURE, "call %d of tenant %d was call %d of tenant %d",
			     i, tenant, count, who);
		cbinder_parcel_free(request);
		cbinder_parcel_free(reply);
	}
}

static void check_names(struct cbinder *binder)
{
	const char *own = text("tenant%d", tenant);
	size_t count = 0;
	char **names;

	must(cbinder_service_list(binder, &names));
	for (; names[count]; count++) {
		if (!strncmp(names[count], "tenant", 6) && strcmp(names[count], own))
			errx(EXIT_FAILURE, "tenant %d sees %s", tenant, names[count]);
	}
	if (count != 3)
		errx(EXIT_FAILURE, "tenant %d sees %zu services", tenant, count);
}

/* As the first process of its pid namespace, it takes the others along when it ends. */
static void live(void)
{
	struct cbinder_object *service;
	struct cbinder *binder;

	must(write_file("/proc/self/uid_map", "0 0 1"));
	must(write_file("/proc/self/setgroups", "deny"));
	must(write_file("/proc/self/gid_map", "0 0 1"));
	must(binderfs_mount(MOUNT, NULL));
	if (!fork_helper()) {
		execlp("binder-servicemanager", "binder-servicemanager", DEVICE, NULL);
		err(EXIT_FAILURE, "binder-servicemanager");
	}
	if (!fork_helper())
		serve();

	must(cbinder_open(DEVICE, &binder));
	must(cbinder_service_get(binder, "common", PATIENCE_MS, &service));
	pass(barriers[0]);
	call_server(service);
	check_names(binder);
	pass(barriers[1]);
	exit(EXIT_SUCCESS);
}

int main(int argc, char **argv)
{
	const int count = argc == 2 ? atoi(argv[1]) : 0;
	int status, content = 0;

	if (count < 1)
		errx(2, "usage: tenants COUNT");
	if (pipe(barriers[0]) || pipe(barriers[1]))
		err(EXIT_FAILURE, "pipe");
	for (tenant = 0; tenant < count; tenant++) {
		if (syscall(SYS_clone, NAMESPACES | SIGCHLD, 0L, 0L, 0L, 0L) == 0)
			live();
	}
	close(barriers[0][1]);
	close(barriers[1][1]);
	while (wait(&status) > 0)
		content += status == 0;
	printf("%d of %d tenants were served\n", content, count);
	return content != count;
}
