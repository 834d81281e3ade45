// SPDX-License-Identifier: MIT
/* Calls that are given up, and what becomes of their replies. */
#include <pthread.h>
#include <sched.h>
#include <sys/eventfd.h>
#include <time.h>

#include "peer.h"
#include "tests.h"

static struct cbinder_object *new_peer(unsigned int threads)
{
	start_peer(threads, 0);
	return find_peer();
}

static struct cbinder_object *new_object(void)
{
	return cbinder_object_new(binder, &peer_class, NULL);
}

static struct cbinder_object *second_peer(void)
{
	start_server("second", &peer_class, 1, 0, NULL);
	return find_service("second");
}

static int64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

static void do_nothing(int number)
{
}

TEST_APART(a_timeout_comes_no_sooner_than_asked_whatever_signals_arrive)
{
	struct itimerspec often = { { 0, 20000000 }, { 0, 20000000 } };
	struct sigevent event = { .sigev_notify = SIGEV_SIGNAL, .sigev_signo = SIGUSR1 };
	struct cbinder_object *peer = new_peer(1);
	int64_t start = now_ms();
	timer_t timer;

	OK(sigaction(SIGUSR1, &(struct sigaction) { .sa_handler = do_nothing }, NULL));
	OK(timer_create(CLOCK_MONOTONIC, &event, &timer));
	OK(timer_settime(timer, 0, &often, NULL));
	SAME(-ETIMEDOUT, call_peer_timed(peer, PEER_HANG, NULL, 0, 1000));
	CHECK(now_ms() - start >= 1000);
	SAME(CBINDER_FROM_DRIVER, cbinder_last_failure().origin);
	TEXT("No reply came in time", cbinder_last_failure().text);
}

TEST_APART(a_late_reply_answers_no_other_call_and_its_objects_and_fds_are_released)
{
	struct cbinder_object *peer;
	int ends[2];

	OK(pipe(ends));
	peer = new_peer(1);
	close(ends[1]);
	board->late_pipe[1] = ends[1];
	SAME(-ETIMEDOUT, call_peer_timed(peer, PEER_HANG, NULL, 0, SHORT_MS));
	OK(sem_wait(&board->arrived));
	sem_post(&board->gate);
	SAME(getpid(), ask_peer(peer, PEER_WHO, NULL, 0));
	OK(sem_wait(&board->released));
	SAME(0, read(ends[0], &(char) { 0 }, 1));
}

/*
 * The library waits a short time for a work item that mainline's C driver queues on the
 * caller's CPU. A host that stalls that CPU must not leave the caller running on another.
 */
static void stay_on_this_cpu(void)
{
	cpu_set_t cpus;

	CPU_ZERO(&cpus);
	CPU_SET(sched_getcpu(), &cpus);
	OK(sched_setaffinity(0, sizeof(cpus), &cpus));
}

/* There are more of them than one read can tell of. */
TEST_APART(the_objects_of_a_call_that_was_given_up_live_as_long_as_the_callee_has_them)
{
	struct cbinder_parcel *request = cbinder_request_new(PEER_INTERFACE);
	pid_t callee = start_peer(1, 0);
	struct cbinder_object *peer = find_peer();

	OK(cbinder_start(binder, 1));
	for (int i = 0; i < 30; i++) {
		struct cbinder_object *own = new_object();

		cbinder_write_object(request, own);
		cbinder_put(own);
	}
	stay_on_this_cpu();
	SAME(-ETIMEDOUT, cbinder_call_timed(peer, PEER_HANG, 0, request, NULL, SHORT_MS));
	cbinder_parcel_free(request);
	SAME(-1, sem_trywait(&released));
	kill_peer(callee);
	if (on_rust_driver()) {
		usleep(SHORT_MS * 1000);
		SAME(-1, sem_trywait(&released));
		cbinder_close(binder);
	}
	for (int i = 0; i < 30; i++)
		OK(sem_wait(&released));
}

TEST_APART(the_default_timeout_holds_for_every_call_that_names_none)
{
	pid_t callee = start_peer(1, 0);
	struct cbinder_object *peer = find_peer();

	cbinder_set_timeout(binder, SHORT_MS);
	stop_peer(callee);
	SAME(-ETIMEDOUT, cbinder_ping(peer));
	SAME(-ETIMEDOUT, cbinder_dump(peer, STDOUT_FILENO, (const char *[]) { NULL }));
	if (!fork()) {
		sleep(1);
		_exit(kill(callee, SIGKILL));
	}
	SAME(-EPIPE, call_peer_timed(peer, PEER_WHO, NULL, 0, CBINDER_NO_TIMEOUT));
}

static void *cancel_on_arrival(void *fd)
{
	OK(sem_wait(&board->arrived));
	OK(eventfd_write(*(int *)fd, 1));
	return NULL;
}

TEST_APART(another_thread_can_cancel_a_call)
{
	struct cbinder_parcel *request = peer_request(NULL, 0);
	struct cbinder_object *peer = new_peer(2);
	int fd = eventfd(0, 0);
	pthread_t thread;

	OK(cbinder_call_cancellable(peer, PEER_WHO, 0, request, NULL, CBINDER_NO_TIMEOUT, fd));
	OK(pthread_create(&thread, NULL, cancel_on_arrival, &fd));
	SAME(-ECANCELED, cbinder_call_cancellable(peer, PEER_HANG, 0, request, NULL,
						  CBINDER_NO_TIMEOUT, fd));
	OK(pthread_join(thread, NULL));
	close(fd);
	SAME(-EBADF, cbinder_call_cancellable(peer, PEER_HANG, 0, request, NULL, LONG_MS, fd));
}

TEST_APART(nested_calls_with_timeouts_need_no_pool_on_either_side)
{
	struct cbinder_object *peer;

	peer_timeout_ms = LONG_MS;
	peer = new_peer(1);
	cbinder_set_timeout(binder, LONG_MS);
	SAME(15, ask_peer(peer, PEER_BOUNCE, new_object(), 15));
}

TEST_APART(a_method_that_gives_a_call_up_still_answers_its_own_caller)
{
	struct cbinder_object *peer = new_peer(1), *hung = second_peer();

	for (int i = 0; i < 3; i++)
		SAME(-ETIMEDOUT, ask_peer(peer, PEER_RELAY, hung, SHORT_MS));
}

TEST_APART(a_call_back_into_a_method_with_a_timeout_runs_on_the_methods_thread)
{
	struct cbinder_object *peer = new_peer(1);
	struct cbinder_parcel *reply;
	bool same_thread;
	int32_t error;

	OK(call_peer(peer, PEER_PASS, second_peer(), LONG_MS, &reply));
	cbinder_read_i32(reply, &error);
	OK(cbinder_read_bool(reply, &same_thread) ?: error);
	CHECK(same_thread);
}

static int bounce_off(void *other, const struct cbinder_call *call)
{
	return cbinder_write_i32(call->reply, ask_peer(other, PEER_BOUNCE, new_object(), 9));
}

TEST_APART(calls_nest_to_any_depth_in_one_that_another_thread_makes_for_a_method)
{
	static const struct cbinder_class kind = { PEER_INTERFACE, bounce_off };
	struct cbinder_object *peer = new_peer(1), *other = second_peer();

	cbinder_set_timeout(binder, LONG_MS);
	SAME(10, ask_peer(peer, PEER_BOUNCE, cbinder_object_new(binder, &kind, other), 1));
}

TEST_APART(a_timed_call_is_nested_for_a_callback_that_takes_no_fds_too)
{
	const struct cbinder_class kind = {
		PEER_INTERFACE, peer_class.transact, .flags = CBINDER_NO_FDS,
	};
	struct cbinder_object *peer;

	peer_timeout_ms = LONG_MS;
	peer = new_peer(1);
	SAME(1, ask_peer(peer, PEER_BOUNCE, cbinder_object_new(binder, &kind, NULL), 1));
}

static struct cbinder_object *callee;

/* Returns once the callee has given this call up, and has served another. */
static int outstay_callee(void *data, const struct cbinder_call *call)
{
	pid_t other = fork();
	int status;

	if (!other) {
		OK(cbinder_open(NULL, &binder));
		_exit(!!cbinder_ping(find_peer()));
	}
	SAME(other, waitpid(other, &status, 0));
	OK(status);
	return 0;
}

TEST_APART(a_server_outlives_a_caller_that_hangs_in_its_callback)
{
	static const struct cbinder_class kind = { PEER_INTERFACE, outstay_callee };

	callee = new_peer(1);
	SAME(-EPIPE, call_peer(callee, PEER_RELAY, cbinder_object_new(binder, &kind, NULL),
			       SHORT_MS, NULL));
	OK(cbinder_ping(callee));
}

static int hang_in_callee(void *data, const struct cbinder_call *call)
{
	SAME(-ETIMEDOUT, call_peer_timed(callee, PEER_HANG, NULL, 0, SHORT_MS));
	return 0;
}

TEST_APART(a_nested_call_that_times_out_ends_the_call_around_it)
{
	static const struct cbinder_class kind = { PEER_INTERFACE, hang_in_callee };

	callee = new_peer(2);
	SAME(-ETIMEDOUT, call_peer(callee, PEER_RELAY, cbinder_object_new(binder, &kind, NULL),
				   CBINDER_NO_TIMEOUT, NULL));
	SAME(getpid(), ask_peer(callee, PEER_WHO, NULL, 0));
}

TEST_APART(an_event_loop_goes_on_hearing_after_it_gave_a_call_up)
{
	pid_t hung = start_peer(1, 0);
	struct cbinder_object *peer = find_peer();
	static sem_t died;

	loop_until(NULL);
	OK(cbinder_watch(peer, post, &died));
	SAME(-ETIMEDOUT, call_peer_timed(peer, PEER_HANG, NULL, 0, SHORT_MS));
	/* The death has to come while the loop sleeps. */
	if (!fork()) {
		sleep(1);
		_exit(kill(hung, SIGKILL));
	}
	loop_until(&died);
}

TEST_APART(a_pool_goes_on_serving_after_a_oneway_method_gave_a_call_up)
{
	struct cbinder_object *peer = new_peer(1), *hung = second_peer();

	OK(cbinder_call(peer, PEER_RELAY, CBINDER_ONEWAY, peer_request(hung, SHORT_MS), NULL));
	OK(sem_wait(&board->arrived));
	OK(cbinder_ping(peer));
}
