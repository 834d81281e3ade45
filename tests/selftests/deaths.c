// SPDX-License-Identifier: GPL-2.0
/* Death notifications, and a process or a thread dying at each point of a call. */
#include <sys/epoll.h>

#include "selftest.h"

#define NOTE 0xdeadc00c1e000001ULL

static void watch(struct actor *actor, __u32 handle, binder_uintptr_t cookie)
{
	command_pair(actor, BC_REQUEST_DEATH_NOTIFICATION, handle, cookie);
}

static void unwatch(struct actor *actor, __u32 handle, binder_uintptr_t cookie)
{
	command_pair(actor, BC_CLEAR_DEATH_NOTIFICATION, handle, cookie);
}

/* The server watches an object of the client, which dies. Returns the handle. */
static __u32 see_client_die(void)
{
	const __u32 handle = publish(client, server, OBJECT, 0);

	watch(server, handle, NOTE);
	kill_process(client);
	if (!reads(server, CODES(BR_DEAD_BINDER)))
		fail("no death notification");
	return handle;
}

TEST_F(pair, a_death_wakes_each_watcher_with_its_cookie)
{
	struct actor *owner = process();
	const __u32 handle = publish(owner, server, OBJECT, 0);

	watch(server, handle, NOTE);
	watch(client, look_up(client, server, handle), 0);
	command(client, BC_ENTER_LOOPER, 0);
	begin_read(server);
	begin_read(client);
	kill_process(owner);
	READS(server, BR_DEAD_BINDER);
	EXPECT_EQ(NOTE, server->events[0].cookie);
	READS(client, BR_DEAD_BINDER);
	EXPECT_EQ(0, client->events[0].cookie);
	command(client, BC_DEAD_BINDER_DONE, 0);
	READS_NOTHING(client);
}

/* One epoll has both watchers' opens, and lists them in the order in which they were woken. */
TEST_F(pair, watchers_hear_of_a_death_in_the_order_of_their_opens)
{
	struct epoll_event *event = shared(sizeof(*event));
	const int epoll = must(remote(client, SYS_epoll_create1, 0));

	for (int i = 0; i < 2; i++) {
		open_device(client, DEVICE, default_map_size());
		command(client, BC_ENTER_LOOPER, 0);
		command(client, BC_ACQUIRE, 0);
		command_pair(client, BC_REQUEST_DEATH_NOTIFICATION, 0, i);
		*event = (struct epoll_event){ .events = EPOLLIN, .data.u32 = i };
		must(remote(client, SYS_epoll_ctl, epoll, EPOLL_CTL_ADD, client->fd,
			    to_address(event)));
	}
	bury(server);
	ASSERT_EQ(1, remote(client, SYS_epoll_pwait, epoll, to_address(event), 1, -1));
	EXPECT_EQ(ours() ? 0 : 1, event->data.u32);
}

TEST_F(pair, a_read_ends_after_one_death)
{
	watch(server, publish(client, server, OBJECT, 0), 1);
	watch(server, publish(client, server, OTHER_OBJECT, 0), 2);
	bury(client);
	READS(server, BR_DEAD_BINDER);
	READS(server, BR_DEAD_BINDER);
}

TEST_F(pair, the_managers_death_is_reported_on_handle_0)
{
	command(client, BC_INCREFS, 0);
	watch(client, 0, 0);
	command(client, BC_ENTER_LOOPER, 0);
	kill_process(server);
	READS(client, BR_DEAD_BINDER);
}

TEST_F(pair, a_process_lives_until_both_its_fd_and_its_mapping_are_gone)
{
	watch(server, publish(client, server, OBJECT, 0), NOTE);
	ASSERT_EQ(0, remote(client, SYS_close, client->fd));
	call(server, 1, TF_ONE_WAY, NULL);
	READS(server, BR_TRANSACTION_COMPLETE);
	ASSERT_EQ(0, remote(client, SYS_munmap, client->map, client->map_size));
	READS(server, BR_DEAD_BINDER);
}

TEST_F(pair, a_child_that_keeps_the_fd_delays_the_death_but_gets_no_calls)
{
	struct actor *child = fork_of(client);

	watch(server, publish(client, server, OBJECT, 0), NOTE);
	kill_process(client);
	call(server, 1, 0, NULL);
	READS(server, BR_DEAD_REPLY);
	READS_NOTHING(server);
	kill_process(child);
	READS(server, BR_DEAD_BINDER);
}

TEST_F(pair, a_dead_object_cannot_be_called_but_can_be_passed_on_and_watched)
{
	const __u32 dead = see_client_die();
	__u32 handle;

	call(server, dead, 0, NULL);
	REFUSED(server, BR_DEAD_REPLY, EINVAL);
	call(server, dead, TF_ONE_WAY, NULL);
	REFUSED(server, BR_DEAD_REPLY, EINVAL);

	client = process();
	handle = look_up(client, server, dead);
	command(client, BC_ENTER_LOOPER, 0);
	watch(client, handle, NOTE);
	READS(client, BR_DEAD_BINDER);
}

TEST_F(pair, clearing_is_confirmed_and_no_death_follows)
{
	const __u32 handle = publish(client, server, OBJECT, 0);

	watch(server, handle, NOTE);
	unwatch(server, handle, NOTE);
	READS(server, BR_CLEAR_DEATH_NOTIFICATION_DONE);
	EXPECT_EQ(NOTE, server->events[0].cookie);
	watch(server, publish(client, server, OTHER_OBJECT, 0), 2);
	kill_process(client);
	READS(server, BR_DEAD_BINDER);
	EXPECT_EQ(2, server->events[0].cookie);
	READS_NOTHING(server);
}

TEST_F(pair, a_looper_gets_its_own_confirmation_and_another_threads_goes_to_the_pool)
{
	struct actor *looper = looper_of(server), *outsider = thread_of(server);
	const __u32 handle = publish(client, server, OBJECT, 0);

	watch(server, handle, NOTE);
	unwatch(looper, handle, NOTE);
	READS_NOTHING(server);
	READS(looper, BR_CLEAR_DEATH_NOTIFICATION_DONE);

	watch(server, handle, NOTE);
	begin_read(server);
	unwatch(outsider, handle, NOTE);
	READS(server, BR_CLEAR_DEATH_NOTIFICATION_DONE);
}

TEST_F(pair, clearing_after_a_death_is_confirmed_once_the_death_is_done)
{
	unwatch(server, see_client_die(), NOTE);
	READS_NOTHING(server);
	command(server, BC_DEAD_BINDER_DONE, NOTE);
	READS(server, BR_CLEAR_DEATH_NOTIFICATION_DONE);
}

TEST_F(pair, clearing_after_the_death_is_done_is_confirmed_at_once)
{
	const __u32 handle = see_client_die();

	command(server, BC_DEAD_BINDER_DONE, NOTE);
	READS_NOTHING(server);
	unwatch(server, handle, NOTE);
	READS(server, BR_CLEAR_DEATH_NOTIFICATION_DONE);
}

TEST_F(pair, clearing_does_not_take_back_a_death_that_is_queued)
{
	const __u32 handle = see_client_die();

	command(server, BC_DEAD_BINDER_DONE, NOTE);
	unwatch(server, handle, NOTE);
	READS(server, BR_CLEAR_DEATH_NOTIFICATION_DONE);
	watch(server, handle, 2);
	unwatch(server, handle, 2);
	command(server, BC_RELEASE, handle);
	READS(server, BR_DEAD_BINDER);
	command(server, BC_DEAD_BINDER_DONE, 2);
	READS(server, BR_CLEAR_DEATH_NOTIFICATION_DONE);
}

TEST_F(pair, a_handle_may_be_released_by_another_thread_before_the_death_is_done)
{
	command(thread_of(server), BC_RELEASE, see_client_die());
	command(server, BC_DEAD_BINDER_DONE, NOTE);
	READS_NOTHING(server);
}

TEST_F(pair, releasing_a_handle_drops_its_notification)
{
	const __u32 handle = publish(client, server, OBJECT, 0);

	watch(server, handle, NOTE);
	bury(client);
	command(server, BC_RELEASE, handle);
	READS_NOTHING(server);
}

TEST_F(pair, mistakes_in_death_notices_are_consumed_and_ignored)
{
	const __u32 handle = publish(client, server, OBJECT, 0);

	watch(server, NO_HANDLE, 1);
	unwatch(server, NO_HANDLE, 1);
	unwatch(server, handle, 1);
	watch(server, handle, NOTE);
	watch(server, handle, 2);
	unwatch(server, handle, 2);
	command(server, BC_DEAD_BINDER_DONE, NOTE);
	command(server, BC_DEAD_BINDER_DONE, 3);
	READS_NOTHING(server);
	kill_process(client);
	READS(server, BR_DEAD_BINDER);
	EXPECT_EQ(NOTE, server->events[0].cookie);
}

TEST_F(pair, a_dying_process_lets_go_of_its_handles_read_or_not)
{
	command(client, BC_ENTER_LOOPER, 0);
	watch(server, publish(client, server, OBJECT, 0), NOTE);
	call(client, 0, TF_ONE_WAY, with_binder(OTHER_OBJECT, 0));
	READS(client, BR_INCREFS, BR_ACQUIRE, BR_TRANSACTION_COMPLETE);
	acknowledge(client, OTHER_OBJECT);
	kill_process(server);
	READS(client, BR_RELEASE, BR_DECREFS, BR_RELEASE, BR_DECREFS);
}

TEST_F(pair, the_server_dies_before_it_reads_the_call)
{
	call(client, 0, 0, NULL);
	begin_read(client);
	kill_process(server);
	READS(client, BR_TRANSACTION_COMPLETE, BR_DEAD_REPLY);
	round_trip(client, 0, make_manager(process(), 0));
}

TEST_F(pair, the_server_dies_before_it_replies)
{
	struct actor *second = process(), *thread = looper_of(server);

	call(client, 0, 0, NULL);
	call(second, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	READS(thread, BR_TRANSACTION);
	free_received(thread);
	kill_process(server);
	READS(client, BR_TRANSACTION_COMPLETE, BR_DEAD_REPLY);
	READS(second, BR_TRANSACTION_COMPLETE, BR_DEAD_REPLY);
}

TEST_F(pair, a_reply_outlives_its_sender)
{
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	reply(server, 0, with_binder(OBJECT, 0));
	bury(server);
	READS(client, BR_TRANSACTION_COMPLETE, BR_REPLY);
	call(client, received_object(client, 0).flat.handle, 0, NULL);
	READS(client, BR_DEAD_REPLY);
}

TEST_F(pair, oneway_calls_outlive_their_sender)
{
	call_sized(client, TF_ONE_WAY, 8);
	call_sized(client, TF_ONE_WAY, 16);
	bury(client);
	READS(server, BR_TRANSACTION);
	free_received(server);
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(0, memcmp(pattern(16), received_data(server), 16));
}

TEST_F(pair, the_caller_dies_before_its_call_is_read)
{
	call(client, 0, 0, NULL);
	bury(client);
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(0, server->txn.sender_pid);
	reply(server, 0, NULL);
	READS(server, BR_TRANSACTION_COMPLETE);
	round_trip(process(), 0, server);
}

TEST_F(pair, the_caller_dies_before_the_reply)
{
	call(client, 0, TF_ACCEPT_FDS, NULL);
	READS(server, BR_TRANSACTION);
	bury(client);
	reply(server, 0, with_binder(OBJECT, 0));
	READS(server, BR_TRANSACTION_COMPLETE);
	round_trip(process(), 0, server);
}

TEST_F(pair, the_caller_dies_before_it_reads_the_reply)
{
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	reply(server, 0, with_binder(OBJECT, 0));
	READS(server, BR_INCREFS, BR_ACQUIRE, BR_TRANSACTION_COMPLETE);
	acknowledge(server, OBJECT);
	kill_process(client);
	READS(server, BR_RELEASE, BR_DECREFS);
}

/* @receiver dies when @sender has translated one object and has a block left to copy. */
static void die_in_mid_copy(struct actor *receiver, struct actor *sender, __u32 code, __u32 flags)
{
	const struct stall stall = stall_new(sender);
	struct payload *payload = with_binder(OBJECT, 0);
	struct binder_transaction_data_sg sg;
	struct commands commands = {};

	payload_block(payload, to_pointer(stall.page), 8);
	sg = transaction_of(0, CODE, flags, payload);
	put(&commands, code, &sg);
	begin_write(sender, &commands);
	stall_await(stall);
	bury(receiver);
	stall_end(stall);
	must(collect(sender));
}

TEST_F(pair, the_server_dies_while_a_call_is_being_copied)
{
	die_in_mid_copy(server, client, BC_TRANSACTION_SG, 0);
	READS(client, BR_DEAD_REPLY);
	round_trip(client, 0, make_manager(process(), 0));
}

TEST_F(pair, the_server_dies_while_a_oneway_call_is_being_copied)
{
	die_in_mid_copy(server, client, BC_TRANSACTION_SG, TF_ONE_WAY);
	READS(client, BR_DEAD_REPLY);
	round_trip(client, 0, make_manager(process(), 0));
}

TEST_F(pair, the_caller_dies_while_the_reply_is_being_copied)
{
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	die_in_mid_copy(client, server, BC_REPLY_SG, 0);
	READS(server, BR_TRANSACTION_COMPLETE);
	round_trip(process(), 0, server);
}

TEST_F(pair, the_caller_dies_in_a_callback)
{
	enter_callback(client, server);
	bury(client);
	READS(server, BR_TRANSACTION_COMPLETE, BR_DEAD_REPLY);
	reply(server, 0, NULL);
	READS(server, BR_TRANSACTION_COMPLETE);
	round_trip(process(), 0, server);
}

TEST_F(pair, the_middle_of_a_chain_dies)
{
	struct actor *last = process();
	const __u32 handle = publish(last, server, OBJECT, 0);

	command(last, BC_ENTER_LOOPER, 0);
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	call(server, handle, 0, NULL);
	READS(last, BR_TRANSACTION);
	bury(server);

	/* The first caller learns of it only when the chain unwinds. */
	READS_NOTHING(client);
	reply(last, 0, NULL);
	READS(last, BR_TRANSACTION_COMPLETE);
	READS(client, BR_TRANSACTION_COMPLETE, BR_DEAD_REPLY);
}

TEST_F(pair, the_server_dies_while_its_callback_runs)
{
	enter_callback(client, server);
	bury(server);
	reply(client, 0, NULL);
	READS(client, BR_TRANSACTION_COMPLETE, BR_DEAD_REPLY);
	round_trip(client, 0, make_manager(process(), 0));
}

TEST_F(pair, each_failed_call_is_told_though_the_last_failure_is_unread)
{
	enter_callback(client, server);
	call(client, 0, 0, NULL);
	exit_thread(server);
	reply(client, 0, NULL);
	READS(client, BR_TRANSACTION_COMPLETE, BR_DEAD_REPLY, BR_TRANSACTION_COMPLETE,
	      ours() ? BR_DEAD_REPLY : 0);
	READS_NOTHING(client);
}

TEST_F(pair, a_thread_that_exits_owing_a_reply_fails_the_call)
{
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	exit_thread(server);
	READS(client, BR_TRANSACTION_COMPLETE, BR_DEAD_REPLY);
	free_received(server);
	command(server, BC_ENTER_LOOPER, 0);
	round_trip(client, 0, server);
}

TEST_F(pair, a_thread_that_exits_with_an_unread_callback_fails_it)
{
	const __u32 callback = publish(client, server, OBJECT, 0);

	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	call(server, callback, 0, NULL);
	exit_thread(client);
	READS(server, BR_TRANSACTION_COMPLETE, BR_DEAD_REPLY);
}

TEST_F(pair, a_thread_that_exits_while_waiting_starts_afresh)
{
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	exit_thread(client);
	reply(server, 0, NULL);
	READS(server, BR_TRANSACTION_COMPLETE);
	READS_NOTHING(client);
	round_trip(client, 0, server);
}

TEST_F(pair, a_thread_that_exits_leaves_the_pool_and_its_unread_error_behind)
{
	ASSERT_EQ(0, ask(server, BINDER_SET_MAX_THREADS, &(__u32){ 1 }));
	call(server, NO_HANDLE, 0, NULL);
	exit_thread(server);
	round_trip(client, 0, server);
}

TEST_F(pair, a_thread_that_ends_without_a_word_holds_its_call_until_the_process_ends)
{
	struct actor *thread = looper_of(server);

	call(client, 0, 0, NULL);
	READS(thread, BR_TRANSACTION);
	post(thread, ORDER_SYSCALL, ARGUMENTS(SYS_exit, 0));
	ASSERT_TRUE(eventually(access(text("/proc/%d", thread->tid), F_OK)));
	round_trip(process(), 0, server);
	READS_NOTHING(client);
	kill_process(server);
	READS(client, BR_TRANSACTION_COMPLETE, BR_DEAD_REPLY);
}

TEST_F(pair, what_an_exiting_thread_has_not_read_of_its_objects_goes_to_the_pool)
{
	struct actor *pool = looper_of(client);

	call(client, 0, TF_ONE_WAY, with_binder(OBJECT, 0));
	exit_thread(client);
	EXPECT_TRUE(ours() ? reads(pool, CODES(BR_INCREFS, BR_ACQUIRE)) : reads_nothing(pool));
}

TEST_F(pair, an_exiting_threads_unread_reply_lets_go_of_its_objects)
{
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	reply(server, 0, with_binder(OBJECT, 0));
	READS(server, BR_INCREFS, BR_ACQUIRE, BR_TRANSACTION_COMPLETE);
	acknowledge(server, OBJECT);
	exit_thread(client);
	EXPECT_TRUE(ours() ? reads(server, CODES(BR_RELEASE, BR_DECREFS)) : reads_nothing(server));
}

TEST_F(pair, exec_is_a_death)
{
	const unsigned long argv[] = { share_text("sleep"), share_text("1000"), 0 };

	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	post(server, ORDER_SYSCALL, ARGUMENTS(SYS_execve, share_text("/bin/sleep"),
					      to_address(share(argv, sizeof(argv)))));
	READS(client, BR_TRANSACTION_COMPLETE, BR_DEAD_REPLY);
	EXPECT_EQ(0, kill(server->pid, 0));
}
