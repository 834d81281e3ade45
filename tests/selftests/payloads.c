// SPDX-License-Identifier: GPL-2.0
/* Scatter-gather blocks, and payloads that are malformed. */
#include "selftest.h"

#define FLAT sizeof(struct flat_binder_object)

static binder_uintptr_t address_at(struct actor *actor, binder_uintptr_t address)
{
	return *(binder_uintptr_t *)peek(actor, address, sizeof(address));
}

static bool holds_pattern(struct actor *actor, binder_uintptr_t address, size_t size)
{
	return address - actor->map < actor->map_size &&
	       !memcmp(pattern(size), peek(actor, address, size), size);
}

static struct payload *with_pattern(size_t size)
{
	return with_block(pattern(size), size);
}

/* The server sees nothing of a refused call, and none of its space stays taken. */
static bool is_refused_as(struct binder_transaction_data_sg sg, int error)
{
	transact(client, BC_TRANSACTION_SG, sg);
	if (!refused(client, BR_FAILED_REPLY, error) || !reads_nothing(server))
		return false;
	call(client, 0, 0, NULL);
	if (!reads(server, CODES(BR_TRANSACTION)))
		return false;
	finish_call(server, client);
	return server->txn.data.ptr.buffer == server->map;
}

static bool is_refused(const struct payload *payload, int error)
{
	return is_refused_as(transaction_of(0, CODE, 0, payload), error);
}

/* The extended error of an object that is out of order or beyond the data. */
static int misplaced(void)
{
	return ours() ? EINVAL : EFAULT;
}

TEST_F(pair, blocks_are_copied_behind_the_offsets_each_aligned_to_8)
{
	static const size_t sizes[] = { 5, 0, 8, 9000, 1 };
	struct payload *payload = new_payload();
	binder_uintptr_t expected;

	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++)
		payload_block(payload, pattern(sizes[i]), sizes[i]);
	call(client, 0, 0, payload);
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(payload->size, server->txn.data_size);
	expected = server->txn.data.ptr.offsets + server->txn.offsets_size;
	for (size_t i = 0; i < ARRAY_SIZE(sizes); i++) {
		const struct binder_buffer_object block = received_object(server, i).block;

		EXPECT_EQ(BINDER_TYPE_PTR, block.hdr.type);
		EXPECT_EQ(sizes[i], block.length);
		EXPECT_EQ(expected, block.buffer);
		EXPECT_TRUE(holds_pattern(server, block.buffer, sizes[i]));
		expected += (sizes[i] + 7) & ~7;
	}
}

TEST_F(pair, a_reply_can_carry_blocks)
{
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	reply(server, 0, with_pattern(100));
	READS(client, BR_TRANSACTION_COMPLETE, BR_REPLY);
	EXPECT_TRUE(holds_pattern(client, received_object(client, 0).block.buffer, 100));
}

TEST_F(pair, the_sg_commands_work_with_no_block_and_with_space_to_spare)
{
	struct binder_transaction_data_sg sg = transaction_of(0, CODE, 0, with_pattern(8));

	sg.buffers_size += 64;
	transact(client, BC_TRANSACTION_SG, sg);
	READS(server, BR_TRANSACTION);
	transact(server, BC_REPLY_SG, transaction_of(0, 0, 0, NULL));
	READS(client, BR_TRANSACTION_COMPLETE, BR_REPLY);
}

TEST_F(pair, a_parent_points_to_the_copies_of_its_children_at_every_level)
{
	struct payload *payload = with_pattern(40);
	binder_uintptr_t at[5];

	payload_child(payload, pattern(24), 24, 0, 8);
	payload_child(payload, pattern(16), 16, 1, 16);
	payload_child(payload, pattern(3), 3, 2, 0);
	payload_child(payload, pattern(7), 7, 0, 28);
	call(client, 0, 0, payload);
	READS(server, BR_TRANSACTION);
	for (size_t i = 0; i < ARRAY_SIZE(at); i++)
		at[i] = received_object(server, i).block.buffer;
	EXPECT_EQ(at[1], address_at(server, at[0] + 8));
	EXPECT_EQ(at[2], address_at(server, at[1] + 16));
	EXPECT_EQ(at[3], address_at(server, at[2]));
	EXPECT_EQ(at[4], address_at(server, at[0] + 28));
	EXPECT_TRUE(holds_pattern(server, at[0], 8));
	EXPECT_EQ(0, memcmp(pattern(40) + 16, peek(server, at[0] + 16, 12), 12));
	EXPECT_EQ(0, memcmp(pattern(40) + 36, peek(server, at[0] + 36, 4), 4));
	EXPECT_TRUE(holds_pattern(server, at[3], 3));
	EXPECT_TRUE(holds_pattern(server, at[4], 7));
}

TEST_F(pair, a_parent_may_be_the_very_start_of_the_data)
{
	struct payload *payload = new_payload();

	payload_child(payload, pattern(8), 8, payload_block(payload, pattern(8), 8), 0);
	call(client, 0, TF_ONE_WAY, payload);
	READS(client, ours() ? BR_TRANSACTION_COMPLETE : BR_FAILED_REPLY);
}

TEST_F(pair, data_between_objects_of_every_type_is_untouched)
{
	struct payload *payload = with_bytes(pattern(4), 4);
	const __u8 *data;

	command(client, BC_ACQUIRE, 0);
	payload_binder(payload, BINDER_TYPE_BINDER, 0, OBJECT, 0);
	payload_bytes(payload, pattern(4), 4);
	payload_handle(payload, BINDER_TYPE_HANDLE, 0);
	payload_bytes(payload, pattern(4), 4);
	payload_fd(payload, STDIN_FILENO);
	payload_bytes(payload, pattern(4), 4);
	payload_block(payload, shared(8), 8);
	payload_bytes(payload, pattern(4), 4);
	payload_fd_array(payload, 2, 3, 0);
	payload_bytes(payload, pattern(4), 4);
	call(client, 0, 0, payload);
	READS(server, BR_TRANSACTION);
	data = received_data(server);
	for (size_t i = 0; i < payload->objects; i++)
		EXPECT_EQ(0, memcmp(pattern(4), data + payload->offsets[i] - 4, 4));
	EXPECT_EQ(0, memcmp(pattern(4), data + payload->size - 4, 4));
}

TEST_F(pair, an_object_may_straddle_two_pages)
{
	const size_t offset = getpagesize() - 12, size = offset + FLAT;
	struct binder_transaction_data_sg sg = transaction_of(0, CODE, 0, NULL);
	__u8 *data = shared(size);

	memcpy(data + offset, with_binder(OBJECT, 0)->data, FLAT);
	sg.transaction_data.data.ptr.buffer = to_address(data);
	sg.transaction_data.data_size = size;
	sg.transaction_data.data.ptr.offsets = to_address(share(&(binder_size_t){ offset }, 8));
	sg.transaction_data.offsets_size = 8;
	transact(client, BC_TRANSACTION, sg);
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(1, received_object(server, 0).flat.binder);
	EXPECT_EQ(0, received_object(server, 0).flat.cookie);
}

TEST_F(pair, an_offset_must_be_aligned_and_leave_room_for_its_object)
{
	static const binder_size_t offsets[] = { 2, 4, FLAT - 4, FLAT, 1ULL << 32, -4ULL };

	for (size_t i = 0; i < ARRAY_SIZE(offsets); i++) {
		struct payload *payload = with_fd(STDIN_FILENO);

		if (offsets[i] < FLAT)
			memmove(payload->data + offsets[i], payload->data, FLAT);
		payload->size += offsets[i] % 4;
		payload->offsets[0] = offsets[i];
		EXPECT_TRUE(is_refused(payload, offsets[i] > FLAT ? misplaced() : EINVAL))
			TH_LOG("offset %#llx", offsets[i]);
	}
}

TEST_F(pair, objects_must_ascend_and_not_overlap)
{
	static const binder_size_t pairs[][2] = { { FLAT, 0 }, { 0, 0 }, { 0, FLAT - 4 } };

	for (size_t i = 0; i < ARRAY_SIZE(pairs); i++) {
		struct payload *payload = with_fd(STDIN_FILENO);

		payload_fd(payload, STDIN_FILENO);
		memmove(payload->data + pairs[i][1], payload->data + FLAT, FLAT);
		memcpy(payload->offsets, pairs[i], sizeof(pairs[i]));
		EXPECT_TRUE(is_refused(payload, misplaced()))
			TH_LOG("pair %zu", i);
	}
}

TEST_F(pair, an_object_of_unknown_type_is_refused)
{
	struct payload *payload = new_payload();

	payload_binder(payload, BINDER_TYPE_BINDER + 1, 0, OBJECT, 0);
	EXPECT_TRUE(is_refused(payload, EINVAL));
}

TEST_F(pair, sizes_must_be_aligned_and_must_not_overflow)
{
	static const struct {
		binder_size_t data, offsets, blocks;
		int error;
	} cases[] = {
		{ FLAT, 4, 0, EINVAL },
		{ FLAT, 0, 4, EINVAL },
		{ 0, 8, 0, EINVAL },
		{ -8ULL, 16, 0, EINVAL },
		{ 16, -8ULL, 0, EINVAL },
		{ 16, 0, -8ULL, EINVAL },
		{ 1ULL << 63, 1ULL << 63, 0, EINVAL },
		{ (1ULL << 32) + 8, 0, 0, ENOSPC },
		{ 0, 1ULL << 32, 0, ENOSPC },
		{ 0, 0, 1ULL << 32, ENOSPC },
	};

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		struct binder_transaction_data_sg sg = transaction_of(0, CODE, 0, with_fd(0));

		sg.transaction_data.data_size = cases[i].data;
		sg.transaction_data.offsets_size = cases[i].offsets;
		sg.buffers_size = cases[i].blocks;
		EXPECT_TRUE(is_refused_as(sg, cases[i].error))
			TH_LOG("case %zu", i);
	}
}

TEST_F(pair, unreadable_data_offsets_and_blocks_are_efault)
{
	struct binder_transaction_data_sg sg = transaction_of(0, CODE, 0, with_bytes("abc", 4));

	sg.transaction_data.data.ptr.buffer = UNMAPPED;
	EXPECT_TRUE(is_refused_as(sg, EFAULT));
	sg.transaction_data.data.ptr.buffer = ARENA_ADDRESS + ARENA_SIZE - 6000;
	sg.transaction_data.data_size = 6004;
	EXPECT_TRUE(is_refused_as(sg, EFAULT));
	sg.transaction_data.data.ptr.buffer = 0xffffffff81000000;
	EXPECT_TRUE(is_refused_as(sg, EFAULT));

	sg = transaction_of(0, CODE, 0, with_fd(STDIN_FILENO));
	sg.transaction_data.data.ptr.offsets = UNMAPPED;
	EXPECT_TRUE(is_refused_as(sg, EFAULT));

	EXPECT_TRUE(is_refused(with_block(to_pointer(UNMAPPED), 16), ours() ? EFAULT : EINVAL));
}

TEST_F(pair, blocks_must_fit_the_space_declared)
{
	static const binder_size_t lengths[] = { 17, 1ULL << 32, -1ULL, -8ULL };

	for (size_t i = 0; i < ARRAY_SIZE(lengths); i++) {
		struct payload *payload = with_pattern(16);

		memcpy(payload->data + payload->offsets[0] +
		       offsetof(struct binder_buffer_object, length), &lengths[i], 8);
		EXPECT_TRUE(is_refused(payload, EINVAL))
			TH_LOG("length %#llx", lengths[i]);
	}
	transact(client, BC_TRANSACTION, transaction_of(0, CODE, 0, with_pattern(16)));
	REFUSED(client, BR_FAILED_REPLY, EINVAL);
}

TEST_F(pair, a_parent_must_be_an_earlier_block_with_room)
{
	static const struct {
		size_t parent, offset;
	} cases[] = { { 1, 0 }, { 2, 0 }, { 3, 0 }, { -1, 0 }, { 0, 13 }, { 0, 16 }, { 0, -4 } };

	for (size_t i = 0; i < 2 * ARRAY_SIZE(cases); i++) {
		const size_t parent = cases[i / 2].parent, offset = cases[i / 2].offset;
		struct payload *payload = with_block(shared(16), 16);

		payload_fd(payload, STDIN_FILENO);
		if (i % 2)
			payload_fd_array(payload, 1, parent, offset);
		else
			payload_child(payload, pattern(8), 8, parent, offset);
		EXPECT_TRUE(is_refused(payload, EINVAL))
			TH_LOG("case %zu", i);
	}
}

TEST_F(pair, children_must_come_in_the_order_of_their_places)
{
	struct payload *backwards = with_pattern(32), *overlapping = with_pattern(32);
	struct payload *left_behind = with_pattern(32);

	payload_child(backwards, pattern(8), 8, 0, 16);
	payload_child(backwards, pattern(8), 8, 0, 0);
	EXPECT_TRUE(is_refused(backwards, EINVAL));

	payload_child(overlapping, pattern(8), 8, 0, 8);
	payload_child(overlapping, pattern(8), 8, 0, 4);
	EXPECT_TRUE(is_refused(overlapping, EINVAL));

	payload_block(left_behind, pattern(8), 8);
	payload_child(left_behind, pattern(8), 8, 0, 0);
	EXPECT_TRUE(is_refused(left_behind, EINVAL));
}

TEST_F(pair, an_fd_array_must_be_aligned_and_fit_its_parent)
{
	static const struct {
		binder_size_t count, offset;
	} cases[] = { { 1, 2 }, { 5, 0 }, { 2, 12 }, { 1ULL << 62, 0 }, { (1ULL << 32) + 1, 0 } };

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const struct binder_fd_array_object array = {
			.hdr.type = BINDER_TYPE_FDA,
			.num_fds = cases[i].count,
			.parent_offset = cases[i].offset,
		};
		struct payload *payload = with_block(shared(16), 16);

		payload_object(payload, &array, sizeof(array));
		EXPECT_TRUE(is_refused(payload, EINVAL))
			TH_LOG("case %zu", i);
	}
}

TEST_F(pair, a_failure_at_the_last_object_undoes_all_before_it)
{
	struct actor *owner = process();
	const __u32 handle = look_up(client, server, publish(owner, server, OBJECT, 0));
	struct payload *payload = with_binder(OTHER_OBJECT, 0);

	payload_handle(payload, BINDER_TYPE_HANDLE, handle);
	payload_handle(payload, BINDER_TYPE_WEAK_HANDLE, handle);
	payload_fd(payload, -1);
	EXPECT_TRUE(is_refused(payload, EBADF));

	command(owner, BC_ENTER_LOOPER, 0);
	command(client, BC_RELEASE, handle);
	command(server, BC_RELEASE, 1);
	READS(owner, BR_RELEASE, BR_DECREFS);
	EXPECT_EQ(1, publish(client, server, OBJECT, 0));
	EXPECT_EQ(2, publish(client, server, OTHER_OBJECT, 0));
}

TEST_F(pair, a_failed_call_leaves_no_pointer_of_the_senders_in_the_mapping)
{
	const binder_uintptr_t secret = 0x1122334455667788;
	struct payload *payload = with_fd(-1);

	payload_binder(payload, BINDER_TYPE_BINDER, 0, secret, secret);
	call(client, 0, TF_ONE_WAY, NULL);
	READS(client, BR_TRANSACTION_COMPLETE);
	call(client, 0, 0, payload);
	READS(client, BR_FAILED_REPLY);
	EXPECT_EQ(NULL, memmem(peek(server, server->map, 256), 256, &secret, sizeof(secret)));
}
