// SPDX-License-Identifier: MIT
/*
 * The cast for the troubles that binderctl has to explain. $NAME names the process, as
 * Android does: all of it in the command line, and its last 15 bytes as the comm.
 *
 *   stage serve SERVICE,... THREADS	see enum code; with 0 threads nobody listens
 *   stage flood SERVICE CODE SIZE COUNT	oneway calls, up to the first that fails
 *   stage pound SERVICE		pings for ever
 *   stage hoard SERVICE		calls until it fails, and frees no reply
 *   stage repeat SERVICE COUNT SIZE	calls, with so many zeros after the token
 *   stage confide SERVICE		has "hush" echoed, with TF_CLEAR_BUF
 *   stage later SERVICE		calls from a new thread, once the file GATE exists
 *   stage rename SERVICE NAME		calls, takes that name once GATE exists, and calls
 *   stage handle N			calls a handle that it never got
 *   stage freeze PID
 *   stage manage deaf|foreign		is a manager that never listens, or has another protocol
 */
#include <err.h>
#include <errno.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <unistd.h>

#include "core/driver.h"
#include "exchange/transact.h"
#include "parcel/parcel.h"
#include "expect.h"

#define INTERFACE	"test.IStage"
#define GATE		"/tmp/gate"
#define COMM_LENGTH	15

enum code {
	ANSWER = 1,
	HANG,
	RELAY,		/* service, code: calls that, once the file GATE exists */
	LARGE,		/* replies with 16 KiB */
	ECHO,		/* replies with the request's words, and no header of its own */
	FAIL,		/* i32: sends that status in place of a reply */
	READ,		/* fd -> the text that it reads, and the same fd */
};

static struct cbinder *binder;

static struct cbinder_object *find(const char *name)
{
	struct cbinder_object *service;

	must(cbinder_service_get(binder, name, -1, &service));
	return service;
}

static void await_gate(void)
{
	while (access(GATE, F_OK))
		usleep(20000);
}

static int echo(const struct cbinder_call *call)
{
	int32_t word;

	while (cbinder_parcel_unread(call->request) && !cbinder_read_i32(call->request, &word))
		cbinder_write_i32(call->reply, word);
	return 0;
}

static int read_file(const struct cbinder_call *call)
{
	char contents[64] = "";
	int fd;

	must(cbinder_read_fd(call->request, &fd));
	if (read(fd, contents, sizeof(contents) - 1) < 0)
		return -errno;
	cbinder_write_ok(call->reply);
	cbinder_write_string(call->reply, contents);
	cbinder_write_fd(call->reply, fd);
	return close(fd);
}

/* Prints its arguments, of which three also do what they say. */
static int dump(void *data, const struct cbinder_call *call, int fd, char *const *arguments)
{
	for (; *arguments; arguments++) {
		dprintf(fd, "%s\n", *arguments);
		if (!strcmp(*arguments, "fail"))
			return -EACCES;
		while (!strcmp(*arguments, "hang"))
			pause();
		if (!strcmp(*arguments, "flood"))
			dprintf(fd, "%*s", 1 << 20, "");
	}
	return 0;
}

static int transact(void *data, const struct cbinder_call *call)
{
	static const char zeros[16384];
	int32_t code;
	char *name;

	while (call->code == HANG)
		pause();
	if (call->code == LARGE)
		return cbinder_write_bytes(call->reply, zeros, sizeof(zeros));
	if (call->code == ECHO)
		return echo(call);
	if (call->code == FAIL)
		return cbinder_read_i32(call->request, &code) ?: code;
	if (call->code == READ)
		return read_file(call);
	if (call->code != RELAY)
		return cbinder_write_ok(call->reply);
	cbinder_read_string(call->request, &name);
	must(cbinder_read_i32(call->request, &code));
	await_gate();
	return cbinder_call(find(name), code, 0, cbinder_request_new(INTERFACE), NULL);
}

static struct cbinder_object *new_object(void)
{
	static const struct cbinder_class kind = { INTERFACE, transact };
	struct cbinder_object *object = cbinder_object_new(binder, &kind, NULL);

	must(cbinder_object_set_dump(object, dump));
	return object;
}

static void manage(bool listens)
{
	must(cbinder_become_manager(new_object()));
	if (listens)
		must(cbinder_serve(binder, 1));
	pause();
}

static void serve(const char *names, int threads)
{
	for (char *rest = strdupa(names); rest;)
		must(cbinder_service_add(binder, strsep(&rest, ","), new_object()));
	if (threads)
		must(cbinder_serve(binder, threads));
	pause();
}

/* It stays afterwards, so that the state files can name it. */
static void flood(struct cbinder_object *service, int code, size_t size, int count)
{
	struct cbinder_parcel *request = cbinder_request_new(INTERFACE);

	cb_parcel_append(request, size - request->size);
	while (count-- && !cbinder_call(service, code, CBINDER_ONEWAY, request, NULL))
		;
	pause();
}

static void hoard(struct cbinder_object *service)
{
	struct cbinder_parcel *request = cbinder_request_new(INTERFACE), *reply;

	while (!cbinder_call(service, LARGE, 0, request, &reply))
		;
	pause();
}

static void repeat(struct cbinder_object *service, int count, size_t size)
{
	struct cbinder_parcel *request = cbinder_request_new(INTERFACE);

	cb_parcel_append(request, size);
	while (count--)
		must(cbinder_call(service, ANSWER, 0, request, NULL));
}

static void confide(struct cbinder_object *service)
{
	struct cbinder_parcel *request = cbinder_request_new(INTERFACE);

	cbinder_write_i32(request, 0);
	cbinder_write_i32(request, B_PACK_CHARS('h', 's', 'u', 'h'));
	must(cbinder_call(service, ECHO, CBINDER_CLEAR, request, NULL));
}

static void *call_and_stay(void *service)
{
	repeat(service, 1, 0);
	pause();
	return NULL;
}

static void call_later(const char *name)
{
	pthread_t thread;

	await_gate();
	must(-pthread_create(&thread, NULL, call_and_stay, find(name)));
	pause();
}

static void freeze(pid_t pid)
{
	struct binder_freeze_info info = { .pid = pid, .enable = 1, .timeout_ms = 30000 };

	must(cb_driver_ioctl(binder, BINDER_FREEZE, &info));
}

static void call_handle(uint32_t handle)
{
	struct cb_transaction call = cb_transaction_to(binder, handle, 1, cbinder_parcel_new());

	must(cb_transact(&call));
}

static void set_comm(const char *name)
{
	size_t length = strlen(name);

	prctl(PR_SET_NAME, name + (length > COMM_LENGTH ? length - COMM_LENGTH : 0));
}

static void take_name(char **argv, char *name)
{
	if (strcmp(argv[0], name)) {
		argv[0] = name;
		execv("/proc/self/exe", argv);
		err(1, "cannot take a name");
	}
	set_comm(name);
}

/* As an app does after the fork from zygote. The new name must fit where the old one is. */
static void call_and_rename(struct cbinder_object *service, char *argv0, const char *name)
{
	repeat(service, 1, 0);
	await_gate();
	memset(argv0, 0, strlen(argv0));
	memcpy(argv0, name, strlen(name));
	set_comm(name);
	repeat(service, 1, 0);
	pause();
}

int main(int argc, char **argv)
{
	const char *role = argc > 2 ? argv[1] : "";

	if (getenv("NAME"))
		take_name(argv, getenv("NAME"));
	must(cbinder_open(NULL, &binder));
	if (!strcmp(role, "serve") && argc == 4)
		serve(argv[2], atoi(argv[3]));
	else if (!strcmp(role, "flood") && argc == 6)
		flood(find(argv[2]), atoi(argv[3]), atoi(argv[4]), atoi(argv[5]));
	else if (!strcmp(role, "pound"))
		for (struct cbinder_object *service = find(argv[2]); !cbinder_ping(service);)
			usleep(10000);
	else if (!strcmp(role, "hoard"))
		hoard(find(argv[2]));
	else if (!strcmp(role, "repeat") && argc == 5)
		repeat(find(argv[2]), atoi(argv[3]), atoi(argv[4]));
	else if (!strcmp(role, "confide"))
		confide(find(argv[2]));
	else if (!strcmp(role, "later"))
		call_later(argv[2]);
	else if (!strcmp(role, "handle"))
		call_handle(atoi(argv[2]));
	else if (!strcmp(role, "freeze"))
		freeze(atoi(argv[2]));
	else if (!strcmp(role, "rename") && argc == 4)
		call_and_rename(find(argv[2]), argv[0], argv[3]);
	else if (!strcmp(role, "manage"))
		manage(!strcmp(argv[2], "foreign"));
	else
		errx(2, "see stage.c for the usage");
	return 0;
}
