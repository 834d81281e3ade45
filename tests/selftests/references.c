// SPDX-License-Identifier: GPL-2.0
/* Binders and handles in payloads, their counts, and what the owner is told. */
#include "selftest.h"

static struct payload *with_weak_binder(binder_uintptr_t ptr)
{
	struct payload *payload = new_payload();

	payload_binder(payload, BINDER_TYPE_WEAK_BINDER, 0, ptr, COOKIE_OF(ptr));
	return payload;
}

static struct payload *with_weak_handle(__u32 handle)
{
	struct payload *payload = new_payload();

	payload_handle(payload, BINDER_TYPE_WEAK_HANDLE, handle);
	return payload;
}

static __u32 strong_count(__u32 handle)
{
	struct binder_node_info_for_ref info = { .handle = handle };

	must(ask(server, BINDER_GET_NODE_INFO_FOR_REF, &info));
	return info.strong_count;
}

static struct binder_node_debug_info node_after(struct actor *owner, binder_uintptr_t ptr)
{
	struct binder_node_debug_info info = { .ptr = ptr };

	must(ask(owner, BINDER_GET_NODE_DEBUG_INFO, &info));
	return info;
}

TEST_F(pair, a_binder_arrives_as_a_handle_without_the_owners_addresses)
{
	const binder_uintptr_t wide = 0xfedcba9876543210;
	struct flat_binder_object object;

	call(client, 0, TF_ONE_WAY, with_binder(wide, 0x17f));
	READS(client, BR_INCREFS, BR_ACQUIRE, BR_TRANSACTION_COMPLETE);
	for (int i = 0; i < 2; i++) {
		EXPECT_EQ(wide, client->events[i].node.ptr);
		EXPECT_EQ(COOKIE_OF(wide), client->events[i].node.cookie);
	}
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(sizeof(binder_size_t), server->txn.offsets_size);
	object = received_object(server, 0).flat;
	EXPECT_EQ(BINDER_TYPE_HANDLE, object.hdr.type);
	EXPECT_EQ(0x17f, object.flags);
	EXPECT_EQ(1, object.binder);
	EXPECT_EQ(0, object.cookie);
}

TEST_F(pair, a_caller_hears_of_its_new_objects_along_with_the_reply)
{
	call(client, 0, 0, with_binder(OBJECT, 0));
	READS_NOTHING(client);
	READS(server, BR_TRANSACTION);
	reply(server, 0, NULL);
	READS(client, BR_INCREFS, BR_ACQUIRE, BR_TRANSACTION_COMPLETE, BR_REPLY);
}

TEST_F(pair, a_weak_binder_arrives_as_a_handle_that_cannot_be_called)
{
	call(client, 0, TF_ONE_WAY, with_weak_binder(OBJECT));
	READS(client, BR_INCREFS, BR_TRANSACTION_COMPLETE);
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(BINDER_TYPE_WEAK_HANDLE, received_object(server, 0).hdr.type);
	call(server, 1, 0, NULL);
	REFUSED(server, BR_FAILED_REPLY, EINVAL);
	command(server, BC_ACQUIRE, 1);
	call(server, 1, 0, NULL);
	REFUSED(server, BR_FAILED_REPLY, EINVAL);
}

TEST_F(pair, a_handle_passed_on_reaches_the_same_object)
{
	struct actor *owner = process();
	__u32 handle;

	publish(owner, server, OTHER_OBJECT, 0);
	handle = publish(owner, server, OBJECT, 0);
	ASSERT_EQ(2, handle);
	ASSERT_EQ(1, look_up(client, server, handle));
	command(owner, BC_ENTER_LOOPER, 0);
	call(client, 1, 0, NULL);
	READS(owner, BR_TRANSACTION);
	EXPECT_EQ(OBJECT, owner->txn.target.ptr);
	EXPECT_EQ(COOKIE_OF(OBJECT), owner->txn.cookie);
}

TEST_F(pair, a_handle_comes_home_as_the_binder)
{
	const __u32 handle = publish(client, server, OBJECT, 0);
	struct payload *payload = with_handle(handle);

	payload_handle(payload, BINDER_TYPE_WEAK_HANDLE, handle);
	command(client, BC_ENTER_LOOPER, 0);
	call(server, handle, 0, payload);
	READS(client, BR_TRANSACTION);
	for (int i = 0; i < 2; i++) {
		const struct flat_binder_object object = received_object(client, i).flat;

		EXPECT_EQ(i ? BINDER_TYPE_WEAK_BINDER : BINDER_TYPE_BINDER, object.hdr.type);
		EXPECT_EQ(OBJECT, object.binder);
		EXPECT_EQ(COOKIE_OF(OBJECT), object.cookie);
	}
}

TEST_F(pair, a_weak_handle_travels_only_as_weak)
{
	const __u32 handle = publish(process(), server, OBJECT, 0);

	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	reply(server, 0, with_weak_handle(handle));
	READS(client, BR_TRANSACTION_COMPLETE, BR_REPLY);
	EXPECT_EQ(BINDER_TYPE_WEAK_HANDLE, received_object(client, 0).hdr.type);
	call(client, 0, TF_ONE_WAY, with_handle(1));
	REFUSED(client, BR_FAILED_REPLY, EINVAL);
	call(client, 0, TF_ONE_WAY, with_weak_handle(1));
	READS(client, BR_TRANSACTION_COMPLETE);

	/* It cannot be promoted, even though someone holds the object strongly. */
	command(client, BC_ACQUIRE, 1);
	call(client, 1, TF_ONE_WAY, NULL);
	READS(client, BR_FAILED_REPLY);
}

TEST_F(pair, the_managers_object_arrives_as_handle_0)
{
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	reply(server, 0, with_binder(MANAGER, 0));
	READS(server, BR_TRANSACTION_COMPLETE);
	READS(client, BR_TRANSACTION_COMPLETE, BR_REPLY);
	EXPECT_EQ(BINDER_TYPE_HANDLE, received_object(client, 0).hdr.type);
	EXPECT_EQ(0, received_object(client, 0).flat.handle);
}

TEST_F(pair, handle_0_can_be_sent_only_once_acquired)
{
	call(client, 0, TF_ONE_WAY, with_handle(0));
	REFUSED(client, BR_FAILED_REPLY, EINVAL);
	command(client, BC_ACQUIRE, 0);
	call(client, 0, TF_ONE_WAY, with_handle(0));
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(MANAGER, received_object(server, 0).flat.binder);
}

TEST_F(pair, an_object_has_one_handle_and_is_announced_once)
{
	const __u32 handle = publish(client, server, OBJECT, 0);

	call(client, 0, TF_ONE_WAY, with_binder(OBJECT, 0));
	READS(client, BR_TRANSACTION_COMPLETE);
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(handle, received_object(server, 0).flat.handle);
}

TEST_F(pair, the_lowest_free_handle_is_used_first)
{
	struct actor *owner = thread_of(client);

	for (int i = 1; i <= 70; i++)
		ASSERT_EQ(i, publish(owner, server, i, 0));
	command(server, BC_RELEASE, 66);
	command(server, BC_RELEASE, 2);
	EXPECT_EQ(2, publish(owner, server, 101, 0));
	EXPECT_EQ(66, publish(owner, server, 102, 0));
	EXPECT_EQ(71, publish(owner, server, 103, 0));
}

TEST_F(pair, an_objects_cookie_cannot_change)
{
	struct payload *payload = new_payload();

	publish(client, server, OBJECT, 0);
	payload_binder(payload, BINDER_TYPE_BINDER, 0, OBJECT, 1);
	call(client, 0, TF_ONE_WAY, payload);
	REFUSED(client, BR_FAILED_REPLY, EINVAL);
}

TEST_F(pair, an_objects_flags_are_fixed_at_its_first_send)
{
	const __u32 handle = publish(client, server, OBJECT, 0);

	call(client, 0, TF_ONE_WAY, with_binder(OBJECT, FLAT_BINDER_FLAG_ACCEPTS_FDS));
	call(server, handle, TF_ONE_WAY, with_fd(STDIN_FILENO));
	REFUSED(server, BR_FAILED_REPLY, EPERM);
}

TEST_F(pair, only_the_sending_thread_is_told_of_a_new_object)
{
	struct actor *pool = looper_of(client);

	call(client, 0, TF_ONE_WAY, with_binder(OBJECT, 0));
	READS_NOTHING(pool);
	READS(client, BR_INCREFS, BR_ACQUIRE, BR_TRANSACTION_COMPLETE);
}

TEST_F(pair, a_buffer_holds_its_handles_until_it_is_freed)
{
	struct actor *pool = looper_of(client);

	call(client, 0, TF_ONE_WAY, with_binder(OBJECT, 0));
	READS(client, BR_INCREFS, BR_ACQUIRE, BR_TRANSACTION_COMPLETE);
	acknowledge(client, OBJECT);
	READS(server, BR_TRANSACTION);
	READS_NOTHING(pool);
	free_received(server);
	READS(pool, BR_RELEASE, BR_DECREFS);
	EXPECT_EQ(OBJECT, pool->events[0].node.ptr);
	EXPECT_EQ(COOKIE_OF(OBJECT), pool->events[1].node.cookie);
	call(server, 1, 0, NULL);
	READS(server, BR_FAILED_REPLY);
}

TEST_F(pair, strong_and_weak_counts_are_let_go_separately)
{
	const __u32 handle = publish(client, server, OBJECT, 0);

	command(client, BC_ENTER_LOOPER, 0);
	command(server, BC_INCREFS, handle);
	command(server, BC_ACQUIRE, handle);
	command(server, BC_RELEASE, handle);
	READS_NOTHING(client);
	command(server, BC_RELEASE, handle);
	READS(client, BR_RELEASE);
	command(server, BC_DECREFS, handle);
	READS(client, BR_DECREFS);
	EXPECT_EQ(0, node_after(client, 0).ptr);
}

TEST_F(pair, release_and_decrefs_wait_for_the_matching_done)
{
	command(client, BC_ENTER_LOOPER, 0);
	call(client, 0, TF_ONE_WAY, with_binder(OBJECT, 0));
	READS(client, BR_INCREFS, BR_ACQUIRE, BR_TRANSACTION_COMPLETE);
	READS(server, BR_TRANSACTION);
	free_received(server);
	READS_NOTHING(client);
	command_pair(client, BC_ACQUIRE_DONE, OBJECT, 1);
	command_pair(client, BC_ACQUIRE_DONE, OTHER_OBJECT, COOKIE_OF(OBJECT));
	READS_NOTHING(client);
	command_pair(client, BC_ACQUIRE_DONE, OBJECT, COOKIE_OF(OBJECT));
	READS(client, BR_RELEASE);
	command_pair(client, BC_INCREFS_DONE, OBJECT, COOKIE_OF(OBJECT));
	READS(client, BR_DECREFS);
}

TEST_F(pair, an_object_dropped_before_it_is_announced_is_never_heard_of)
{
	command(client, BC_ENTER_LOOPER, 0);
	call(client, 0, TF_ONE_WAY, with_binder(OBJECT, 0));
	READS(server, BR_TRANSACTION);
	free_received(server);
	READS(client, BR_TRANSACTION_COMPLETE);
	READS_NOTHING(client);
	EXPECT_EQ(0, node_after(client, 0).ptr);
}

TEST_F(pair, an_object_sent_again_before_its_release_is_read_stays_alive)
{
	command(server, BC_RELEASE, publish(client, server, OBJECT, 0));
	call(client, 0, TF_ONE_WAY, with_binder(OBJECT, 0));
	READS(client, BR_TRANSACTION_COMPLETE);
	command(client, BC_ENTER_LOOPER, 0);
	READS_NOTHING(client);
	READS(server, BR_TRANSACTION);
	free_received(server);
	READS(client, BR_RELEASE, BR_DECREFS);
}

TEST_F(pair, a_weakly_held_object_sent_strongly_is_acquired_again)
{
	const __u32 handle = publish(client, server, OBJECT, 0);

	command(client, BC_ENTER_LOOPER, 0);
	command(server, BC_INCREFS, handle);
	command(server, BC_RELEASE, handle);
	READS(client, BR_RELEASE);
	call(client, 0, TF_ONE_WAY, with_binder(OBJECT, 0));
	READS(client, BR_ACQUIRE, BR_TRANSACTION_COMPLETE);
}

TEST_F(pair, a_call_keeps_its_target_until_its_buffer_is_freed)
{
	const __u32 handle = publish(client, server, OBJECT, 0);

	command(client, BC_ENTER_LOOPER, 0);
	call(server, handle, TF_ONE_WAY, NULL);
	command(server, BC_RELEASE, handle);
	READS(client, BR_TRANSACTION);
	READS_NOTHING(client);
	free_received(client);
	READS(client, BR_RELEASE, BR_DECREFS);
}

TEST_F(pair, mistakes_in_counts_are_consumed_and_ignored)
{
	static const __u32 codes[] = { BC_INCREFS, BC_ACQUIRE, BC_RELEASE, BC_DECREFS };
	const __u32 handle = publish(client, server, OBJECT, 0);

	for (size_t i = 0; i < ARRAY_SIZE(codes); i++) {
		command(server, codes[i], NO_HANDLE);
		command(server, codes[i], UINT32_MAX);
	}
	command(server, BC_DECREFS, handle);
	acknowledge(client, OBJECT);
	acknowledge(client, OTHER_OBJECT);
	command(client, BC_ENTER_LOOPER, 0);
	round_trip(server, handle, client);
	command(server, BC_RELEASE, handle);
	command(server, BC_RELEASE, handle);
	READS(client, BR_RELEASE, BR_DECREFS);
	READS_NOTHING(server);
}

TEST_F(pair, a_handle_to_the_old_manager_does_not_stand_in_the_new_ones_way)
{
	command(client, BC_ACQUIRE, 0);
	kill_process(server);
	server = make_manager(process(), 0);
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	reply(server, 0, with_binder(MANAGER, 0));
	READS(server, BR_TRANSACTION_COMPLETE);
	READS(client, BR_TRANSACTION_COMPLETE, BR_REPLY);
	ASSERT_EQ(1, received_object(client, 0).flat.handle);
	round_trip(client, 1, server);
}

TEST_F(pair, the_strong_count_is_the_number_of_processes_that_hold_the_object)
{
	struct actor *other = process();
	const __u32 handle = publish(process(), server, OBJECT, 0);

	EXPECT_EQ(1, strong_count(handle));
	command(client, BC_ACQUIRE, look_up(client, server, handle));
	EXPECT_EQ(2, strong_count(handle));
	look_up(other, server, handle);
	EXPECT_EQ(3, strong_count(handle));
	command(other, BC_INCREFS, 1);
	command(other, BC_RELEASE, 1);
	EXPECT_EQ(2, strong_count(handle));
	kill_process(client);
	EXPECT_TRUE(eventually(strong_count(handle) == 1));
}

TEST_F(pair, the_strong_count_includes_calls_and_unanswered_acquires)
{
	struct binder_node_info_for_ref info = { .handle = 1 };

	call(client, 0, TF_ONE_WAY, with_binder(OBJECT, 0));
	READS(client, BR_INCREFS, BR_ACQUIRE, BR_TRANSACTION_COMPLETE);
	ASSERT_EQ(0, ask(server, BINDER_GET_NODE_INFO_FOR_REF, &info));
	EXPECT_EQ(2, info.strong_count);
	EXPECT_EQ(1, info.weak_count);
	acknowledge(client, OBJECT);
	EXPECT_EQ(1, strong_count(1));
	call(server, 1, TF_ONE_WAY, NULL);
	EXPECT_EQ(2, strong_count(1));
}

TEST_F(pair, node_info_is_for_the_manager_and_a_clean_request)
{
	const __u32 handle = publish(process(), server, OBJECT, 0);
	struct binder_node_info_for_ref info = { .handle = look_up(client, server, handle) };

	EXPECT_EQ(-EPERM, ask(client, BINDER_GET_NODE_INFO_FOR_REF, &info));
	for (int field = 1; field < sizeof(info) / sizeof(__u32); field++) {
		__u32 words[sizeof(info) / sizeof(__u32)] = { handle };

		words[field] = 1;
		EXPECT_EQ(-EINVAL, ask(server, BINDER_GET_NODE_INFO_FOR_REF, words));
	}
	info.handle = NO_HANDLE;
	EXPECT_EQ(-EINVAL, ask(server, BINDER_GET_NODE_INFO_FOR_REF, &info));
}

TEST_F(pair, node_debug_info_walks_a_processs_objects_by_address)
{
	struct binder_node_debug_info info;

	publish(client, server, OTHER_OBJECT, 0);
	call(client, 0, TF_ONE_WAY, with_weak_binder(OBJECT));
	READS(client, BR_INCREFS, BR_TRANSACTION_COMPLETE);

	info = node_after(client, 0);
	EXPECT_EQ(OBJECT, info.ptr);
	EXPECT_EQ(COOKIE_OF(OBJECT), info.cookie);
	EXPECT_EQ(0, info.has_strong_ref);
	EXPECT_EQ(1, info.has_weak_ref);
	info = node_after(client, OBJECT);
	EXPECT_EQ(OTHER_OBJECT, info.ptr);
	EXPECT_EQ(1, info.has_strong_ref);
	info = node_after(client, OTHER_OBJECT);
	EXPECT_EQ(0, info.ptr | info.cookie | info.has_strong_ref | info.has_weak_ref);
}

/* Mainline queues the object when its last handle goes, and looks only when it is read. */
TEST_F(pair, a_release_takes_its_turn_from_when_it_is_due)
{
	const __u32 first = publish(client, server, OBJECT, 0);
	const __u32 second = publish(client, server, OTHER_OBJECT, 0);

	call(server, first, TF_ONE_WAY, NULL);
	READS(client, BR_TRANSACTION);
	command(server, BC_RELEASE, first);
	call(server, second, TF_ONE_WAY, NULL);
	free_received(client);
	if (ours()) {
		READS(client, BR_TRANSACTION);
		READS(client, BR_RELEASE, BR_DECREFS);
	} else {
		READS(client, BR_RELEASE, BR_DECREFS, BR_TRANSACTION);
	}
}

TEST_F(pair, freeing_a_buffer_lets_go_of_its_target_before_its_objects)
{
	const __u32 target = publish(client, server, OBJECT, 0);
	const __u32 carried = publish(client, server, OTHER_OBJECT, 0);

	call(server, target, TF_ONE_WAY, with_handle(carried));
	call(server, target, TF_ONE_WAY, NULL);
	command(server, BC_RELEASE, carried);
	READS(client, BR_TRANSACTION);
	READS_NOTHING(client);
	free_received(client);
	READS(client, BR_TRANSACTION);
	READS(client, BR_RELEASE, BR_DECREFS);
}

TEST_F(pair, sending_an_object_again_leaves_its_news_with_the_first_sender)
{
	struct actor *second = thread_of(client);

	call(client, 0, TF_ONE_WAY, with_binder(OBJECT, 0));
	call(second, 0, TF_ONE_WAY, with_binder(OBJECT, 0));
	READS(second, BR_TRANSACTION_COMPLETE);
	READS(client, BR_INCREFS, BR_ACQUIRE, BR_TRANSACTION_COMPLETE);
}
