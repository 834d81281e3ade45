// SPDX-License-Identifier: MIT
/* Calls that do not block, and the rest of what an event loop relies on. */
#include <fcntl.h>
#include <poll.h>

#include "peer.h"
#include "tests.h"

struct result {
	sem_t done;
	int error;
	enum cbinder_origin origin;
	int32_t number;
	pid_t thread;
};

static struct cbinder_object *peer;

static void meet_peer(unsigned int threads)
{
	start_peer(threads, 0);
	peer = find_peer();
}

static void note_result(void *data, int error, struct cbinder_parcel *reply)
{
	struct result *result = data;

	SAME(!error, !!reply);
	result->error = error;
	result->origin = cbinder_last_failure().origin;
	result->thread = gettid();
	cbinder_read_i32(reply, &result->number);
	sem_post(&result->done);
}

/* The request, and this reference to @object, are gone before the call ends. */
static uint64_t begin(enum peer_code code, struct cbinder_object *object, int32_t number,
		      int timeout_ms, struct result *result)
{
	struct cbinder_parcel *request = peer_request(object, number);
	uint64_t id;

	cbinder_put(object);
	OK(cbinder_call_async(peer, code, 0, request, timeout_ms, note_result, result, &id));
	cbinder_parcel_free(request);
	CHECK(id);
	return id;
}

TEST_APART(a_hung_call_holds_up_neither_the_loop_nor_other_calls)
{
	static struct result hung, quick, failed;

	meet_peer(2);
	loop_until(NULL);
	begin(PEER_HANG, NULL, 0, CBINDER_NO_TIMEOUT, &hung);
	begin(PEER_WHO, NULL, 0, LONG_MS, &quick);
	begin(PEER_FAIL, NULL, -EDOM, LONG_MS, &failed);
	loop_until(&quick.done);
	loop_until(&failed.done);
	CHECK(quick.number == getpid() && quick.thread == gettid());
	CHECK(failed.error == -EDOM && failed.origin == CBINDER_FROM_STATUS);
	SAME(-1, sem_trywait(&hung.done));

	sem_post(&board->gate);
	loop_until(&hung.done);
	OK(hung.error);
	OK(sem_wait(&board->released));
}

TEST_APART(a_call_completes_without_an_event_loop_too)
{
	static struct result quick, hung;

	meet_peer(1);
	begin(PEER_WHO, NULL, 0, LONG_MS, &quick);
	OK(sem_wait(&quick.done));
	SAME(getpid(), quick.number);
	cbinder_set_timeout(binder, SHORT_MS);
	begin(PEER_HANG, NULL, 0, CBINDER_DEFAULT_TIMEOUT, &hung);
	OK(sem_wait(&hung.done));
	SAME(-ETIMEDOUT, hung.error);
}

TEST_APART(calls_that_do_not_block_arrive_in_order)
{
	static struct result results[20];

	meet_peer(1);
	for (int i = 0; i < 20; i++)
		begin(PEER_COUNT, NULL, i, LONG_MS, &results[i]);
	for (int i = 0; i < 20; i++) {
		OK(sem_wait(&results[i].done));
		SAME(i + 1, results[i].number);
	}
}

TEST_APART(a_cancelled_call_never_completes_and_leaves_nothing_behind)
{
	static struct result result;
	uint64_t id;
	int fds;

	meet_peer(1);
	fds = count_entries("fd", getpid());
	id = begin(PEER_HANG, cbinder_object_new(binder, &peer_class, NULL), 0, LONG_MS, &result);
	OK(sem_wait(&board->arrived));
	OK(cbinder_cancel(binder, id));
	SAME(-ENOENT, cbinder_cancel(binder, id));
	while (count_entries("fd", getpid()) != fds)
		usleep(1000);
	sem_post(&board->gate);
	OK(sem_wait(&board->released));

	/* The callee has kept the request's object. */
	SAME(-1, sem_trywait(&released));
	cbinder_close(binder);
	OK(sem_trywait(&released));
	SAME(-1, sem_trywait(&result.done));
}

TEST_APART(a_call_can_be_cancelled_until_its_callback_starts)
{
	struct pollfd events = { .events = POLLIN };
	static struct result first, second;
	uint64_t id;

	meet_peer(1);
	events.fd = cbinder_poll_fd(binder);
	id = begin(PEER_WHO, NULL, 0, LONG_MS, &first);
	SAME(1, poll(&events, 1, -1));
	OK(cbinder_cancel(binder, id));
	id = begin(PEER_WHO, NULL, 0, LONG_MS, &second);
	loop_until(&second.done);
	SAME(-ENOENT, cbinder_cancel(binder, id));
	cbinder_close(binder);
	SAME(-1, sem_trywait(&first.done));
}

TEST_APART(closing_completes_pending_calls_and_leaves_no_thread_or_fd)
{
	int fds = count_entries("fd", getpid());
	static struct result results[8];

	meet_peer(1);
	loop_until(NULL);
	for (int i = 0; i < 8; i++)
		begin(PEER_HANG, NULL, 0, CBINDER_NO_TIMEOUT, &results[i]);
	cbinder_close(binder);
	for (int i = 0; i < 8; i++) {
		OK(sem_trywait(&results[i].done));
		CHECK(results[i].error == -ECANCELED && results[i].thread == gettid());
	}
	SAME(fds, count_entries("fd", getpid()));
	while (count_entries("task", getpid()) != 1)
		usleep(1000);
	SAME(-ESHUTDOWN, cbinder_call_async(peer, PEER_WHO, 0, peer_request(NULL, 0), LONG_MS,
					    note_result, results, NULL));
}

static int tell_thread(void *data, const struct cbinder_call *call)
{
	return cbinder_write_i32(call->reply, gettid());
}

static void release_on_main_thread(void *data)
{
	SAME(getpid(), gettid());
	sem_post(&released);
}

TEST_APART(the_callee_calls_back_on_the_loops_thread)
{
	static const struct cbinder_class kind = { NULL, tell_thread, release_on_main_thread };
	static struct result result;

	meet_peer(1);
	loop_until(NULL);
	begin(PEER_BOUNCE, cbinder_object_new(binder, &kind, NULL), 1, LONG_MS, &result);
	loop_until(&result.done);
	SAME(gettid() + 1, result.number);
	loop_until(&released);
}

TEST_APART(a_callback_reaches_the_callee_that_waits_for_it)
{
	static struct result result;

	meet_peer(1);
	loop_until(NULL);
	for (int i = 0; i < 2; i++) {
		begin(PEER_BOUNCE, cbinder_object_new(binder, &peer_class, NULL), 9, LONG_MS,
		      &result);
		loop_until(&result.done);
		SAME(9, result.error ?: result.number);
		cbinder_set_timeout(binder, LONG_MS);
	}
}

static void add_another_object(void)
{
	OK(cbinder_service_add(binder, "another", cbinder_object_new(binder, &peer_class, NULL)));
}

static int ping_then_hang(void *another, const struct cbinder_call *call)
{
	OK(cbinder_ping(another));
	SAME(-ETIMEDOUT, call_peer_timed(peer, PEER_HANG, NULL, 0, SHORT_MS));
	return 0;
}

TEST_APART(a_callback_reaches_any_object_of_the_callee_and_its_timeout_ends_the_pending_call)
{
	static const struct cbinder_class kind = { PEER_INTERFACE, ping_then_hang };
	static struct result result;

	start_server(own_name(), &peer_class, 1, 0, add_another_object);
	peer = find_peer();
	loop_until(NULL);
	begin(PEER_BOUNCE, cbinder_object_new(binder, &kind, find_service("another")), 1,
	      CBINDER_NO_TIMEOUT, &result);
	loop_until(&result.done);
	SAME(-ETIMEDOUT, result.error);
}

TEST_APART(a_call_to_an_own_object_completes_only_in_the_loop)
{
	static struct result result;

	OK(cbinder_open(NULL, &binder));
	loop_until(NULL);
	peer = cbinder_object_new(binder, &peer_class, NULL);
	begin(PEER_WHO, NULL, 0, LONG_MS, &result);
	SAME(-1, sem_trywait(&result.done));
	loop_until(&result.done);
	SAME(getpid(), result.number);
	SAME(-EINVAL, cbinder_call_async(peer, PEER_WHO, CBINDER_ONEWAY, peer_request(NULL, 0), 0,
					 note_result, &result, NULL));
}

TEST_APART(a_death_completes_a_pending_call)
{
	static struct result result;

	meet_peer(1);
	loop_until(NULL);
	begin(PEER_DIE, NULL, 0, CBINDER_NO_TIMEOUT, &result);
	loop_until(&result.done);
	CHECK(result.error == -EPIPE && result.origin == CBINDER_FROM_DRIVER);
}

/* A thread can also meet the flag on the device itself, while the loop's thread reads. */
TEST_APART(each_call_gets_its_own_answer_when_every_fd_is_nonblocking)
{
	int last;

	meet_peer(1);
	last = cbinder_poll_fd(binder);
	for (int fd = STDERR_FILENO + 1; fd <= last; fd++)
		fcntl(fd, F_SETFL, O_NONBLOCK);
	for (int i = 0; i < 20; i++)
		SAME(i + 1, ask_peer(peer, PEER_COUNT, NULL, i));
}

/* The driver queues a BR_RELEASE for the object, and has nothing to say when that is read. */
TEST_APART(dispatch_does_not_wait_when_the_work_has_come_to_nothing)
{
	struct cbinder_object *listener;

	meet_peer(1);
	loop_until(NULL);
	listener = cbinder_object_new(binder, &peer_class, NULL);
	OK(call_peer(peer, PEER_KEEP, listener, 0, NULL));
	OK(call_peer(peer, PEER_KEEP, NULL, 0, NULL));
	OK(call_peer(peer, PEER_KEEP, listener, 0, NULL));
	while (cbinder_dispatch(binder) > 0)
		;
	SAME(0, cbinder_dispatch(binder));
}
