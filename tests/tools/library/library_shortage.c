// SPDX-License-Identifier: MIT
/* A passing shortage of threads, fds or memory leaves no lasting harm. */
#include <fcntl.h>
#include <pthread.h>
#include <stdio.h>
#include <sys/resource.h>

#include "peer.h"
#include "shortage.h"
#include "tests.h"

/* No other process has it, so RLIMIT_NPROC counts only the server's threads. */
#define LONE_UID	3000

static struct cbinder_object *peer;

static int limit_threads(void *data, const struct cbinder_call *call)
{
	if (call->code != PEER_WHO)
		return peer_class.transact(data, call);
	allow_threads(true);
	return 0;
}

static void forbid_threads(void)
{
	allow_threads(false);
}

static void *meet_three_others(void *unused)
{
	OK(call_peer(peer, PEER_MEET, NULL, 4, NULL));
	return NULL;
}

TEST_APART(the_pool_grows_once_threads_can_be_had_again)
{
	static const struct cbinder_class kind = { PEER_INTERFACE, limit_threads };
	pid_t server = start_server(own_name(), &kind, 4, LONE_UID, forbid_threads);
	pthread_t threads[4];

	peer = find_peer();
	OK(cbinder_ping(peer));
	SAME(1, count_entries("task", server));
	OK(call_peer(peer, PEER_WHO, NULL, 0, NULL));
	for (int i = 0; i < 4; i++)
		OK(pthread_create(&threads[i], NULL, meet_three_others, NULL));
	for (int i = 0; i < 4; i++)
		OK(pthread_join(threads[i], NULL));
}

static void use_up_fds(rlim_t limit)
{
	OK(setrlimit(RLIMIT_NOFILE, &(struct rlimit) { limit, 64 }));
	while (dup(STDOUT_FILENO) >= 0)
		;
}

static void close_a_sleeping_pool(rlim_t fd_limit)
{
	OK(cbinder_open(NULL, &binder));
	OK(cbinder_start(binder, 2));
	/* If the pool is not asleep by then, the test proves less, and still passes. */
	sleep(1);
	use_up_fds(fd_limit);
	cbinder_close(binder);
}

TEST_APART(stopping_needs_no_free_fd)
{
	close_a_sleeping_pool(64);
}

TEST_APART(stopping_works_in_a_process_that_may_have_no_fds_at_all)
{
	close_a_sleeping_pool(0);
}

static void post_done(void *done, int error, struct cbinder_parcel *reply)
{
	OK(error);
	sem_post(done);
}

static int ask_later(sem_t *done)
{
	return cbinder_call_async(peer, PEER_WHO, 0, peer_request(NULL, 0), LONG_MS, post_done,
				  done, NULL);
}

TEST_APART(a_call_that_lacks_a_thread_or_an_fd_fails_and_the_next_works)
{
	static sem_t done;

	start_peer(2, 0);
	OK(setuid(LONE_UID));
	peer = find_peer();
	allow_threads(false);
	SAME(-EAGAIN, ask_later(&done));
	allow_threads(true);
	use_up_fds(32);
	SAME(-EMFILE, ask_later(&done));
	SAME(-EMFILE, cbinder_poll_fd(binder));
	SAME(-ETIMEDOUT, call_peer_timed(peer, PEER_HANG, NULL, 0, SHORT_MS));

	OK(setrlimit(RLIMIT_NOFILE, &(struct rlimit) { 64, 64 }));
	loop_until(NULL);
	OK(ask_later(&done));
	loop_until(&done);
	SAME(-1, sem_trywait(&done));
}

static void *free_without_memory(void *reply)
{
	fail_allocations(0, 1000);
	cbinder_parcel_free(reply);
	fail_allocations(0, 0);
	return NULL;
}

TEST_APART(a_new_thread_without_memory_still_frees_a_reply)
{
	struct cbinder_parcel *reply;
	pthread_t thread;

	start_peer(1, 0);
	sem_post(&board->gate);
	OK(call_peer(find_peer(), PEER_HANG, NULL, 0, &reply));
	OK(pthread_create(&thread, NULL, free_without_memory, reply));
	OK(sem_wait(&board->released));
}

TEST_APART(a_pool_whose_thread_begins_without_memory_still_listens)
{
	static sem_t died;
	pid_t server = start_peer(1, 0);

	OK(cbinder_watch(find_peer(), post, &died));
	fail_allocations(2, 3);
	OK(cbinder_start(binder, 1));
	kill_peer(server);
	OK(sem_wait(&died));
	SAME(0, failures_left());
}

static sem_t entered, may_leave;
static int entry_error;

static void *enter_and_stay(void *unused)
{
	entry_error = cbinder_dispatch(binder);
	sem_post(&entered);
	OK(sem_wait(&may_leave));
	return NULL;
}

static void use_up_the_drivers_threads(void)
{
	pthread_attr_t attributes;
	pthread_t thread;

	pthread_attr_init(&attributes);
	OK(pthread_attr_setstacksize(&attributes, 128 << 10));
	OK(pthread_attr_setguardsize(&attributes, 0));
	while (entry_error >= 0) {
		OK(pthread_create(&thread, &attributes, enter_and_stay, NULL));
		OK(sem_wait(&entered));
	}
	SAME(-EDQUOT, entry_error);
}

/* Mainline has no such limit. */
TEST_APART(a_pool_that_begins_at_the_drivers_limit_on_threads_still_listens)
{
	static sem_t died;
	pid_t server = start_peer(1, 0);

	OK(cbinder_watch(find_peer(), post, &died));
	if (ours())
		use_up_the_drivers_threads();
	OK(cbinder_start(binder, 1));
	/* If the pool has not met the limit by then, the test proves less, and still passes. */
	sleep(1);
	/* One of the threads is the one that was refused. */
	sem_post(&may_leave);
	sem_post(&may_leave);
	kill_peer(server);
	OK(sem_wait(&died));
}

static void limit_epoll_watches(int limit)
{
	int fd = open("/proc/sys/fs/epoll/max_user_watches", O_WRONLY);

	CHECK(dprintf(fd, "%d", limit) > 0);
	close(fd);
}

TEST_APART(a_call_completes_without_the_event_loop_that_could_not_be_made)
{
	static sem_t done;
	int error;

	start_peer(1, 0);
	peer = find_peer();
	limit_epoll_watches(1);
	error = cbinder_poll_fd(binder);
	limit_epoll_watches(100000);
	SAME(-ENOSPC, error);
	OK(ask_later(&done));
	OK(sem_wait(&done));
}
