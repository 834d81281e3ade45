// SPDX-License-Identifier: MIT
#include <stdatomic.h>
#include <stdio.h>

#include "peer.h"

struct cbinder *binder;
sem_t released;

static int echo(const struct cbinder_call *call)
{
	const void *bytes;
	size_t size;

	cbinder_read_bytes(call->request, &bytes, &size);
	return cbinder_write_bytes(call->reply, bytes, size);
}

static int make_pipe(const struct cbinder_call *call)
{
	int ends[2];

	OK(pipe(ends));
	SAME(2, write(ends[1], "hi", 2));
	cbinder_write_fd(call->reply, ends[0]);
	close(ends[0]);
	return close(ends[1]);
}

static int write_to_fd(const struct cbinder_call *call)
{
	int fd;

	if (cbinder_read_fd(call->request, &fd))
		return 0;
	SAME(2, write(fd, "hi", 2));
	return close(fd);
}

static int use_object(const struct cbinder_call *call)
{
	static struct cbinder_object *kept;
	struct cbinder_object *object;
	struct cbinder_parcel *reply;
	int32_t depth;
	int error = 0;

	cbinder_read_object(call->request, &object);
	cbinder_read_i32(call->request, &depth);
	if (call->code == PEER_MIRROR) {
		cbinder_write_object(call->reply, object);
	} else if (call->code == PEER_KEEP) {
		cbinder_put(kept);
		kept = cbinder_get(object);
	} else if (depth) {
		error = call_peer(object, PEER_BOUNCE, call->object, depth - 1, &reply) ?:
			cbinder_read_i32(reply, &depth);
		cbinder_write_i32(call->reply, depth + 1);
		cbinder_parcel_free(reply);
	} else {
		cbinder_write_i32(call->reply, 0);
	}
	cbinder_put(object);
	return error;
}

static int use_number(const struct cbinder_call *call)
{
	static atomic_int counted, present;
	struct cbinder_object *unused;
	int32_t number;

	cbinder_read_object(call->request, &unused);
	cbinder_read_i32(call->request, &number);
	if (call->code == PEER_FAIL)
		return number;
	if (call->code == PEER_COUNT) {
		counted += number == counted;
		return cbinder_write_i32(call->reply, counted);
	}
	for (present++; present < number;)
		usleep(1000);
	return 0;
}

static int transact(void *data, const struct cbinder_call *call)
{
	switch (call->code) {
	case PEER_ECHO:
		return echo(call);
	case PEER_WHO:
		cbinder_write_i32(call->reply, call->pid);
		cbinder_write_i32(call->reply, call->uid);
		return cbinder_write_i32(call->reply, gettid());
	case PEER_BOUNCE:
	case PEER_MIRROR:
	case PEER_KEEP:
		return use_object(call);
	case PEER_PIPE:
		return make_pipe(call);
	case PEER_WRITE:
		return write_to_fd(call);
	case PEER_FAIL:
	case PEER_COUNT:
	case PEER_MEET:
		return use_number(call);
	case PEER_DIE:
		_exit(0);
	default:
		return -EBADMSG;
	}
}

static int dump(void *data, const struct cbinder_call *call, int fd, char *const *arguments)
{
	if (dprintf(fd, "uid %u", call->uid) < 0)
		return -errno;
	while (*arguments)
		dprintf(fd, ", %s", *arguments++);
	return 0;
}

static void release(void *data)
{
	sem_post(&released);
}

const struct cbinder_class peer_class = { PEER_INTERFACE, transact, release };

const char *own_name(void)
{
	static __thread char name[32];

	snprintf(name, sizeof(name), "peer-%d", getpgrp());
	return name;
}

pid_t start_peer(unsigned int threads, uid_t uid)
{
	struct cbinder_object *service;
	int ready[2];
	pid_t peer;

	OK(pipe(ready));
	peer = fork();
	CHECK(peer >= 0);
	if (!peer) {
		OK(setuid(uid));
		OK(cbinder_open(NULL, &binder));
		service = cbinder_object_new(binder, &peer_class, NULL);
		OK(cbinder_object_set_dump(service, dump));
		OK(cbinder_service_add(binder, own_name(), service));
		SAME(1, write(ready[1], "", 1));
		_exit(cbinder_serve(binder, threads));
	}
	close(ready[1]);
	SAME(1, read(ready[0], &(char) { 0 }, 1));
	close(ready[0]);
	return peer;
}

void kill_peer(pid_t peer)
{
	OK(kill(peer, SIGKILL));
	SAME(peer, waitpid(peer, NULL, 0));
}

struct cbinder_object *find_peer(void)
{
	struct cbinder_object *peer;

	if (!binder)
		OK(cbinder_open(NULL, &binder));
	OK(cbinder_service_check(binder, own_name(), &peer));
	return peer;
}

int call_peer(struct cbinder_object *peer, enum peer_code code, struct cbinder_object *object,
	      int32_t number, struct cbinder_parcel **reply)
{
	struct cbinder_parcel *request = cbinder_request_new(PEER_INTERFACE);
	int error;

	cbinder_write_object(request, object);
	cbinder_write_i32(request, number);
	error = cbinder_call(peer, code, 0, request, reply);
	cbinder_parcel_free(request);
	return error;
}

int32_t ask_peer(struct cbinder_object *peer, enum peer_code code, struct cbinder_object *object,
		 int32_t number)
{
	struct cbinder_parcel *reply;

	OK(call_peer(peer, code, object, number, &reply));
	OK(cbinder_read_i32(reply, &number));
	cbinder_parcel_free(reply);
	return number;
}

void post(void *semaphore, struct cbinder_object *object)
{
	sem_post(semaphore);
}
