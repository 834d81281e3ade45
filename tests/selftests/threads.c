// SPDX-License-Identifier: GPL-2.0
/* The thread pool, and each way to wait and be woken: poll, close, signals and freezers. */
#include <poll.h>
#include <sys/epoll.h>

#include "selftest.h"

#define CGROUP		CGROUPS "/selftest"
#define PM_TEST		"/sys/power/pm_test"
#define PM_DELAY	"/sys/module/suspend/parameters/pm_test_delay"

static void set_max_threads(struct actor *actor, __u32 count)
{
	must(ask(actor, BINDER_SET_MAX_THREADS, &count));
}

static const struct pollfd *post_poll(struct actor *actor, const struct timespec *limit)
{
	const struct pollfd wanted = { .fd = actor->fd, .events = POLLIN | POLLOUT };
	const struct pollfd *request = share(&wanted, sizeof(wanted));

	post(actor, ORDER_SYSCALL, ARGUMENTS(SYS_ppoll, to_address(request), 1, to_address(limit)));
	return request;
}

static int poll_now(struct actor *actor)
{
	const struct pollfd *request = post_poll(actor, shared(sizeof(struct timespec)));

	must(collect(actor));
	return request->revents;
}

static void begin_poll(struct actor *actor)
{
	post_poll(actor, NULL);
	await_sleep(actor);
}

static int new_epoll(struct actor *actor)
{
	const struct epoll_event event = { .events = EPOLLIN };
	const int epoll = must(remote(actor, SYS_epoll_create1, 0));

	must(remote(actor, SYS_epoll_ctl, epoll, EPOLL_CTL_ADD, actor->fd,
		    to_address(share(&event, sizeof(event)))));
	return epoll;
}

static void post_epoll_wait(struct actor *actor, int epoll, int timeout)
{
	post(actor, ORDER_SYSCALL, ARGUMENTS(SYS_epoll_pwait, epoll,
					     to_address(shared(sizeof(struct epoll_event))), 1,
					     timeout));
}

static int epoll_now(struct actor *actor, int epoll)
{
	post_epoll_wait(actor, epoll, 0);
	return collect(actor);
}

static void send_signal(const struct actor *actor, int signal)
{
	if (tgkill(actor->pid, actor->tid, signal))
		fail("tgkill: %m");
}

static void begin_call(struct actor *actor)
{
	struct commands commands = {};

	command(actor, BC_INCREFS, 0);
	put_call(&commands, 0, CODE, 0, NULL);
	begin_write_read(actor, &commands);
}

/* A looper that sleeps in a read. Once woken, it runs only when the test waits for it. */
static struct actor *slow_reader(void)
{
	struct actor *reader = looper_of(server);

	run_on_cpu_0(gettid(), 2);
	run_on_cpu_0(server->tid, 2);
	run_on_cpu_0(client->tid, 2);
	run_on_cpu_0(reader->tid, 1);
	begin_read(reader);
	return reader;
}

TEST_F(pair, a_thread_that_reads_takes_calls_even_outside_the_pool)
{
	struct actor *outsider = thread_of(server);

	READS_NOTHING(outsider);
	begin_read(outsider);
	round_trip(client, 0, outsider);
	command(server, BC_EXIT_LOOPER, 0);
	round_trip(client, 0, server);
}

TEST_F(pair, a_call_wakes_one_looper_and_the_latest_to_sleep)
{
	struct actor *later = looper_of(server);

	begin_read(server);
	begin_read(later);
	call(client, 0, 0, NULL);
	READS(later, BR_TRANSACTION);
	await_sleep(server);
	call(process(), 0, 0, NULL);
	READS(server, BR_TRANSACTION);
}

TEST_F(pair, spawn_looper_takes_the_place_of_noop)
{
	set_max_threads(server, 1);
	call(client, 0, 0, NULL);
	READS(server, BR_SPAWN_LOOPER, BR_TRANSACTION);
	EXPECT_EQ(2 * sizeof(__u32) + _IOC_SIZE(BR_TRANSACTION), last_io(server)->read_consumed);
}

TEST_F(pair, one_thread_is_asked_for_at_a_time_up_to_the_maximum)
{
	struct actor *first = thread_of(server), *second = thread_of(server);

	set_max_threads(server, 2);
	call(client, 0, 0, NULL);
	READS(server, BR_SPAWN_LOOPER, BR_TRANSACTION);
	finish_call(server, client);

	command(first, BC_REGISTER_LOOPER, 0);
	call(client, 0, 0, NULL);
	READS(first, BR_SPAWN_LOOPER, BR_TRANSACTION);
	finish_call(first, client);

	command(second, BC_REGISTER_LOOPER, 0);
	round_trip(client, 0, second);
}

TEST_F(pair, no_thread_is_asked_for_while_one_is_idle)
{
	struct actor *later = looper_of(server);

	set_max_threads(server, 5);
	begin_read(server);
	begin_read(later);
	round_trip(client, 0, later);
}

TEST_F(pair, a_thread_outside_the_pool_is_never_asked_to_spawn)
{
	set_max_threads(client, 5);
	round_trip(client, 0, server);
}

TEST_F(pair, mistakes_in_joining_the_pool_are_consumed_and_ignored)
{
	struct actor *unasked = thread_of(server);

	command(server, BC_ENTER_LOOPER, 0);
	command(server, BC_REGISTER_LOOPER, 0);
	command(unasked, BC_REGISTER_LOOPER, 0);
	command(unasked, BC_ENTER_LOOPER, 0);
	command(client, BC_EXIT_LOOPER, 0);
	round_trip(client, 0, server);
	round_trip(client, 0, unasked);
}

TEST_F(pair, poll_is_readable_exactly_when_a_read_would_not_sleep)
{
	EXPECT_EQ(0, poll_now(server));
	call(client, 0, TF_ONE_WAY, NULL);
	call(client, 0, TF_ONE_WAY, NULL);
	EXPECT_EQ(POLLIN, poll_now(server));
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(0, poll_now(server));
	free_received(server);
	EXPECT_EQ(POLLIN, poll_now(server));
}

TEST_F(pair, a_release_that_is_not_due_yet_makes_no_poller_ready)
{
	const __u32 handle = publish(client, server, OBJECT, 0);

	call(server, handle, TF_ONE_WAY, NULL);
	READS(client, BR_TRANSACTION);
	command(server, BC_RELEASE, handle);
	EXPECT_EQ(ours() ? 0 : POLLIN, poll_now(client));
	READS_NOTHING(client);
}

TEST_F(pair, readiness_is_per_thread)
{
	struct actor *other = looper_of(client), *busy = looper_of(server);

	call(client, 0, 0, NULL);
	EXPECT_EQ(0, poll_now(client));
	READS(busy, BR_TRANSACTION);
	call(process(), 0, 0, NULL);
	EXPECT_EQ(0, poll_now(busy));
	EXPECT_EQ(POLLIN, poll_now(server));
	reply(busy, 0, NULL);
	EXPECT_EQ(0, poll_now(other));
	EXPECT_EQ(POLLIN, poll_now(client));
}

TEST_F(pair, a_new_thread_polls_readable_and_its_read_does_not_sleep)
{
	EXPECT_EQ(POLLIN, poll_now(client));
	EXPECT_EQ(0, read_once(client));
	EXPECT_EQ(0, poll_now(client));
}

TEST_F(pair, poll_wakes_for_a_call_and_for_its_reply)
{
	begin_poll(server);
	call(client, 0, 0, NULL);
	begin_poll(client);
	ASSERT_EQ(1, collect(server));
	READS(server, BR_TRANSACTION);
	reply(server, 0, NULL);
	ASSERT_EQ(1, collect(client));
	READS(client, BR_TRANSACTION_COMPLETE, BR_REPLY);
}

TEST_F(pair, a_call_given_to_a_sleeping_reader_does_not_make_a_poller_ready)
{
	struct actor *reader = slow_reader();

	EXPECT_EQ(0, poll_now(server));
	call(client, 0, 0, NULL);
	EXPECT_EQ(0, poll_now(server));
	READS(reader, BR_TRANSACTION);
	call(process(), 0, 0, NULL);
	EXPECT_EQ(POLLIN, poll_now(server));
}

TEST_F(pair, a_call_too_many_for_the_sleeping_readers_makes_a_poller_ready)
{
	struct actor *reader = slow_reader();

	call(client, 0, TF_ONE_WAY, NULL);
	call(client, 0, 0, NULL);
	EXPECT_EQ(POLLIN, poll_now(server));
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(0, poll_now(server));
	READS(reader, BR_TRANSACTION);
}

TEST_F(pair, a_running_thread_may_take_the_call_that_another_was_woken_for)
{
	struct actor *reader = slow_reader();

	call(client, 0, TF_ONE_WAY, NULL);
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	READS(reader, BR_TRANSACTION);
	EXPECT_EQ(TF_ONE_WAY, (ours() ? server : reader)->txn.flags);
}

TEST_F(pair, an_epoll_server_with_no_pool_serves_calls)
{
	const int epoll = new_epoll(server);

	set_max_threads(server, 0);
	for (int i = 0; i < 3; i++) {
		post_epoll_wait(server, epoll, -1);
		await_sleep(server);
		call(client, 0, 0, NULL);
		ASSERT_EQ(1, collect(server));
		READS(server, BR_TRANSACTION);
		finish_call(server, client);
	}
}

TEST_F(pair, work_that_a_thread_queues_for_itself_wakes_its_epoll)
{
	const __u32 handle = publish(client, server, OBJECT, 0);
	const int epoll = new_epoll(server);

	ASSERT_EQ(0, epoll_now(server, epoll));
	call(server, handle, TF_ONE_WAY, NULL);
	EXPECT_EQ(1, epoll_now(server, epoll));
	READS(server, BR_TRANSACTION_COMPLETE);

	ASSERT_EQ(0, epoll_now(server, epoll));
	command_pair(server, BC_REQUEST_DEATH_NOTIFICATION, handle, 1);
	command_pair(server, BC_CLEAR_DEATH_NOTIFICATION, handle, 1);
	EXPECT_EQ(1, epoll_now(server, epoll));
	READS(server, BR_CLEAR_DEATH_NOTIFICATION_DONE);

	ASSERT_EQ(0, epoll_now(server, epoll));
	call(server, NO_HANDLE, 0, NULL);
	EXPECT_EQ(1, epoll_now(server, epoll));
}

TEST_F(pair, work_that_a_read_had_no_room_for_wakes_its_threads_epoll)
{
	const size_t news = 2 * (sizeof(__u32) + sizeof(struct binder_ptr_cookie));
	struct payload *payload = new_payload();
	const int epoll = new_epoll(client);

	for (size_t i = 0; i <= sizeof(struct returns) / news; i++)
		payload_binder(payload, BINDER_TYPE_BINDER, 0, OBJECT + i, 0);
	call(client, 0, 0, payload);
	READS(server, BR_TRANSACTION);
	ASSERT_EQ(0, epoll_now(client, epoll));
	begin_read(client);
	reply(server, 0, NULL);
	ASSERT_EQ(0, end_read(client));
	EXPECT_EQ(1, epoll_now(client, epoll));
}

TEST_F(pair, an_epoll_outlives_the_thread_that_it_polled_for)
{
	const int epoll = new_epoll(server);

	ASSERT_EQ(0, ask(server, BINDER_THREAD_EXIT, &(int){ 0 }));
	call(client, 0, 0, NULL);
	EXPECT_LE(0, epoll_now(server, epoll));
	EXPECT_EQ(0, remote(server, SYS_close, epoll));
	command(server, BC_ENTER_LOOPER, 0);
	READS(server, BR_TRANSACTION);
}

TEST_F(pair, closing_a_duplicate_wakes_every_blocked_reader)
{
	struct actor *closer = thread_of(server), *outsider = thread_of(server);

	READS_NOTHING(outsider);
	begin_read(server);
	begin_read(outsider);
	ASSERT_EQ(0, remote(closer, SYS_close, remote(closer, SYS_dup, closer->fd)));
	EXPECT_EQ(0, end_read(server));
	EXPECT_EQ(sizeof(__u32), last_io(server)->read_consumed);
	EXPECT_EQ(0, end_read(outsider));
	begin_read(server);
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
}

TEST_F(pair, a_close_asks_for_no_thread_while_others_are_still_to_run)
{
	struct actor *other = looper_of(server), *closer = thread_of(server);

	run_on_cpu_0(server->tid, 2);
	run_on_cpu_0(other->tid, 1);
	run_on_cpu_0(closer->tid, 3);
	begin_read(server);
	begin_read(other);
	set_max_threads(closer, 8);
	ASSERT_EQ(0, remote(closer, SYS_close, remote(closer, SYS_dup, closer->fd)));
	ASSERT_EQ(0, end_read(server));
	ASSERT_EQ(0, end_read(other));
	/* Mainline wakes them from a workqueue, one after the other. */
	EXPECT_LE(server->event_count + other->event_count, 1);
	if (ours())
		EXPECT_EQ(0, server->event_count);
}

TEST_F(pair, a_thread_is_asked_for_though_a_fork_has_protected_the_read_buffer)
{
	const size_t page = getpagesize();
	const binder_uintptr_t pages = must(carry_out(server, ORDER_MAP,
						      ARGUMENTS(2 * page, PROT_READ | PROT_WRITE,
								MAP_PRIVATE | MAP_ANONYMOUS, -1)));
	/* The first word has a page to itself, which nothing else in the read faults in. */
	const struct binder_write_read io = {
		.read_buffer = pages + page - sizeof(__u32), .read_size = RETURNS_BYTES,
	};
	struct actor *forker = thread_of(server);

	set_max_threads(server, 1);
	post(server, ORDER_IOCTL,
	     ARGUMENTS(server->fd, BINDER_WRITE_READ, to_address(share(&io, sizeof(io)))));
	await_sleep(server);
	fork_of(forker);
	call(client, 0, 0, NULL);
	ASSERT_EQ(0, collect(server));
	EXPECT_EQ(BR_SPAWN_LOOPER, *(__u32 *)peek(server, io.read_buffer, sizeof(__u32)));
	EXPECT_EQ(BR_TRANSACTION, *(__u32 *)peek(server, pages + page, sizeof(__u32)));
}

TEST_F(pair, a_forked_childs_close_does_the_parent_no_harm)
{
	struct actor *child = fork_of(server);

	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	ASSERT_EQ(0, remote(child, SYS_close, child->fd));
	kill_process(child);
	kill_process(fork_of(client));
	finish_call(server, client);
	round_trip(client, 0, server);
}

TEST_F(pair, a_signal_interrupts_a_call_with_both_counts_written_back)
{
	begin_call(client);
	send_signal(client, SIGUSR1);
	EXPECT_EQ(-EINTR, end_read(client));
	EXPECT_EQ(last_io(client)->write_size, last_io(client)->write_consumed);
	EXPECT_EQ(0, last_io(client)->read_consumed);
	READS(server, BR_TRANSACTION);
	finish_call(server, client);
}

TEST_F(pair, a_read_is_not_restarted_after_a_signal)
{
	begin_read(server);
	send_signal(server, SIGUSR2);
	EXPECT_EQ(-EINTR, end_read(server));
}

TEST_F(pair, an_interrupted_looper_is_no_longer_idle)
{
	struct actor *interrupted = looper_of(server);

	begin_read(server);
	begin_read(interrupted);
	send_signal(interrupted, SIGUSR1);
	ASSERT_EQ(-EINTR, end_read(interrupted));
	round_trip(client, 0, server);
}

TEST_F(pair, a_stopped_server_answers_once_it_continues)
{
	begin_read(server);
	ASSERT_EQ(0, kill(server->pid, SIGSTOP));
	ASSERT_TRUE(eventually(run_state(server) == 'T'));
	call(client, 0, 0, NULL);
	ASSERT_EQ(0, kill(server->pid, SIGCONT));
	EXPECT_EQ(-EINTR, end_read(server));
	READS(server, BR_TRANSACTION);
	finish_call(server, client);
}

TEST_F(pair, the_cgroup_freezer_stops_blocked_threads_and_loses_no_call)
{
	need(!access(CGROUPS "/cgroup.subtree_control", F_OK), "cgroup v2");
	mkdir(CGROUP, 0755);
	ASSERT_EQ(0, write_file(CGROUP "/cgroup.procs", text("%d", server->pid)));
	ASSERT_EQ(0, write_file(CGROUP "/cgroup.procs", text("%d", client->pid)));
	begin_call(client);
	READS(server, BR_TRANSACTION);
	begin_read(server);
	ASSERT_EQ(0, write_file(CGROUP "/cgroup.freeze", "1"));
	EXPECT_TRUE(eventually(strstr(read_file(CGROUP "/cgroup.events"), "frozen 1")));
	ASSERT_EQ(0, write_file(CGROUP "/cgroup.freeze", "0"));
	EXPECT_EQ(-EINTR, end_read(server));
	EXPECT_EQ(-EINTR, end_read(client));
	finish_call(server, client);
	cast_end();
	EXPECT_EQ(0, rmdir(CGROUP));
}

/* Goes only as far as freezing every task, and leaves the machine able to sleep for real. */
static int rehearse_suspend(void)
{
	const char *delay = read_file(PM_DELAY);
	int error;

	must(write_file(PM_TEST, "freezer"));
	write_file(PM_DELAY, "0");
	error = write_file("/sys/power/state", "freeze");
	write_file(PM_DELAY, delay);
	must(write_file(PM_TEST, "none"));
	return error;
}

TEST_F(pair, the_machine_suspends_with_blocked_threads_and_they_sleep_on)
{
	struct actor *idle = looper_of(server);

	if (access(PM_DELAY, F_OK))
		SKIP(return, "the kernel has no pm_test");
	begin_call(client);
	READS(server, BR_TRANSACTION);
	begin_read(idle);
	ASSERT_EQ(0, rehearse_suspend());
	await_sleep(client);
	await_sleep(idle);
	finish_call(server, client);
	round_trip(client, 0, idle);
}
