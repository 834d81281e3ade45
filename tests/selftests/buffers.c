// SPDX-License-Identifier: GPL-2.0
/* The receive buffer: its space, its share for oneway calls, and its pages. */
#include "selftest.h"

/* Returns the address of a call of @size bytes, answered and not freed. */
static binder_uintptr_t hold(size_t size, __u32 flags)
{
	call_sized(client, flags, size);
	if (!reads(server, CODES(BR_TRANSACTION)))
		fail("no call of %zu bytes", size);
	reply(server, 0, NULL);
	if (!reads(server, CODES(BR_TRANSACTION_COMPLETE)) ||
	    !reads(client, CODES(BR_TRANSACTION_COMPLETE, BR_REPLY)))
		fail("no reply");
	free_received(client);
	return server->txn.data.ptr.buffer;
}

static bool is_intact(binder_uintptr_t buffer, size_t size)
{
	return !memcmp(pattern(size), peek(server, buffer, size), size);
}

static size_t resident_kib(const struct actor *actor)
{
	need(!access("/proc/self/smaps", F_OK), "CONFIG_PROC_PAGE_MONITOR");
	return number_in(strstr(read_file(text("/proc/%d/smaps", actor->pid)), DEVICE),
			 "^Rss: +([0-9]+)");
}

static void press_on_memory(void)
{
	must(write_file("/proc/sys/vm/drop_caches", "2"));
}

static void detect_spam(struct actor *actor, __u32 enable)
{
	must(ask(actor, BINDER_ENABLE_ONEWAY_SPAM_DETECTION, &enable));
}

/* Sends oneway calls until one is refused. Returns how many were reported as spam. */
static int flood(struct actor *sender, size_t size)
{
	int suspect = 0;

	for (;;) {
		call_sized(sender, TF_ONE_WAY, size);
		must(read_once(sender));
		if (sender->events[0].code == BR_FAILED_REPLY)
			return suspect;
		suspect += sender->events[0].code == BR_ONEWAY_SPAM_SUSPECT;
	}
}

TEST_F(pair, empty_buffers_have_distinct_addresses_that_can_be_freed)
{
	const binder_uintptr_t first = hold(0, 0), second = hold(0, 0);

	EXPECT_NE(first, second);
	command(server, BC_FREE_BUFFER, first);
	command(server, BC_FREE_BUFFER, second);
	hold(server->map_size, 0);
}

TEST_F(pair, a_call_of_950000_bytes_echoes_again_and_again)
{
	struct binder_transaction_data_sg echo = transaction_of(0, 0, 0, NULL);
	const size_t size = 950000;

	for (int i = 0; i < 4; i++) {
		call_sized(client, 0, size);
		READS(server, BR_TRANSACTION);
		echo.transaction_data.data.ptr.buffer = server->txn.data.ptr.buffer;
		echo.transaction_data.data_size = size;
		transact(server, BC_REPLY, echo);
		READS(server, BR_TRANSACTION_COMPLETE);
		free_received(server);
		READS(client, BR_TRANSACTION_COMPLETE, BR_REPLY);
		ASSERT_EQ(0, memcmp(pattern(size), received_data(client), size));
		free_received(client);
	}
}

TEST_F(pair, a_call_of_1050000_bytes_fails_cleanly)
{
	call_sized(client, 0, 1050000);
	REFUSED(client, BR_FAILED_REPLY, ENOSPC);
	hold(server->map_size, 0);
}

TEST_F(pair, a_reply_that_does_not_fit_fails_the_call)
{
	struct actor *caller = spawn(0);
	struct payload *payload = new_payload();

	open_device(caller, DEVICE, getpagesize());
	payload_block(payload, pattern(getpagesize()), getpagesize());
	call(caller, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	reply(server, 0, payload);
	READS(server, BR_TRANSACTION_COMPLETE);
	READS(caller, BR_TRANSACTION_COMPLETE, BR_FAILED_REPLY);
	EXPECT_EQ(-ENOSPC, extended_error(caller).param);
}

TEST_F(pair, freed_neighbours_join_in_every_order)
{
	static const int orders[][3] = {
		{ 0, 1, 2 }, { 0, 2, 1 }, { 1, 0, 2 }, { 1, 2, 0 }, { 2, 0, 1 }, { 2, 1, 0 },
	};
	const size_t third = 5000;

	hold(server->map_size - 3 * third, 0);
	for (size_t i = 0; i < ARRAY_SIZE(orders); i++) {
		binder_uintptr_t buffers[3];

		for (int j = 0; j < 3; j++)
			buffers[j] = hold(third, 0);
		for (int j = 0; j < 3; j++) {
			call_sized(client, 0, 3 * third);
			REFUSED(client, BR_FAILED_REPLY, ENOSPC);
			ASSERT_TRUE(is_intact(buffers[orders[i][j]], third));
			command(server, BC_FREE_BUFFER, buffers[orders[i][j]]);
		}
		command(server, BC_FREE_BUFFER, hold(3 * third, 0));
	}
}

TEST_F(pair, a_buffer_takes_the_first_gap_that_fits)
{
	binder_uintptr_t wide, narrow;

	wide = hold(64, 0);
	hold(8, 0);
	narrow = hold(32, 0);
	hold(8, 0);
	command(server, BC_FREE_BUFFER, wide);
	command(server, BC_FREE_BUFFER, narrow);
	EXPECT_EQ(ours() ? wide : narrow, hold(32, 0));
}

TEST_F(pair, mistakes_in_frees_are_consumed_and_ignored)
{
	const size_t half = server->map_size / 2;
	const binder_uintptr_t held = hold(half, 0);
	const binder_uintptr_t wrong[] = {
		0, -1ULL, held + 8, held - 8, held + (1ULL << 32), held + half, held + 2 * half,
	};

	/* The other half is taken by a call that the server has not read. */
	call_sized(client, 0, half);
	for (size_t i = 0; i < ARRAY_SIZE(wrong); i++)
		command(server, BC_FREE_BUFFER, wrong[i]);
	command(client, BC_FREE_BUFFER, held);
	client = process();
	call_sized(client, 0, 8);
	REFUSED(client, BR_FAILED_REPLY, ENOSPC);
	READS(server, BR_TRANSACTION);
	EXPECT_TRUE(is_intact(server->txn.data.ptr.buffer, half));
	command(server, BC_FREE_BUFFER, held);
	command(server, BC_FREE_BUFFER, held);
	READS_NOTHING(server);
}

TEST_F(pair, any_thread_may_free_a_buffer)
{
	command(thread_of(server), BC_FREE_BUFFER, hold(server->map_size, 0));
	hold(server->map_size, 0);
}

TEST_F(pair, clear_buf_wipes_a_buffer_when_it_is_freed)
{
	const size_t size = 2 * getpagesize();
	binder_uintptr_t buffer;

	hold(8, 0);
	buffer = hold(size, TF_CLEAR_BUF);
	hold(8, 0);
	EXPECT_TRUE(is_intact(buffer, size));
	command(server, BC_FREE_BUFFER, buffer);
	EXPECT_EQ(0, memcmp(shared(size), peek(server, buffer, size), size));
	EXPECT_TRUE(is_intact(buffer - 8, 8));
	EXPECT_TRUE(is_intact(buffer + size, 8));
}

TEST_F(pair, clear_buf_wipes_a_reply_and_its_blocks)
{
	struct payload *payload = with_bytes(pattern(16), 16);

	payload_block(payload, pattern(64), 64);
	call(client, 0, TF_CLEAR_BUF, NULL);
	READS(server, BR_TRANSACTION);
	reply(server, TF_CLEAR_BUF, payload);
	READS(client, BR_TRANSACTION_COMPLETE, BR_REPLY);
	free_received(client);
	EXPECT_EQ(0, memcmp(shared(128), peek(client, client->txn.data.ptr.buffer, 128), 128));
}

TEST_F(pair, a_new_page_holds_nothing_but_the_call)
{
	const size_t rest = getpagesize() - 8;

	EXPECT_EQ(0, memcmp(shared(rest), peek(server, hold(8, 0) + 8, rest), rest));
}

/* A fault maps the pages that follow too, and here runs into some that are mapped. */
TEST_F(pair, a_new_buffer_can_be_read_from_its_end)
{
	const size_t page = getpagesize(), size = 512 * KIB;
	const binder_uintptr_t buffer = hold(size, 0);

	for (size_t back = page; back < size; back *= 3)
		ASSERT_EQ(0, fault_at(server, buffer + size - back));
	EXPECT_TRUE(is_intact(buffer, size));
	EXPECT_EQ(size / KIB, resident_kib(server));
	EXPECT_EQ(SIGBUS, fault_at(server, buffer + size));
	command(server, BC_FREE_BUFFER, buffer);
	EXPECT_TRUE(eventually((press_on_memory(), !resident_kib(server))));
}

TEST_F(pair, free_pages_go_back_under_memory_pressure_and_used_ones_stay)
{
	const size_t kept_size = 64 * KIB, freed_size = 512 * KIB;
	const binder_uintptr_t kept = hold(kept_size, 0), freed = hold(freed_size, 0);

	ASSERT_TRUE(is_intact(kept, kept_size) && is_intact(freed, freed_size));
	command(server, BC_FREE_BUFFER, freed);
	EXPECT_EQ(0, fault_at(server, freed));
	ASSERT_TRUE(eventually((press_on_memory(), resident_kib(server) <= kept_size / KIB)));
	for (size_t at = 0; at < freed_size; at += getpagesize())
		ASSERT_EQ(SIGBUS, fault_at(server, freed + at));
	EXPECT_TRUE(is_intact(kept, kept_size));
	EXPECT_TRUE(is_intact(hold(freed_size, 0), freed_size));
}

TEST_F(pair, a_buffer_counts_in_the_receivers_rss_once_it_is_read)
{
	const size_t kib = 256;

	call_sized(client, 0, kib * KIB);
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(ours() ? 0 : kib, resident_kib(server));
	EXPECT_TRUE(is_intact(server->txn.data.ptr.buffer, kib * KIB));
	EXPECT_EQ(kib, resident_kib(server));
}

TEST_F(pair, a_call_that_is_queued_survives_memory_pressure)
{
	command(server, BC_FREE_BUFFER, hold(100000, 0));
	call_sized(client, 0, 50000);
	press_on_memory();
	READS(server, BR_TRANSACTION);
	EXPECT_TRUE(is_intact(server->txn.data.ptr.buffer, 50000));
}

TEST_F(pair, a_oneway_call_completes_at_once_and_names_no_pid)
{
	become_user(client, USER);
	call(client, 0, TF_ONE_WAY, NULL);
	READS(client, BR_TRANSACTION_COMPLETE);
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(TF_ONE_WAY, server->txn.flags);
	EXPECT_EQ(0, server->txn.sender_pid);
	EXPECT_EQ(USER, server->txn.sender_euid);
	reply(server, 0, NULL);
	REFUSED(server, BR_FAILED_REPLY, EPROTO);
}

TEST_F(pair, oneway_calls_wait_for_the_previous_buffer)
{
	struct actor *senders[] = { client, process() }, *other = looper_of(server);

	for (int i = 0; i < 5; i++)
		call_sized(senders[i % 2], TF_ONE_WAY, i);
	for (int i = 0; i < 5; i++) {
		READS(server, BR_TRANSACTION);
		EXPECT_EQ(i, server->txn.data_size);
		READS_NOTHING(other);
		free_received(server);
	}
}

TEST_F(pair, freeing_a_oneway_buffer_wakes_a_thread_for_the_next)
{
	struct actor *other = looper_of(server);

	call(client, 0, TF_ONE_WAY, NULL);
	call(client, 0, TF_ONE_WAY, NULL);
	READS(server, BR_TRANSACTION);
	begin_read(other);
	free_received(server);
	READS(other, BR_TRANSACTION);
}

TEST_F(pair, a_oneway_call_holds_up_neither_other_objects_nor_synchronous_calls)
{
	const __u32 first = publish(client, server, OBJECT, 0);
	const __u32 second = publish(client, server, OTHER_OBJECT, 0);
	struct actor *caller = thread_of(server);

	command(client, BC_ENTER_LOOPER, 0);
	call(server, first, TF_ONE_WAY, NULL);
	call(server, first, TF_ONE_WAY, NULL);
	call(server, second, TF_ONE_WAY, NULL);
	READS(client, BR_TRANSACTION);
	READS(client, BR_TRANSACTION);
	EXPECT_EQ(OTHER_OBJECT, client->txn.target.ptr);
	round_trip(caller, first, client);
}

TEST_F(pair, oneway_calls_together_get_half_the_mapping)
{
	const size_t half = server->map_size / 2;

	call_sized(client, TF_ONE_WAY, half + 8);
	REFUSED(client, BR_FAILED_REPLY, ENOSPC);
	call_sized(client, TF_ONE_WAY, half - 8);
	call_sized(client, TF_ONE_WAY, 8);
	READS(client, BR_TRANSACTION_COMPLETE, BR_TRANSACTION_COMPLETE);
	call_sized(client, TF_ONE_WAY, 0);
	REFUSED(client, BR_FAILED_REPLY, ENOSPC);

	call_sized(process(), 0, half);
	READS(server, BR_TRANSACTION);
	free_received(server);
	call_sized(client, TF_ONE_WAY, half - 8);
	READS(client, BR_TRANSACTION_COMPLETE);
}

TEST_F(pair, a_flooder_does_not_starve_a_sender_that_holds_little)
{
	const size_t little = server->map_size / 64;
	struct actor *modest = process();

	call_sized(client, TF_ONE_WAY, server->map_size / 2);
	READS(client, BR_TRANSACTION_COMPLETE);
	call_sized(modest, TF_ONE_WAY, little);
	READS(modest, ours() ? BR_TRANSACTION_COMPLETE : BR_FAILED_REPLY);
	call_sized(modest, TF_ONE_WAY, 8);
	REFUSED(modest, BR_FAILED_REPLY, ENOSPC);
	call_sized(client, TF_ONE_WAY, 8);
	REFUSED(client, BR_FAILED_REPLY, ENOSPC);
}

TEST_F(pair, synchronous_calls_keep_three_eighths_of_the_mapping)
{
	struct actor *caller = process();

	for (int i = 0; i < 10; i++)
		flood(process(), server->map_size / 64);
	call_sized(caller, 0, server->map_size / 8 * 3);
	READS(server, BR_TRANSACTION);
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(caller->pid, server->txn.sender_pid);
}

TEST_F(pair, a_full_oneway_reserve_leaves_no_room_for_450_kib)
{
	struct actor *caller = process();

	for (int i = 0; i < 10; i++)
		flood(process(), server->map_size / 64);
	call_sized(caller, 0, 450 * KIB);
	EXPECT_EQ(ours() ? -ENOSPC : 0, extended_error(caller).param);
}

TEST_F(pair, spam_detection_is_the_senders_choice)
{
	detect_spam(server, 1);
	detect_spam(client, 1);
	detect_spam(client, 0);
	EXPECT_EQ(0, flood(client, 16 * KIB));
}

TEST_F(pair, a_flood_is_reported_once_until_space_recovers)
{
	detect_spam(client, 1);
	EXPECT_EQ(1, flood(client, 16 * KIB));
	for (int i = 0; i < 20; i++) {
		READS(server, BR_TRANSACTION);
		free_received(server);
	}
	EXPECT_EQ(1, flood(client, 16 * KIB));
}

TEST_F(pair, spam_is_over_50_buffers_when_a_tenth_of_the_mapping_is_left)
{
	for (int i = 0; i < 3; i++)
		call_sized(process(), TF_ONE_WAY, server->map_size / 6 - 4 * KIB);
	detect_spam(client, 1);
	for (int i = 0; i < 50; i++) {
		call_sized(client, TF_ONE_WAY, 8);
		READS(client, BR_TRANSACTION_COMPLETE);
	}
	/* Kernels differ on whether the call itself counts. */
	call_sized(client, TF_ONE_WAY, 8);
	call_sized(client, TF_ONE_WAY, 8);
	ASSERT_EQ(0, read_once(client));
	ASSERT_EQ(2, client->event_count);
	EXPECT_NE(client->events[0].code == BR_ONEWAY_SPAM_SUSPECT,
		  client->events[1].code == BR_ONEWAY_SPAM_SUSPECT);
}
