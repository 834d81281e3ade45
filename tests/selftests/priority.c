// SPDX-License-Identifier: GPL-2.0
/* The priority of a call to an object that asks for nothing. Both drivers are the same in all. */
#include "priority.h"

TEST_F(stage, a_call_runs_at_the_callers_nice_value)
{
	start(NO_MINIMUM);
	EXPECT_STREQ("nice -7, then nice 0", serve_for(SCHED_OTHER, -7));
	EXPECT_STREQ("nice 5, then nice 0", serve_for(SCHED_OTHER, 5));
}

TEST_F(stage, a_call_that_was_queued_runs_at_the_callers_nice_value)
{
	start(NO_MINIMUM);
	begin_call(SCHED_OTHER, -7, 0);
	EXPECT_STREQ("nice -7", priority_of(server));
}

TEST_F(stage, an_objects_minimum_wins_when_it_is_higher)
{
	start(MINIMUM(SCHED_OTHER, 2));
	EXPECT_STREQ("nice 2, then nice 0", serve_for(SCHED_OTHER, 10));
	EXPECT_STREQ("nice -3, then nice 0", serve_for(SCHED_OTHER, -3));
}

TEST_F(stage, priority_0x7f_asks_for_no_minimum)
{
	start(0x7f);
	EXPECT_STREQ("nice 19, then nice 0", serve_for(SCHED_OTHER, 19));
}

TEST_F(stage, a_negative_minimum_alone_asks_for_nothing)
{
	start(MINIMUM(SCHED_OTHER, -10));
	EXPECT_STREQ("nice 4, then nice 0", serve_for(SCHED_OTHER, 4));
}

TEST_F(stage, a_oneway_call_does_not_carry_the_callers_nice_value)
{
	start(NO_MINIMUM);
	begin_call(SCHED_OTHER, -7, TF_ONE_WAY);
	EXPECT_STREQ("nice 0", priority_of(server));
}

TEST_F(stage, a_oneway_call_runs_at_the_minimum_until_the_thread_is_idle)
{
	start_at(10, MINIMUM(SCHED_OTHER, 2));
	begin_call(SCHED_OTHER, 0, TF_ONE_WAY);
	EXPECT_STREQ("nice 2", priority_of(server));
	free_received(server);
	begin_read(server);
	EXPECT_STREQ("nice 10", priority_of(server));
}

TEST_F(stage, a_failed_reply_restores_the_priority_too)
{
	start(NO_MINIMUM);
	begin_call(SCHED_OTHER, -7, 0);
	reply(server, 0, with_handle(NO_HANDLE));
	EXPECT_STREQ("nice 0", priority_of(server));
}

TEST_F(stage, a_server_has_its_own_nice_value_back_before_its_reply_is_copied)
{
	struct binder_transaction_data reply = { .data_size = 8 };
	struct commands commands = {};
	struct stall stall;

	start(NO_MINIMUM);
	stall = stall_new(server);
	begin_call(SCHED_OTHER, 19, 0);
	reply.data.ptr.buffer = stall.page;
	put(&commands, BC_REPLY, &reply);
	begin_write(server, &commands);
	stall_await(stall);
	EXPECT_STREQ("nice 0", priority_of(server));
	stall_end(stall);
	READS(client, BR_TRANSACTION_COMPLETE, BR_REPLY);
}

TEST_F(stage, a_realtime_caller_passes_on_its_nice_value)
{
	start(NO_MINIMUM);
	set_priority(client, SCHED_OTHER, -10);
	EXPECT_STREQ("nice -10, then nice 0", serve_for(SCHED_FIFO, 10));
}

TEST_F(stage, a_call_never_changes_a_policy)
{
	start(NO_MINIMUM);
	EXPECT_STREQ("nice 3, then nice 0", serve_for(SCHED_BATCH, 3));
	set_priority(server, SCHED_FIFO, 5);
	EXPECT_STREQ("fifo 5, then fifo 5", serve_for(SCHED_OTHER, 0));
	EXPECT_STREQ("fifo 5, then fifo 5", serve_for(SCHED_FIFO, 50));
}

TEST_F(stage, each_level_of_nesting_gets_its_own_nice_value_back)
{
	__u32 callback;

	start(NO_MINIMUM);
	callback = publish(client, server, OBJECT, NO_MINIMUM);
	begin_call(SCHED_OTHER, -5, 0);
	begin_nested_call(callback, SCHED_OTHER, 9);
	EXPECT_STREQ("nice 9", priority_of(server));
	finish_call(server, client);
	EXPECT_STREQ("nice -5", priority_of(server));
	reply(client, 0, NULL);
	READS(server, BR_REPLY);
	reply(server, 0, NULL);
	EXPECT_STREQ("nice 0", priority_of(server));
}

TEST_F(stage, a_thread_that_leaves_in_a_call_keeps_its_nice_value)
{
	start(NO_MINIMUM);
	begin_call(SCHED_OTHER, 8, 0);
	exit_thread(server);
	EXPECT_STREQ("nice 8", priority_of(server));
}

TEST_F(stage, rlimit_nice_caps_a_call)
{
	start(NO_MINIMUM);
	limit_priority(server, 25, 0);
	EXPECT_STREQ("nice -5, then nice 0", serve_for(SCHED_OTHER, -15));
}

TEST_F(stage, a_server_above_its_rlimit_nice_falls_to_the_limit)
{
	start(NO_MINIMUM);
	limit_priority(server, 10, 0);
	EXPECT_STREQ("nice 15, then nice 10", serve_for(SCHED_OTHER, 15));
}

TEST_F(stage, with_rlimit_nice_0_a_server_is_left_alone_and_the_log_is_silent)
{
	const int log = open_kernel_log();

	start(NO_MINIMUM);
	limit_priority(server, 0, 0);
	EXPECT_STREQ("nice 0, then nice 0", serve_for(SCHED_OTHER, 10));
	EXPECT_STREQ("nice 0, then nice 0", serve_for(SCHED_OTHER, -10));
	set_priority(server, SCHED_OTHER, -10);
	EXPECT_STREQ("nice -10, then nice -10", serve_for(SCHED_OTHER, 0));
	if (ours())
		EXPECT_EQ(0, count_logged(log));
}

TEST_F(stage, what_an_unprivileged_server_starts_in_a_call_runs_as_the_server_does)
{
	start(NO_MINIMUM);
	limit_priority(server, 0, 0);
	begin_call(SCHED_OTHER, 19, 0);
	EXPECT_STREQ("nice 0", priority_of(thread_of(server)));
	EXPECT_STREQ("nice 0", priority_of(fork_of(server)));
}

TEST_F(stage, a_reply_does_not_undo_a_renice_beyond_the_limit)
{
	start(NO_MINIMUM);
	limit_priority(server, 0, 0);
	begin_call(SCHED_OTHER, 19, 0);
	set_priority(server, SCHED_OTHER, 19);
	finish_call(server, client);
	begin_read(server);
	EXPECT_STREQ("nice 19", priority_of(server));
}

TEST_F(stage, a_reply_does_not_undo_a_change_of_policy)
{
	start(NO_MINIMUM);
	set_priority(server, SCHED_FIFO, 50);
	begin_call(SCHED_OTHER, 0, 0);
	set_priority(server, SCHED_OTHER, 0);
	finish_call(server, client);
	EXPECT_STREQ("nice 0", priority_of(server));
}

TEST_F(stage, a_new_pool_thread_waits_at_the_pools_nice_value)
{
	start_at(2, NO_MINIMUM);
	EXPECT_STREQ("nice 2", spawn_in_call(SCHED_BATCH, 19));
}

TEST_F(stage, a_new_pool_thread_of_a_realtime_server_is_realtime)
{
	start(NO_MINIMUM);
	set_priority(server, SCHED_FIFO, 1);
	EXPECT_STREQ("fifo 1", spawn_in_call(SCHED_OTHER, 0));
}
