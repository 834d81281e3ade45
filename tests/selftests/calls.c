// SPDX-License-Identifier: GPL-2.0
/* Synchronous and nested calls, replies and their errors. */
#include "selftest.h"

TEST_F(pair, a_call_carries_its_target_code_flags_and_data)
{
	const __u32 flags = TF_ACCEPT_FDS | TF_ROOT_OBJECT | 0x10000;

	call_sized(client, flags, 13);
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(MANAGER, server->txn.target.ptr);
	EXPECT_EQ(COOKIE_OF(MANAGER), server->txn.cookie);
	EXPECT_EQ(CODE, server->txn.code);
	EXPECT_EQ(flags, server->txn.flags);
	ASSERT_EQ(13, server->txn.data_size);
	EXPECT_EQ(0, server->txn.offsets_size);
	EXPECT_EQ(server->txn.data.ptr.buffer + 16, server->txn.data.ptr.offsets);
	EXPECT_LT(server->txn.data.ptr.buffer - server->map, server->map_size);
	EXPECT_EQ(0, memcmp(pattern(13), received_data(server), 13));
}

TEST_F(pair, a_reply_carries_its_code_flags_and_data)
{
	const __s32 status = -ENOENT;

	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	transact(server, BC_REPLY,
		 transaction_of(NO_HANDLE, 9, TF_STATUS_CODE, with_bytes(&status, sizeof(status))));
	READS(server, BR_TRANSACTION_COMPLETE);
	READS(client, BR_TRANSACTION_COMPLETE, BR_REPLY);
	EXPECT_EQ(0, client->txn.target.ptr);
	EXPECT_EQ(0, client->txn.cookie);
	EXPECT_EQ(9, client->txn.code);
	EXPECT_EQ(TF_STATUS_CODE, client->txn.flags);
	EXPECT_EQ(0, client->txn.sender_pid);
	ASSERT_EQ(sizeof(status), client->txn.data_size);
	EXPECT_EQ(status, *(__s32 *)received_data(client));
}

TEST_F(pair, a_caller_sleeps_once_for_both_complete_and_reply)
{
	struct commands commands = {};

	command(client, BC_INCREFS, 0);
	begin_read(server);
	put_call(&commands, 0, CODE, 0, NULL);
	begin_write_read(client, &commands);
	READS(server, BR_TRANSACTION);
	reply(server, 0, NULL);
	ASSERT_EQ(0, end_read(client));
	ASSERT_EQ(2, client->event_count);
	EXPECT_EQ(BR_TRANSACTION_COMPLETE, client->events[0].code);
	EXPECT_EQ(BR_REPLY, client->events[1].code);
}

TEST_F(pair, the_senders_identity_cannot_be_forged)
{
	struct binder_transaction_data_sg sg = transaction_of(0, CODE, 0, NULL);
	struct actor *user = spawn(0), *thread;

	ASSERT_EQ(0, chmod(DEVICE, 0666));
	ASSERT_EQ(0, remote(user, SYS_setresuid, OTHER_USER, USER, USER));
	open_device(user, DEVICE, default_map_size());
	thread = thread_of(user);
	sg.transaction_data.sender_pid = 1;
	transact(thread, BC_TRANSACTION, sg);
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(user->pid, server->txn.sender_pid);
	EXPECT_EQ(USER, server->txn.sender_euid);
}

TEST_F(pair, the_senders_uid_is_the_one_it_has_now)
{
	become_user(client, USER);
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(USER, server->txn.sender_euid);
}

TEST_F(pair, a_child_calls_in_the_name_of_the_opener)
{
	call(fork_of(client), 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(client->pid, server->txn.sender_pid);
}

TEST_F(pair, an_opener_that_has_exited_lends_its_pid_to_nobody)
{
	struct actor *child = fork_of(client);

	kill_process(client);
	call(child, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(0, server->txn.sender_pid);
}

TEST_F(pair, identity_is_given_in_the_receivers_namespaces)
{
	struct actor *inner = spawn(CLONE_NEWPID | CLONE_NEWUSER);
	__u32 handle;

	ASSERT_EQ(0, write_file(text("/proc/%d/uid_map", inner->pid), "7 0 1"));
	open_device(inner, DEVICE, default_map_size());
	call(inner, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(inner->pid, server->txn.sender_pid);
	EXPECT_EQ(0, server->txn.sender_euid);
	finish_call(server, inner);

	handle = publish(inner, server, OBJECT, 0);
	command(inner, BC_ENTER_LOOPER, 0);
	call(server, handle, 0, NULL);
	READS(inner, BR_TRANSACTION);
	EXPECT_EQ(0, inner->txn.sender_pid);
	EXPECT_EQ(7, inner->txn.sender_euid);
}

TEST_F(pair, calls_are_served_in_order_and_replies_find_their_threads)
{
	struct actor *callers[] = { client, thread_of(client), process() };

	for (int i = 0; i < ARRAY_SIZE(callers); i++)
		call(callers[i], 0, 0, with_bytes(&i, sizeof(i)));
	for (int i = 0; i < ARRAY_SIZE(callers); i++) {
		READS(server, BR_TRANSACTION);
		EXPECT_EQ(i, *(int *)received_data(server));
		reply(server, 0, with_bytes(&i, sizeof(i)));
		READS(server, BR_TRANSACTION_COMPLETE);
	}
	for (int i = ARRAY_SIZE(callers) - 1; i >= 0; i--) {
		READS(callers[i], BR_TRANSACTION_COMPLETE, BR_REPLY);
		EXPECT_EQ(i, *(int *)received_data(callers[i]));
	}
}

TEST_F(pair, a_thread_that_owes_a_reply_gets_no_other_call)
{
	call(client, 0, 0, NULL);
	call(process(), 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	READS_NOTHING(server);
	reply(server, 0, NULL);
	READS(server, BR_TRANSACTION_COMPLETE);
	READS(server, BR_TRANSACTION);
}

TEST_F(pair, a_call_to_an_unknown_handle_fails)
{
	call(client, NO_HANDLE, 0, NULL);
	REFUSED(client, BR_FAILED_REPLY, EINVAL);
	call(client, UINT32_MAX, TF_ONE_WAY, NULL);
	REFUSED(client, BR_FAILED_REPLY, EINVAL);
}

TEST_F(pair, a_reply_without_a_call_fails)
{
	reply(server, 0, NULL);
	REFUSED(server, BR_FAILED_REPLY, EPROTO);
}

TEST_F(pair, only_the_thread_that_read_a_call_can_reply)
{
	struct actor *other = looper_of(server);

	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	reply(other, 0, NULL);
	REFUSED(other, BR_FAILED_REPLY, EPROTO);
	finish_call(server, client);
}

TEST_F(pair, a_waiting_caller_can_neither_call_nor_reply)
{
	call(client, 0, 0, NULL);
	call(client, 0, 0, NULL);
	READS(client, BR_TRANSACTION_COMPLETE, BR_FAILED_REPLY);
	EXPECT_EQ(-EPROTO, extended_error(client).param);
	reply(client, 0, NULL);
	REFUSED(client, BR_FAILED_REPLY, EPROTO);
	READS(server, BR_TRANSACTION);
	reply(server, 0, NULL);
	READS(client, BR_REPLY);
}

TEST_F(pair, a_waiting_caller_can_send_oneway)
{
	call(client, 0, 0, NULL);
	call(client, 0, TF_ONE_WAY, NULL);
	READS(client, BR_TRANSACTION_COMPLETE, BR_TRANSACTION_COMPLETE);
}

TEST_F(pair, a_failed_reply_is_the_callers_error)
{
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	reply(server, 0, with_handle(NO_HANDLE));
	READS(server, BR_TRANSACTION_COMPLETE);
	EXPECT_EQ(BR_OK, extended_error(server).command);
	READS(client, BR_TRANSACTION_COMPLETE, BR_FAILED_REPLY);
	EXPECT_EQ(-EINVAL, extended_error(client).param);
	round_trip(client, 0, server);
}

TEST_F(pair, a_reply_to_an_unmapped_caller_is_dead)
{
	struct actor *caller = spawn(0);

	open_device(caller, DEVICE, 0);
	call(caller, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	reply(server, 0, NULL);
	READS(server, BR_TRANSACTION_COMPLETE);
	READS(caller, BR_TRANSACTION_COMPLETE, BR_DEAD_REPLY);
}

TEST_F(pair, the_extended_error_is_per_thread_and_read_once)
{
	struct binder_extended_error error = extended_error(client);

	EXPECT_EQ(BR_OK, error.command);
	call(client, NO_HANDLE, 0, NULL);
	EXPECT_EQ(BR_OK, extended_error(thread_of(client)).command);
	error = extended_error(client);
	EXPECT_NE(0, error.id);
	EXPECT_EQ(BR_FAILED_REPLY, error.command);
	EXPECT_EQ(-EINVAL, error.param);
	error = extended_error(client);
	EXPECT_EQ(0, error.id);
	EXPECT_EQ(BR_OK, error.command);
	EXPECT_EQ(0, error.param);
}

TEST_F(pair, a_failed_replys_extended_error_comes_with_its_return)
{
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	reply(server, 0, with_handle(NO_HANDLE));
	EXPECT_EQ(ours() ? 0 : -EINVAL, extended_error(client).param);
	READS(client, BR_TRANSACTION_COMPLETE, BR_FAILED_REPLY);
	EXPECT_EQ(ours() ? -EINVAL : 0, extended_error(client).param);
}

TEST_F(pair, a_good_call_clears_the_extended_error)
{
	struct binder_extended_error error;

	call(client, NO_HANDLE, 0, NULL);
	READS(client, BR_FAILED_REPLY);
	round_trip(client, 0, server);
	error = extended_error(client);
	EXPECT_EQ(BR_OK, error.command);
	EXPECT_EQ(0, error.param);
}

TEST_F(pair, a_callback_goes_to_the_thread_that_waits)
{
	const __u32 callback = publish(client, server, OBJECT, 0);
	struct actor *pool = looper_of(client);

	begin_read(pool);
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	call(server, callback, 0, NULL);
	READS(client, BR_TRANSACTION_COMPLETE, BR_TRANSACTION);
	EXPECT_EQ(OBJECT, client->txn.target.ptr);
	finish_call(client, server);
	reply(server, 0, NULL);
	READS(client, BR_REPLY);
	EXPECT_TRUE(is_busy(pool));
}

TEST_F(pair, a_oneway_callback_goes_to_the_pool)
{
	const __u32 callback = publish(client, server, OBJECT, 0);
	struct actor *pool = looper_of(client);

	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	call(server, callback, TF_ONE_WAY, NULL);
	READS_NOTHING(client);
	READS(pool, BR_TRANSACTION);
}

TEST_F(pair, a_callback_finds_the_waiting_thread_along_a_chain)
{
	struct actor *chain[6] = { client, server };
	const size_t length = ARRAY_SIZE(chain);
	__u32 next[ARRAY_SIZE(chain)] = { 0 }, known[ARRAY_SIZE(chain)];

	known[0] = publish(client, server, OBJECT, 0);
	for (size_t i = 2; i < length; i++) {
		chain[i] = process();
		known[i] = publish(chain[i], server, OBJECT, 0);
		command(chain[i], BC_ENTER_LOOPER, 0);
	}
	next[1] = known[2];
	for (size_t i = 2; i < length; i++)
		next[i] = look_up(chain[i], server, known[(i + 1) % length]);

	for (size_t i = 0; i < length - 1; i++) {
		call(chain[i], next[i], 0, NULL);
		READS(chain[i + 1], BR_TRANSACTION);
	}
	call(chain[length - 1], next[length - 1], 0, NULL);
	READS(client, BR_TRANSACTION_COMPLETE, BR_TRANSACTION);
	finish_call(client, chain[length - 1]);
	for (size_t i = length - 1; i > 1; i--)
		finish_call(chain[i], chain[i - 1]);
	reply(server, 0, NULL);
	READS(client, BR_REPLY);
}

TEST_F(pair, calls_nest_100_deep_between_two_threads)
{
	const __u32 handles[] = { 0, publish(client, server, OBJECT, 0) };
	struct actor *sides[] = { client, server };
	int depth;

	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	for (depth = 1; depth < 100; depth++) {
		call(sides[depth % 2], handles[depth % 2], 0, NULL);
		READS(sides[!(depth % 2)], BR_TRANSACTION_COMPLETE, BR_TRANSACTION);
	}
	finish_call(client, server);
	while (--depth) {
		reply(sides[depth % 2], 0, with_bytes(&depth, sizeof(depth)));
		READS(sides[depth % 2], BR_TRANSACTION_COMPLETE);
		READS(sides[!(depth % 2)], BR_REPLY);
		ASSERT_EQ(depth, *(int *)received_data(sides[!(depth % 2)]));
	}
}

TEST_F(pair, a_failed_nested_call_leaves_the_outer_one_answerable)
{
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	call(server, NO_HANDLE, 0, NULL);
	READS(server, BR_FAILED_REPLY);
	finish_call(server, client);
}

TEST_F(pair, a_thread_with_an_unread_call_cannot_make_one)
{
	const __u32 handle = publish(client, server, OBJECT, 0);
	struct actor *stopped = looper_of(server);

	/* The reply is the first thing in the client's queue once its COMPLETE is read. */
	call(client, 0, 0, NULL);
	call(client, 0, TF_ONE_WAY, NULL);
	READS(client, BR_TRANSACTION_COMPLETE, BR_TRANSACTION_COMPLETE);
	READS(stopped, BR_TRANSACTION);
	call(stopped, handle, 0, NULL);
	call(client, 0, 0, NULL);
	READS(client, BR_TRANSACTION);
	READS(client, BR_FAILED_REPLY);
	EXPECT_EQ(-EPROTO, extended_error(client).param);
}

/* Linux learns TF_DEFER_COMPLETE in 7.4; until then it is a bit like any other. */
TEST_F(pair, a_deferred_complete_waits_for_other_work)
{
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	reply(server, TF_DEFER_COMPLETE, NULL);
	READS(client, BR_TRANSACTION_COMPLETE, BR_REPLY);
	if (!ours()) {
		READS(server, BR_TRANSACTION_COMPLETE);
		return;
	}
	begin_read(server);
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION_COMPLETE, BR_TRANSACTION);
}

TEST_F(pair, a_read_that_cannot_sleep_gets_a_deferred_complete)
{
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	reply(server, TF_DEFER_COMPLETE, NULL);
	set_nonblocking(server, true);
	READS(server, BR_TRANSACTION_COMPLETE);
	EXPECT_EQ(-EAGAIN, read_once(server));
}

TEST_F(pair, a_read_that_cannot_sleep_gets_a_complete_that_was_deferred_in_a_callback)
{
	enter_callback(client, server);
	reply(client, TF_DEFER_COMPLETE, NULL);
	set_nonblocking(client, true);
	READS(client, BR_TRANSACTION_COMPLETE);
}

/* Returns all the codes up to and including the next call's, in reads of @size bytes. */
static char *read_to_next_call(struct actor *actor, size_t size)
{
	struct event event = {};
	char *codes = "";

	for (int i = 0; i < 4 && event.code != BR_TRANSACTION; i++) {
		struct returns *returns = shared(sizeof(*returns));
		struct binder_write_read io = {
			.read_buffer = to_address(returns->data), .read_size = size,
		};

		must(ask(actor, BINDER_WRITE_READ, &io));
		returns->size = io.read_consumed;
		while (next_event(returns, &event))
			codes = text("%s %s", codes, code_name(event.code));
	}
	return codes;
}

TEST_F(pair, a_deferred_complete_comes_first_in_a_read_with_no_room_for_both)
{
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	reply(server, TF_DEFER_COMPLETE, NULL);
	READS(client, BR_TRANSACTION_COMPLETE, BR_REPLY);
	call(client, 0, 0, NULL);
	EXPECT_STREQ(" BR_TRANSACTION_COMPLETE BR_TRANSACTION",
		     read_to_next_call(server, 8 + _IOC_SIZE(BR_TRANSACTION_SEC_CTX)));
	finish_call(server, client);
}

TEST_F(pair, a_server_frees_replies_and_waits_in_one_ioctl)
{
	struct commands commands = {};

	if (!ours())
		SKIP(return, "mainline has no TF_DEFER_COMPLETE yet");
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	for (int i = 0; i < 3; i++) {
		commands_reset(&commands);
		put_value(&commands, BC_FREE_BUFFER, server->txn.data.ptr.buffer);
		put_reply(&commands, TF_DEFER_COMPLETE, NULL);
		begin_write_read(server, &commands);
		READS(client, BR_TRANSACTION_COMPLETE, BR_REPLY);
		call(client, 0, 0, NULL);
		READS(server, BR_TRANSACTION_COMPLETE, BR_TRANSACTION);
	}
}

TEST_F(pair, a_deferred_complete_does_not_hide_an_unread_call)
{
	const __u32 handle = publish(client, server, OBJECT, 0);
	struct actor *pool = looper_of(client);

	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	call(server, handle, 0, NULL);
	READS(client, BR_TRANSACTION_COMPLETE, BR_TRANSACTION);
	reply(client, TF_DEFER_COMPLETE, NULL);
	READS(server, BR_TRANSACTION_COMPLETE, BR_REPLY);
	call(server, handle, 0, NULL);
	call(client, 0, 0, NULL);
	READS(client, BR_TRANSACTION_COMPLETE, BR_TRANSACTION);
	READS(client, BR_FAILED_REPLY);
	finish_call(client, server);
	READS_NOTHING(pool);
}
