// SPDX-License-Identifier: MIT
#include <dirent.h>
#include <poll.h>
#include <stdatomic.h>
#include <stdio.h>
#include <sys/mman.h>

#include "peer.h"

struct cbinder *binder;
sem_t released;
struct board *board;
int peer_timeout_ms;

static atomic_int last_thread;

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

static void note_release(void *data)
{
	sem_post(&board->released);
}

static int hang(const struct cbinder_call *call)
{
	static const struct cbinder_class kind = { .release = note_release };
	struct cbinder_object *object;

	cbinder_read_object(call->request, &object);
	sem_post(&board->arrived);
	OK(sem_wait(&board->gate));
	object = cbinder_object_new(binder, &kind, NULL);
	cbinder_write_object(call->reply, object);
	cbinder_put(object);
	if (!board->late_pipe[1])
		return 0;
	cbinder_write_fd(call->reply, board->late_pipe[1]);
	return close(board->late_pipe[1]);
}

static int call_onward(const struct cbinder_call *call)
{
	struct cbinder_object *object;
	int32_t timeout_ms;
	int error;

	cbinder_read_object(call->request, &object);
	cbinder_read_i32(call->request, &timeout_ms);
	last_thread = 0;
	if (call->code == PEER_RELAY)
		error = call_peer_timed(object, PEER_HANG, NULL, 0, timeout_ms);
	else
		error = call_peer_timed(object, PEER_BOUNCE, call->object, 1, timeout_ms);
	cbinder_put(object);
	cbinder_write_i32(call->reply, error);
	return cbinder_write_bool(call->reply, last_thread == gettid());
}

static int transact(void *data, const struct cbinder_call *call)
{
	last_thread = gettid();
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
	case PEER_HANG:
		return hang(call);
	case PEER_RELAY:
	case PEER_PASS:
		return call_onward(call);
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

static void share_board(void)
{
	if (board)
		return;
	board = mmap(NULL, sizeof(*board), PROT_READ | PROT_WRITE, MAP_SHARED | MAP_ANONYMOUS, -1,
		     0);
	CHECK(board != MAP_FAILED);
	sem_init(&board->arrived, true, 0);
	sem_init(&board->gate, true, 0);
	sem_init(&board->released, true, 0);
}

pid_t start_server(const char *name, const struct cbinder_class *kind, unsigned int threads,
		   uid_t uid, void (*prepare)(void))
{
	struct cbinder_object *service;
	int ready[2];
	pid_t peer;

	share_board();
	OK(pipe(ready));
	peer = fork();
	CHECK(peer >= 0);
	if (!peer) {
		OK(setuid(uid));
		OK(cbinder_open(NULL, &binder));
		cbinder_set_timeout(binder, peer_timeout_ms);
		service = cbinder_object_new(binder, kind, NULL);
		OK(cbinder_object_set_dump(service, dump));
		OK(cbinder_service_add(binder, name, service));
		if (prepare)
			prepare();
		SAME(1, write(ready[1], "", 1));
		_exit(cbinder_serve(binder, threads));
	}
	close(ready[1]);
	SAME(1, read(ready[0], &(char) { 0 }, 1));
	close(ready[0]);
	return peer;
}

pid_t start_peer(unsigned int threads, uid_t uid)
{
	return start_server(own_name(), &peer_class, threads, uid, NULL);
}

void stop_peer(pid_t peer)
{
	OK(kill(peer, SIGSTOP));
	SAME(peer, waitpid(peer, NULL, WUNTRACED));
}

void kill_peer(pid_t peer)
{
	OK(kill(peer, SIGKILL));
	SAME(peer, waitpid(peer, NULL, 0));
}

struct cbinder_object *find_service(const char *name)
{
	struct cbinder_object *service;

	if (!binder)
		OK(cbinder_open(NULL, &binder));
	OK(cbinder_service_check(binder, name, &service));
	return service;
}

int get_absent_service(const char *name, int timeout_ms)
{
	struct cbinder_object *found;
	int error = cbinder_service_get(binder, name, timeout_ms, &found);

	if (error == -ETIMEDOUT)
		error = cbinder_service_get(binder, name, timeout_ms, &found);
	return error;
}

struct cbinder_object *find_peer(void)
{
	return find_service(own_name());
}

int count_entries(const char *directory, pid_t pid)
{
	char path[64];
	int count = 0;
	DIR *entries;

	snprintf(path, sizeof(path), "/proc/%d/%s", pid, directory);
	entries = opendir(path);
	CHECK(entries);
	while (readdir(entries))
		count++;
	closedir(entries);
	return count - 2;
}

void loop_until(sem_t *semaphore)
{
	static struct pollfd events = { .events = POLLIN };

	if (!events.fd)
		events.fd = cbinder_poll_fd(binder);
	CHECK(events.fd > 0);
	while (semaphore && sem_trywait(semaphore)) {
		SAME(1, poll(&events, 1, -1));
		CHECK(cbinder_dispatch(binder) >= 0);
	}
}

struct cbinder_parcel *peer_request(struct cbinder_object *object, int32_t number)
{
	struct cbinder_parcel *request = cbinder_request_new(PEER_INTERFACE);

	cbinder_write_object(request, object);
	cbinder_write_i32(request, number);
	return request;
}

int call_peer_timed(struct cbinder_object *peer, enum peer_code code, struct cbinder_object *object,
		    int32_t number, int timeout_ms)
{
	struct cbinder_parcel *request = peer_request(object, number);
	int error = cbinder_call_timed(peer, code, 0, request, NULL, timeout_ms);

	cbinder_parcel_free(request);
	return error;
}

int call_peer(struct cbinder_object *peer, enum peer_code code, struct cbinder_object *object,
	      int32_t number, struct cbinder_parcel **reply)
{
	struct cbinder_parcel *request = peer_request(object, number);
	int error = cbinder_call(peer, code, 0, request, reply);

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
