// SPDX-License-Identifier: GPL-2.0
/* BINDER_FREEZE, what a frozen process's peers are told, and who may freeze whom. */
#include <linux/capability.h>

#include "selftest.h"

#define NOTE 0xf202e0c00c1e0001ULL
#define NO_PID 30000

#define PENDING_FROZEN "6.3"
#define FREEZE_NOTICES "6.12"

static void freeze(const struct actor *target, bool frozen)
{
	static struct actor *freezer;

	if (!freezer)
		freezer = process();
	must(set_frozen(freezer, target->pid, frozen, 0));
}

static int ask_frozen_info(struct actor *actor, pid_t pid)
{
	struct binder_frozen_status_info info = { .pid = pid };

	return ask(actor, BINDER_GET_FROZEN_INFO, &info);
}

static struct binder_frozen_status_info frozen_info(const struct actor *target)
{
	struct binder_frozen_status_info info = { .pid = target->pid };

	must(ask(client, BINDER_GET_FROZEN_INFO, &info));
	return info;
}

static void update(struct actor *sender, __u32 code, __u32 flags, int value)
{
	transact(sender, BC_TRANSACTION,
		 transaction_of(0, code, TF_ONE_WAY | flags, with_bytes(&value, sizeof(value))));
	must(read_once(sender));
}

/* The values of all the oneway calls that the server has waiting. */
static char *drain(void)
{
	char *values = "";

	set_nonblocking(server, true);
	while (!read_once(server)) {
		values = text("%s%d", values, *(int *)received_data(server));
		free_received(server);
	}
	return values;
}

/* The client watches the server, and has read and not acknowledged its first state. */
static void watch_server(void)
{
	command(client, BC_ENTER_LOOPER, 0);
	command(client, BC_ACQUIRE, 0);
	command_pair(client, BC_REQUEST_FREEZE_NOTIFICATION, 0, NOTE);
	if (!reads(client, CODES(BR_FROZEN_BINDER)))
		fail("no first state");
}

TEST_F(pair, a_frozen_process_refuses_synchronous_calls_until_thawed)
{
	freeze(server, true);
	call(client, 0, 0, NULL);
	READS(client, BR_FROZEN_REPLY);
	EXPECT_EQ(BR_FROZEN_REPLY, extended_error(client).command);
	READS_NOTHING(server);
	freeze(server, false);
	round_trip(client, 0, server);
}

TEST_F(pair, a_oneway_call_to_a_frozen_process_is_pending_and_queued)
{
	SINCE(PENDING_FROZEN);
	freeze(server, true);
	call(client, 0, TF_ONE_WAY, NULL);
	READS(client, BR_TRANSACTION_PENDING_FROZEN);
	freeze(server, false);
	READS(server, BR_TRANSACTION);
}

TEST_F(pair, frozen_info_says_what_came_since_the_freeze)
{
	freeze(server, true);
	EXPECT_EQ(0, frozen_info(server).sync_recv | frozen_info(server).async_recv);
	call(client, 0, 0, NULL);
	READS(client, BR_FROZEN_REPLY);
	EXPECT_EQ(1, frozen_info(server).sync_recv);
	EXPECT_EQ(0, frozen_info(server).async_recv);
	call(client, 0, TF_ONE_WAY, NULL);
	EXPECT_EQ(1, frozen_info(server).async_recv);
	EXPECT_EQ(3, frozen_info(server).sync_recv);
	READS(server, BR_TRANSACTION);
	freeze(server, false);
	EXPECT_EQ(0, frozen_info(server).sync_recv | frozen_info(server).async_recv);
}

TEST_F(pair, a_process_with_a_call_under_way_cannot_be_frozen)
{
	struct actor *freezer = process();

	call(client, 0, 0, NULL);
	EXPECT_EQ(-EAGAIN, set_frozen(freezer, server->pid, true, 0));
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(-EAGAIN, set_frozen(freezer, server->pid, true, 10));
	EXPECT_EQ(-EAGAIN, set_frozen(freezer, client->pid, true, 0));
	EXPECT_EQ(2, frozen_info(server).sync_recv);
	finish_call(server, client);
	round_trip(client, 0, server);
	EXPECT_EQ(0, set_frozen(freezer, server->pid, true, 0));
}

TEST_F(pair, an_unread_oneway_call_prevents_freezing_but_an_unfreed_one_does_not)
{
	call(client, 0, TF_ONE_WAY, NULL);
	EXPECT_EQ(-EAGAIN, set_frozen(client, server->pid, true, 0));
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(0, set_frozen(client, server->pid, true, 0));
}

static struct actor *begin_freeze(const struct actor *target)
{
	const struct binder_freeze_info info = { target->pid, true, 1000000 };
	struct actor *freezer = process();

	post(freezer, ORDER_IOCTL,
	     ARGUMENTS(freezer->fd, BINDER_FREEZE, to_address(share(&info, sizeof(info)))));
	await_sleep(freezer);
	return freezer;
}

TEST_F(pair, freezing_waits_for_calls_under_way_and_admits_no_new_one)
{
	struct actor *late = process(), *freezer;

	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	freezer = begin_freeze(server);
	call(late, 0, 0, NULL);
	READS(late, BR_FROZEN_REPLY);
	finish_call(server, client);
	EXPECT_EQ(0, collect(freezer));
}

TEST_F(pair, a_signal_ends_the_wait_and_leaves_the_process_thawed)
{
	struct actor *freezer;

	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	freezer = begin_freeze(server);
	ASSERT_EQ(0, kill(freezer->pid, SIGUSR1));
	EXPECT_EQ(-EINTR, collect(freezer));
	finish_call(server, client);
	round_trip(client, 0, server);
}

TEST_F(pair, a_process_may_die_while_it_is_being_frozen)
{
	struct actor *freezer;

	call(client, 0, 0, NULL);
	freezer = begin_freeze(server);
	kill_process(server);
	READS(client, BR_TRANSACTION_COMPLETE, BR_DEAD_REPLY);
	kill(freezer->pid, SIGUSR1);
	EXPECT_NE(-ETIMEDOUT, collect(freezer));
}

TEST_F(pair, a_frozen_process_may_call_out_and_get_its_reply)
{
	freeze(client, true);
	round_trip(client, 0, server);
}

TEST_F(pair, freezing_covers_every_device_that_the_process_has_open)
{
	struct actor *other_server = thread_of(server), *other_client = spawn(0);

	open_device(other_server, "/dev/hwbinder", default_map_size());
	open_device(other_client, "/dev/hwbinder", default_map_size());
	make_manager(other_server, 0);
	freeze(server, true);
	call(other_client, 0, 0, NULL);
	READS(other_client, BR_FROZEN_REPLY);
	EXPECT_EQ(1, frozen_info(server).sync_recv);
}

/* A freeze fails for one of an app's two opens. Returns what a call to the other is told. */
static __u32 call_after_a_failed_freeze(int busy)
{
	struct actor *opens[2] = { process() }, *caller = thread_of(server);
	__u32 handles[2];

	opens[1] = thread_of(opens[0]);
	open_device(opens[1], DEVICE, default_map_size());
	for (int i = 0; i < 2; i++)
		handles[i] = publish(opens[i], server, OBJECT, 0);
	call(caller, handles[busy], 0, NULL);
	if (set_frozen(client, opens[0]->pid, true, 0) != -EAGAIN)
		fail("a busy process was frozen");
	caller = thread_of(server);
	call(caller, handles[!busy], 0, NULL);
	return extended_error(caller).command;
}

TEST_F(pair, a_freeze_that_fails_leaves_no_open_frozen)
{
	EXPECT_EQ(BR_OK, call_after_a_failed_freeze(1));
	EXPECT_EQ(ours() ? BR_OK : BR_FROZEN_REPLY, call_after_a_failed_freeze(0));
}

/* A freeze waits for the server's call, and another is made. Returns what the first gets. */
static int freeze_overtaken_by(bool enable)
{
	const struct binder_freeze_info info = { server->pid, 1, ours() ? INT32_MAX : 3000 };
	struct actor *freezer = process();

	call(client, 0, 0, NULL);
	if (!reads(server, CODES(BR_TRANSACTION)))
		fail("no call");
	post(freezer, ORDER_IOCTL,
	     ARGUMENTS(freezer->fd, BINDER_FREEZE, to_address(share(&info, sizeof(info)))));
	await_sleep(freezer);
	if (set_frozen(thread_of(client), server->pid, enable, 0) != (enable ? -EAGAIN : 0))
		fail("the second request went wrong");
	finish_call(server, client);
	return collect(freezer);
}

TEST_F(pair, a_freeze_that_another_has_undone_fails_at_once)
{
	const int after_failure = freeze_overtaken_by(true);
	const int after_thaw = freeze_overtaken_by(false);

	/* Mainline waits for the call, and then says 0 unless that was slower than the limit. */
	if (ours()) {
		EXPECT_EQ(-EAGAIN, after_failure);
		EXPECT_EQ(-EAGAIN, after_thaw);
	} else {
		EXPECT_TRUE(!after_failure || !after_thaw);
	}
	round_trip(client, 0, server);
}

TEST_F(pair, a_pid_without_an_open_device_is_einval)
{
	const pid_t pids[] = { NO_PID, 0, -1, spawn(0)->pid, looper_of(server)->tid };

	for (size_t i = 0; i < ARRAY_SIZE(pids); i++) {
		EXPECT_EQ(-EINVAL, set_frozen(client, pids[i], true, 0));
		EXPECT_EQ(-EINVAL, ask_frozen_info(client, pids[i]));
	}
}

TEST_F(pair, update_txn_replaces_a_like_call_that_is_held_back)
{
	SINCE(PENDING_FROZEN);
	freeze(server, true);
	for (int i = 1; i <= 4; i++) {
		update(client, CODE, TF_UPDATE_TXN, i);
		EXPECT_EQ(BR_TRANSACTION_PENDING_FROZEN, client->events[0].code);
	}
	freeze(server, false);
	EXPECT_STREQ("14", drain());
}

TEST_F(pair, update_txn_replaces_nothing_unlike)
{
	freeze(server, true);
	update(client, CODE, 0, 1);
	update(client, CODE, TF_UPDATE_TXN, 2);
	update(client, CODE + 1, TF_UPDATE_TXN, 3);
	update(client, CODE, 0, 4);
	update(client, CODE, TF_UPDATE_TXN | TF_ACCEPT_FDS, 5);
	update(process(), CODE, TF_UPDATE_TXN, 6);
	update(client, CODE, TF_UPDATE_TXN, 7);
	freeze(server, false);
	EXPECT_STREQ("134567", drain());
}

TEST_F(pair, update_txn_replaces_only_while_the_target_is_frozen)
{
	for (int i = 1; i <= 3; i++)
		update(client, CODE, TF_UPDATE_TXN, i);
	EXPECT_STREQ("123", drain());
}

TEST_F(pair, a_replaced_call_lets_go_of_its_objects)
{
	SINCE(PENDING_FROZEN);
	freeze(server, true);
	update(client, CODE, 0, 1);
	call(client, 0, TF_ONE_WAY | TF_UPDATE_TXN, with_binder(OBJECT, 0));
	READS(client, BR_INCREFS, BR_ACQUIRE, BR_TRANSACTION_PENDING_FROZEN);
	acknowledge(client, OBJECT);
	update(client, CODE, TF_UPDATE_TXN, 2);
	READS(looper_of(client), BR_RELEASE, BR_DECREFS);
}

TEST_F(pair, a_watcher_is_told_the_state_at_once_and_then_each_change)
{
	SINCE(FREEZE_NOTICES);
	watch_server();
	for (int i = 0; i < 4; i++) {
		EXPECT_EQ(NOTE, client->events[0].frozen.cookie);
		EXPECT_EQ(i % 2, client->events[0].frozen.is_frozen);
		EXPECT_EQ(0, client->events[0].frozen.reserved);
		command(client, BC_FREEZE_NOTIFICATION_DONE, NOTE);
		begin_read(client);
		freeze(server, !(i % 2));
		READS(client, BR_FROZEN_BINDER);
	}
}

TEST_F(pair, a_watcher_is_told_even_of_a_thaw_that_changes_nothing)
{
	SINCE(FREEZE_NOTICES);
	watch_server();
	command(client, BC_FREEZE_NOTIFICATION_DONE, NOTE);
	freeze(server, false);
	READS(client, BR_FROZEN_BINDER);
}

TEST_F(pair, a_watcher_is_told_when_a_failed_freeze_thaws_a_process)
{
	SINCE(FREEZE_NOTICES);
	freeze(server, true);
	watch_server();
	command(client, BC_FREEZE_NOTIFICATION_DONE, NOTE);
	call(process(), 0, TF_ONE_WAY, NULL);
	ASSERT_EQ(-EAGAIN, set_frozen(client, server->pid, true, 0));
	if (ours()) {
		READS(client, BR_FROZEN_BINDER);
		EXPECT_EQ(0, client->events[0].frozen.is_frozen);
	}
	call(client, 0, TF_ONE_WAY, NULL);
	READS(client, BR_TRANSACTION_COMPLETE);
	READS_NOTHING(client);
}

TEST_F(pair, a_change_waits_until_the_last_is_done)
{
	SINCE(FREEZE_NOTICES);
	watch_server();
	freeze(server, true);
	READS_NOTHING(client);
	command(client, BC_FREEZE_NOTIFICATION_DONE, NOTE);
	READS(client, BR_FROZEN_BINDER);
	EXPECT_EQ(1, client->events[0].frozen.is_frozen);
}

TEST_F(pair, changes_that_are_unread_fold_into_the_latest)
{
	SINCE(FREEZE_NOTICES);
	watch_server();
	command(client, BC_FREEZE_NOTIFICATION_DONE, NOTE);
	freeze(server, true);
	freeze(server, false);
	freeze(server, true);
	READS(client, BR_FROZEN_BINDER);
	EXPECT_EQ(1, client->events[0].frozen.is_frozen);
	command(client, BC_FREEZE_NOTIFICATION_DONE, NOTE);
	READS_NOTHING(client);
}

TEST_F(pair, clearing_a_freeze_notice_is_confirmed_after_the_last_is_done)
{
	SINCE(FREEZE_NOTICES);
	watch_server();
	command_pair(client, BC_CLEAR_FREEZE_NOTIFICATION, 0, NOTE);
	READS_NOTHING(client);
	command(client, BC_FREEZE_NOTIFICATION_DONE, NOTE);
	READS(client, BR_CLEAR_FREEZE_NOTIFICATION_DONE);
	EXPECT_EQ(NOTE, client->events[0].cookie);
	freeze(server, true);
	READS_NOTHING(client);
}

TEST_F(pair, clearing_a_freeze_notice_replaces_a_state_that_is_unread)
{
	SINCE(FREEZE_NOTICES);
	command(client, BC_ENTER_LOOPER, 0);
	command(client, BC_INCREFS, 0);
	command_pair(client, BC_REQUEST_FREEZE_NOTIFICATION, 0, NOTE);
	command_pair(client, BC_CLEAR_FREEZE_NOTIFICATION, 0, NOTE);
	READS(client, BR_CLEAR_FREEZE_NOTIFICATION_DONE);
	READS_NOTHING(client);
}

TEST_F(pair, releasing_a_handle_drops_its_freeze_notice)
{
	SINCE(FREEZE_NOTICES);
	watch_server();
	command(client, BC_FREEZE_NOTIFICATION_DONE, NOTE);
	freeze(server, true);
	command(client, BC_RELEASE, 0);
	READS_NOTHING(client);
}

TEST_F(pair, a_dead_object_may_be_watched_and_has_no_state)
{
	const __u32 handle = publish(client, server, OBJECT, 0);

	SINCE(FREEZE_NOTICES);
	command_pair(server, BC_REQUEST_DEATH_NOTIFICATION, handle, 1);
	kill_process(client);
	READS(server, BR_DEAD_BINDER);
	command_pair(server, BC_REQUEST_FREEZE_NOTIFICATION, handle, NOTE);
	READS_NOTHING(server);
	command_pair(server, BC_CLEAR_FREEZE_NOTIFICATION, handle, NOTE);
	READS(server, BR_CLEAR_FREEZE_NOTIFICATION_DONE);
}

TEST_F(pair, mistakes_in_freeze_notices_are_einval)
{
	SINCE(FREEZE_NOTICES);
	EXPECT_EQ(-EINVAL, try_pair(client, BC_REQUEST_FREEZE_NOTIFICATION, NO_HANDLE, NOTE));
	EXPECT_EQ(0, last_io(client)->write_consumed);
	EXPECT_EQ(-EINVAL, try_pair(client, BC_CLEAR_FREEZE_NOTIFICATION, NO_HANDLE, NOTE));
	command(client, BC_INCREFS, 0);
	EXPECT_EQ(-EINVAL, try_pair(client, BC_CLEAR_FREEZE_NOTIFICATION, 0, NOTE));
	watch_server();
	EXPECT_EQ(-EINVAL, try_pair(client, BC_REQUEST_FREEZE_NOTIFICATION, 0, 2));
	EXPECT_EQ(-EINVAL, try_pair(client, BC_CLEAR_FREEZE_NOTIFICATION, 0, 2));
	EXPECT_EQ(-EINVAL, try_command(client, BC_FREEZE_NOTIFICATION_DONE, 2));
	EXPECT_EQ(0, try_command(client, BC_FREEZE_NOTIFICATION_DONE, NOTE));
	EXPECT_EQ(-EINVAL, try_command(client, BC_FREEZE_NOTIFICATION_DONE, NOTE));
}

TEST_F(pair, freezing_takes_pids_in_the_callers_namespace)
{
	struct actor *inner = spawn(CLONE_NEWPID);

	open_device(inner, DEVICE, default_map_size());
	EXPECT_EQ(ours() ? -EINVAL : 0, set_frozen(inner, server->pid, true, 0));
	EXPECT_EQ(ours() ? -EINVAL : 0, ask_frozen_info(inner, server->pid));
	freeze(server, false);

	publish(inner, server, OBJECT, 0);
	EXPECT_EQ(ours() ? 0 : -EINVAL, ask_frozen_info(inner, 1));
	EXPECT_EQ(ours() ? 0 : -EINVAL, set_frozen(inner, 1, true, 0));
	call(server, 1, TF_ONE_WAY, NULL);
	READS(server, ours() ? BR_TRANSACTION_PENDING_FROZEN : BR_TRANSACTION_COMPLETE);
}

TEST_F(pair, freezing_needs_the_right_to_signal)
{
	struct actor *same_user = process();

	SINCE(PENDING_FROZEN);
	become_user(client, USER);
	become_user(same_user, USER);
	EXPECT_EQ(0, set_frozen(client, same_user->pid, true, 0));
	EXPECT_EQ(ours() ? -EPERM : 0, set_frozen(client, server->pid, true, 0));
	call(client, 0, TF_ONE_WAY, NULL);
	READS(client, ours() ? BR_TRANSACTION_COMPLETE : BR_TRANSACTION_PENDING_FROZEN);
	EXPECT_EQ(ours() ? -EPERM : 0, set_frozen(client, server->pid, false, 0));
}

TEST_F(pair, cap_kill_is_enough_to_freeze_another_user)
{
	become_user(server, OTHER_USER);
	become_user_with(client, USER, CAP_KILL);
	EXPECT_EQ(0, set_frozen(client, server->pid, true, 0));
	EXPECT_EQ(0, ask_frozen_info(client, server->pid));
}

/* Android 11 to 13 do not know BR_TRANSACTION_PENDING_FROZEN. */
TEST_F(pair, a_sender_in_a_container_is_not_told_that_its_call_is_pending)
{
	const char *parameter = "/sys/module/binder_linux/parameters/pending_frozen";
	struct actor *inner = spawn(CLONE_NEWPID);

	SINCE(PENDING_FROZEN);
	open_device(inner, DEVICE, default_map_size());
	freeze(server, true);
	call(inner, 0, TF_ONE_WAY, NULL);
	READS(inner, ours() ? BR_TRANSACTION_COMPLETE : BR_TRANSACTION_PENDING_FROZEN);
	EXPECT_EQ(1, frozen_info(server).async_recv);
	if (!ours())
		return;
	EXPECT_TRUE(shows(read_file(DEBUGFS "/failures"),
			  text("held_frozen .*return=BR_TRANSACTION_COMPLETE .*from_pid=%d ",
			       inner->pid)));

	ASSERT_EQ(0, write_file(parameter, "Y"));
	call(inner, 0, TF_ONE_WAY, NULL);
	ASSERT_EQ(0, write_file(parameter, "N"));
	READS(inner, BR_TRANSACTION_PENDING_FROZEN);
}

TEST_F(pair, a_thread_that_left_in_nested_calls_does_not_hold_up_freezing)
{
	enter_callback(client, server);
	exit_thread(server);
	EXPECT_EQ(0, set_frozen(thread_of(client), server->pid, true, 0));

	reply(client, 0, NULL);
	READS(client, BR_TRANSACTION_COMPLETE, BR_DEAD_REPLY);
	EXPECT_EQ(0, frozen_info(server).sync_recv);
}
