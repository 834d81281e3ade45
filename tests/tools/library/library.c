// SPDX-License-Identifier: MIT
/* libcbinder on a real driver, with a service manager running. */
#include <fcntl.h>
#include <poll.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/ioctl.h>

#include "peer.h"
#include "tests.h"
#include "uapi/binder.h"

static struct cbinder_object *peer;
static pid_t peer_pid;

static void meet_peer(unsigned int threads)
{
	peer_pid = start_peer(threads, 0);
	peer = find_peer();
}

/*
 * A peer that listens has subscribed to its name, and the manager answers that with a oneway
 * call. Both take their calls in order, if the peer has one thread.
 */
static void await_subscription(void)
{
	OK(cbinder_ping(peer));
	OK(cbinder_ping(find_service("manager")));
	OK(cbinder_ping(peer));
}

static struct cbinder_object *new_object(void)
{
	return cbinder_object_new(binder, &peer_class, NULL);
}

static int echo(size_t size, unsigned int flags)
{
	struct cbinder_parcel *request = cbinder_request_new(PEER_INTERFACE), *reply;
	uint8_t *sent = malloc(size + 1);
	const void *back;
	size_t back_size;
	int error;

	for (size_t i = 0; i < size; i++)
		sent[i] = i * 31 + size;
	cbinder_write_bytes(request, sent, size);
	error = cbinder_call(peer, PEER_ECHO, flags, request, &reply);
	if (!error) {
		OK(cbinder_read_bytes(reply, &back, &back_size));
		CHECK(back_size == size && !memcmp(back, sent, size));
	}
	cbinder_parcel_free(request);
	cbinder_parcel_free(reply);
	free(sent);
	return error;
}

TEST_APART(opening_what_is_no_binder_device_says_so)
{
	SAME(-ENOENT, cbinder_open("/dev/absent", &binder));
	SAME(-ENOTTY, cbinder_open("/dev/null", &binder));
	CHECK(!binder);
}

TEST_APART(an_object_answers_pings_and_interface_queries)
{
	char *interface;

	meet_peer(1);
	OK(cbinder_ping(peer));
	OK(cbinder_interface(peer, &interface));
	TEXT(PEER_INTERFACE, interface);
}

TEST_APART(both_sides_free_their_buffers_in_time_for_the_next_call)
{
	meet_peer(2);
	OK(echo(0, 0));
	OK(echo(13, CBINDER_CLEAR));
	for (int i = 0; i < 5; i++)
		OK(echo(950000, 0));
}

TEST_APART(a_call_that_cannot_fit_fails_and_the_next_works)
{
	meet_peer(1);
	SAME(-ENOSPC, echo(1050000, 0));
	OK(echo(64, 0));
}

TEST_APART(the_callee_learns_the_pid_and_uid_of_the_caller)
{
	struct cbinder_parcel *reply;
	int32_t pid, uid;

	start_peer(1, 0);
	OK(setuid(1234));
	OK(call_peer(find_peer(), PEER_WHO, NULL, 0, &reply));
	cbinder_read_i32(reply, &pid);
	OK(cbinder_read_i32(reply, &uid));
	CHECK(pid == getpid() && uid == 1234);
}

TEST_APART(the_error_of_a_callee_reaches_the_caller)
{
	struct cbinder_parcel *reply;

	meet_peer(1);
	SAME(-EDOM, call_peer(peer, PEER_FAIL, NULL, -EDOM, &reply));
	CHECK(!reply);
	SAME(-EREMOTEIO, call_peer(peer, PEER_FAIL, NULL, INT32_MIN, NULL));
	SAME(-EBADMSG, call_peer(peer, 999, NULL, 0, NULL));
	SAME(-EBADMSG, call_peer(peer, B_PACK_CHARS('_', 'T', 'W', 'T'), NULL, 0, NULL));
	SAME(-EPROTOTYPE, cbinder_call(peer, PEER_WHO, 0, cbinder_request_new("other"), NULL));
	SAME(-ENODATA, cbinder_call(peer, PEER_ECHO, 0, cbinder_request_new(PEER_INTERFACE), NULL));
	OK(cbinder_ping(peer));
}

TEST_APART(a_request_with_an_error_or_an_unknown_flag_is_not_sent)
{
	struct cbinder_parcel *request = cbinder_request_new(PEER_INTERFACE);

	meet_peer(1);
	SAME(-EINVAL, cbinder_call(peer, PEER_DIE, 0x8000, request, NULL));
	SAME(-EINVAL, cbinder_call(NULL, PEER_DIE, 0, request, NULL));
	cbinder_write_string(request, "\xff");
	SAME(-EILSEQ, cbinder_call(peer, PEER_DIE, 0, request, NULL));
	OK(cbinder_ping(peer));
}

TEST_APART(nested_calls_need_no_pool_on_either_side)
{
	meet_peer(1);
	SAME(15, ask_peer(peer, PEER_BOUNCE, new_object(), 15));
	OK(cbinder_ping(peer));
}

TEST_APART(one_object_is_always_the_same_pointer)
{
	struct cbinder_object *own, *back;
	struct cbinder_parcel *reply;

	meet_peer(1);
	own = new_object();
	OK(call_peer(peer, PEER_MIRROR, own, 0, &reply));
	OK(cbinder_read_object(reply, &back));
	CHECK(back == own);
	OK(call_peer(peer, PEER_MIRROR, peer, 0, &reply));
	OK(cbinder_read_object(reply, &back));
	CHECK(back == peer && find_peer() == peer);
}

TEST_APART(an_object_lives_until_the_last_process_lets_go)
{
	struct cbinder_object *own;

	meet_peer(1);
	OK(cbinder_start(binder, 1));
	own = new_object();
	OK(call_peer(peer, PEER_KEEP, own, 0, NULL));
	cbinder_put(own);
	OK(cbinder_ping(peer));
	SAME(-1, sem_trywait(&released));
	OK(call_peer(peer, PEER_KEEP, NULL, 0, NULL));
	OK(sem_wait(&released));
}

TEST_APART(many_objects_in_one_call_are_each_released_once)
{
	struct cbinder_parcel *request = cbinder_request_new(PEER_INTERFACE);

	meet_peer(1);
	OK(cbinder_start(binder, 2));
	for (int i = 0; i < 100; i++) {
		struct cbinder_object *own = new_object();

		cbinder_write_object(request, own);
		cbinder_put(own);
	}
	OK(cbinder_call(peer, PEER_WHO, 0, request, NULL));
	cbinder_parcel_free(request);
	for (int i = 0; i < 100; i++)
		OK(sem_wait(&released));
	cbinder_close(binder);
	SAME(-1, sem_trywait(&released));
}

TEST_APART(an_own_object_is_called_without_the_driver)
{
	OK(cbinder_open(NULL, &binder));
	peer = new_object();
	OK(echo(2000000, 0));
	SAME(3, ask_peer(peer, PEER_BOUNCE, peer, 3));
}

TEST_APART(the_callee_keeps_no_fd_of_a_request)
{
	struct cbinder_parcel *request = cbinder_request_new(PEER_INTERFACE);
	char got[8];
	int ends[2];

	meet_peer(1);
	OK(pipe2(ends, O_NONBLOCK));
	cbinder_write_fd(request, ends[1]);
	cbinder_write_fd(request, ends[1]);
	OK(cbinder_call(peer, PEER_WRITE, 0, request, NULL));
	cbinder_parcel_free(request);
	close(ends[1]);
	SAME(2, read(ends[0], got, sizeof(got)));
	SAME(0, read(ends[0], got, sizeof(got)));
}

TEST_APART(the_callee_lets_go_of_a_replied_fd_without_another_call)
{
	struct cbinder_parcel *reply;
	int before, fd;
	char got[8];

	meet_peer(1);
	before = count_entries("fd", peer_pid);
	OK(call_peer(peer, PEER_PIPE, NULL, 0, &reply));
	OK(cbinder_read_fd(reply, &fd));
	SAME(2, read(fd, got, sizeof(got)));
	while (count_entries("fd", peer_pid) != before)
		usleep(1000);
}

TEST_APART(oneway_calls_keep_their_order)
{
	meet_peer(4);
	for (int i = 0; i < 200; i++) {
		struct cbinder_parcel *request = cbinder_request_new(PEER_INTERFACE), *reply;

		cbinder_write_object(request, NULL);
		cbinder_write_i32(request, i);
		OK(cbinder_call(peer, PEER_COUNT, CBINDER_ONEWAY, request, &reply));
		CHECK(!reply);
		cbinder_parcel_free(request);
	}
	while (ask_peer(peer, PEER_COUNT, NULL, -1) != 200)
		usleep(1000);
}

static void in_threads(int count, void *(*run)(void *unused))
{
	pthread_t threads[count];

	for (int i = 0; i < count; i++)
		OK(pthread_create(&threads[i], NULL, run, NULL));
	for (int i = 0; i < count; i++)
		OK(pthread_join(threads[i], NULL));
}

static void *meet_three_others(void *unused)
{
	OK(call_peer(peer, PEER_MEET, NULL, 4, NULL));
	return NULL;
}

TEST_APART(the_pool_grows_to_its_limit_and_no_further)
{
	meet_peer(4);
	in_threads(8, meet_three_others);
	SAME(4, count_entries("task", peer_pid));
}

static void *churn(void *unused)
{
	for (int i = 0; i < 30; i++) {
		struct cbinder_object *own = new_object(), *service = find_peer();

		SAME(3, ask_peer(service, PEER_BOUNCE, own, 3));
		cbinder_put(service);
		cbinder_put(own);
	}
	return NULL;
}

TEST_APART(threads_share_proxies_and_objects)
{
	meet_peer(3);
	OK(cbinder_start(binder, 2));
	in_threads(4, churn);
	for (int i = 0; i < 4 * 30; i++)
		OK(sem_wait(&released));
}

static bool driver_knows_thread(pid_t tid)
{
	const char *logs = on_rust_driver() ? "/dev/binderfs/binder_logs" :
					      "/sys/kernel/debug/binder";
	char path[64], wanted[32], line[256];
	bool found = false;
	FILE *file;

	snprintf(path, sizeof(path), "%s/proc/%d", logs, getpid());
	snprintf(wanted, sizeof(wanted), "thread %d:", tid);
	file = fopen(path, "r");
	CHECK(file);
	while (fgets(line, sizeof(line), file))
		found |= !!strstr(line, wanted);
	fclose(file);
	return found;
}

static pid_t visitor;

static void *visit(void *unused)
{
	visitor = gettid();
	OK(cbinder_ping(peer));
	CHECK(driver_knows_thread(visitor));
	return NULL;
}

TEST_APART(a_thread_that_ends_leaves_the_driver)
{
	meet_peer(1);
	in_threads(1, visit);
	CHECK(!driver_knows_thread(visitor));
}

TEST_APART(a_callee_that_dies_in_mid_call_is_epipe)
{
	meet_peer(1);
	SAME(-EPIPE, call_peer(peer, PEER_DIE, NULL, 0, NULL));
	SAME(-EPIPE, cbinder_ping(peer));
}

TEST_APART(a_frozen_callee_is_ehostdown)
{
	struct binder_freeze_info freeze = { .enable = 1, .timeout_ms = 10000 };
	int device = open(cbinder_default_device(), O_RDONLY);

	meet_peer(1);
	await_subscription();
	freeze.pid = peer_pid;
	OK(ioctl(device, BINDER_FREEZE, &freeze));
	SAME(-EHOSTDOWN, cbinder_ping(peer));
	OK(cbinder_call(peer, PEER_WHO, CBINDER_ONEWAY, cbinder_request_new(PEER_INTERFACE), NULL));
	freeze.enable = 0;
	OK(ioctl(device, BINDER_FREEZE, &freeze));
	OK(cbinder_ping(peer));
}

TEST_APART(each_watch_that_stands_fires_once)
{
	static sem_t fired, withdrawn;

	meet_peer(1);
	OK(cbinder_start(binder, 1));
	OK(cbinder_watch(peer, post, &fired));
	OK(cbinder_watch(peer, post, &withdrawn));
	OK(cbinder_watch(peer, post, &fired));
	OK(cbinder_unwatch(peer, post, &withdrawn));
	SAME(-EINVAL, cbinder_watch(new_object(), post, &fired));
	kill_peer(peer_pid);
	OK(sem_wait(&fired) || sem_wait(&fired));
	SAME(-EPIPE, cbinder_watch(peer, post, &fired));
	SAME(-ENOENT, cbinder_unwatch(peer, post, &fired));
	cbinder_close(binder);
	CHECK(sem_trywait(&fired) && sem_trywait(&withdrawn));
}

TEST_APART(a_new_proxy_for_a_handle_that_a_parcel_kept_can_be_watched)
{
	static sem_t old, new;
	struct cbinder_parcel *reply;

	meet_peer(1);
	OK(call_peer(peer, PEER_MIRROR, peer, 0, &reply));
	OK(cbinder_watch(peer, post, &old));
	cbinder_put(peer);
	OK(cbinder_read_object(reply, &peer));
	OK(cbinder_watch(peer, post, &new));
	OK(cbinder_start(binder, 1));
	kill_peer(peer_pid);
	OK(sem_wait(&new));
	SAME(-1, sem_trywait(&old));
}

static void call_the_manager(void *done, struct cbinder_object *object)
{
	OK(cbinder_service_list(binder, &(char **) { NULL }));
	sem_post(done);
}

TEST_APART(an_event_loop_gets_deaths_and_may_call_from_them)
{
	struct pollfd events = { .events = POLLIN };
	static sem_t done;

	meet_peer(1);
	events.fd = cbinder_poll_fd(binder);
	OK(cbinder_watch(peer, call_the_manager, &done));
	while (cbinder_dispatch(binder))
		;
	SAME(0, poll(&events, 1, 0));
	kill_peer(peer_pid);
	while (sem_trywait(&done)) {
		SAME(1, poll(&events, 1, -1));
		SAME(1, cbinder_dispatch(binder));
	}
}

static void stop(int number)
{
	cbinder_stop(binder);
}

TEST_APART(a_signal_handler_can_end_serving)
{
	meet_peer(1);
	signal(SIGALRM, stop);
	ualarm(50000, 0);
	OK(cbinder_serve(binder, 2));
	OK(cbinder_ping(peer));
}

TEST_APART(closing_leaves_no_thread_fd_or_name)
{
	int fds = count_entries("fd", getpid());
	struct cbinder_object *own, *found;
	struct cbinder_parcel *reply;

	meet_peer(1);
	OK(cbinder_start(binder, 4));
	OK(call_peer(peer, PEER_WHO, NULL, 0, &reply));
	own = new_object();
	OK(cbinder_service_add(binder, "closing", own));
	cbinder_put(own);
	cbinder_close(binder);
	OK(sem_trywait(&released));
	SAME(fds, count_entries("fd", getpid()));
	while (count_entries("task", getpid()) != 1)
		usleep(1000);

	SAME(-ESHUTDOWN, cbinder_ping(peer));
	SAME(-ESHUTDOWN, cbinder_read_i32(reply, &(int32_t) { 0 }));
	cbinder_parcel_free(reply);
	cbinder_put(peer);
	OK(cbinder_open(NULL, &binder));
	while (!cbinder_service_check(binder, "closing", &found))
		usleep(1000);
}
