// SPDX-License-Identifier: GPL-2.0
/* Scatter-gather: blocks, and the fix-ups that make their parents point to them. */
#include "driver/proc/map.h"
#include "tests/kunit/rig.h"

static u64 pointer_at(struct kunit *test, binder_uintptr_t address)
{
	return *(const u64 *)rig_read(test, address, sizeof(u64));
}

/* A block of 32 bytes. */
static u32 add(struct kunit *test, u64 parent, u64 offset)
{
	return parcel_block(test, rig_put_pattern(test, 32), 32, parent, offset);
}

static void blocks_follow_the_offsets_each_at_a_multiple_of_8(struct kunit *test)
{
	static const u32 lengths[] = { 5, 0, 8, PAGE_SIZE + 1, 3 };
	binder_uintptr_t sources[ARRAY_SIZE(lengths)], next;
	u32 at[ARRAY_SIZE(lengths)], i;

	rig_buffer(test, BOB, 40);
	for (i = 0; i < ARRAY_SIZE(lengths); i++) {
		sources[i] = rig_put_pattern(test, lengths[i] + 1) + 1;
		at[i] = parcel_block(test, sources[i], lengths[i], NO_PARENT, 12345);
	}
	KUNIT_ASSERT_EQ(test, parcel_send(test, ALICE, BOB), BINDER_OK);
	/* Five objects take 220 bytes, and their offsets 40. */
	next = binder_map_address(parcel_sent(test), 224 + 40);
	for (i = 0; i < ARRAY_SIZE(lengths); i++) {
		KUNIT_EXPECT_EQ(test, parcel_seen_block(test, at[i]), next);
		KUNIT_EXPECT_TRUE(test, rig_is_copy(test, next, sources[i], lengths[i]));
		next += ALIGN(lengths[i], 8);
	}
}

static void a_parent_is_copied_around_the_pointers_to_its_children(struct kunit *test)
{
	binder_uintptr_t source = rig_put_pattern(test, 32), parent;
	u32 root = parcel_block(test, source, 32, NO_PARENT, 0);
	u32 first = add(test, 0, 4), second = add(test, 0, 20);

	KUNIT_ASSERT_EQ(test, parcel_send(test, ALICE, BOB), BINDER_OK);
	parent = parcel_seen_block(test, root);
	KUNIT_EXPECT_TRUE(test, rig_is_copy(test, parent, source, 4));
	KUNIT_EXPECT_EQ(test, pointer_at(test, parent + 4), parcel_seen_block(test, first));
	KUNIT_EXPECT_TRUE(test, rig_is_copy(test, parent + 12, source + 12, 8));
	KUNIT_EXPECT_EQ(test, pointer_at(test, parent + 20), parcel_seen_block(test, second));
	KUNIT_EXPECT_TRUE(test, rig_is_copy(test, parent + 28, source + 28, 4));
}

static void a_tree_is_patched_depth_first(struct kunit *test)
{
	/* The patches touch each other, and both ends of their parents. */
	static const struct { u64 parent, offset; } tree[] = {
		{ NO_PARENT }, { 0, 0 }, { 1, 8 }, { 2, 24 }, { 1, 16 }, { 0, 8 }, { 5, 0 },
		{ 0, 24 }, { NO_PARENT }, { 8, 16 },
	};
	u32 at[ARRAY_SIZE(tree)], i;
	binder_uintptr_t patch;

	for (i = 0; i < ARRAY_SIZE(tree); i++)
		at[i] = add(test, tree[i].parent, tree[i].offset);
	KUNIT_ASSERT_EQ(test, parcel_send(test, ALICE, BOB), BINDER_OK);
	for (i = 0; i < ARRAY_SIZE(tree); i++) {
		if (tree[i].parent == NO_PARENT)
			continue;
		patch = parcel_seen_block(test, at[tree[i].parent]) + tree[i].offset;
		KUNIT_EXPECT_EQ(test, pointer_at(test, patch), parcel_seen_block(test, at[i]));
	}
}

static void a_pointer_is_patched_across_two_pages(struct kunit *test)
{
	u32 root, child;

	/* The objects take 88 bytes, and their offsets 16. */
	rig_buffer(test, BOB, PAGE_SIZE - 88 - 16 - 8);
	root = add(test, NO_PARENT, 0);
	child = add(test, 0, 4);
	KUNIT_ASSERT_EQ(test, parcel_send(test, ALICE, BOB), BINDER_OK);
	KUNIT_ASSERT_EQ(test, parcel_seen_block(test, root), rig_page(test, BOB, 1) - 8);
	KUNIT_EXPECT_EQ(test, pointer_at(test, rig_page(test, BOB, 1) - 4),
			parcel_seen_block(test, child));
}

static void a_block_that_has_been_left_is_no_parent(struct kunit *test)
{
	add(test, NO_PARENT, 0);
	add(test, 0, 0);
	add(test, 0, 8);
	add(test, 1, 0);
	KUNIT_EXPECT_EQ(test, parcel_try(test), BINDER_BAD_PARENT);

	add(test, NO_PARENT, 0);
	add(test, NO_PARENT, 0);
	add(test, 0, 0);
	KUNIT_EXPECT_EQ(test, parcel_try(test), BINDER_BAD_PARENT);
}

static void each_malformed_parent_is_refused(struct kunit *test)
{
	/* Object 0 is no block, and 1 has been patched as far as byte 12. */
	static const struct { u64 parent, offset; } bad[] = {
		{ 0, 16 }, { 3, 16 }, { 4, 16 }, { INT_MAX, 16 }, { BIT_ULL(32) + 1, 16 },
		{ 1, 0 }, { 1, 4 }, { 1, 8 }, { 1, 14 }, { 1, 17 }, { 1, 28 }, { 1, 32 },
		{ 1, BIT_ULL(32) + 16 }, { 1, U64_MAX - 3 },
	};
	u32 i;

	for (i = 0; i < 2 * ARRAY_SIZE(bad); i++) {
		parcel_flat(test, BINDER_TYPE_BINDER, PTR, COOKIE);
		add(test, NO_PARENT, 0);
		add(test, 1, 4);
		if (i % 2)
			parcel_array(test, 2, bad[i / 2].parent, bad[i / 2].offset);
		else
			add(test, bad[i / 2].parent, bad[i / 2].offset);
		KUNIT_EXPECT_EQ_MSG(test, parcel_try(test), BINDER_BAD_PARENT, "row %u", i / 2);
	}
}

static void a_parent_must_have_room_for_a_pointer(struct kunit *test)
{
	binder_uintptr_t source = rig_put_pattern(test, 8);
	u32 length;

	for (length = 0; length <= 8; length++) {
		parcel_block(test, source, length, NO_PARENT, 0);
		add(test, 0, 0);
		KUNIT_EXPECT_EQ(test, parcel_try(test), length < 8 ? BINDER_BAD_PARENT : BINDER_OK);
	}
}

static void blocks_stay_within_their_space(struct kunit *test)
{
	static const u64 lengths[] = { 25, 32, BIT_ULL(32) + 8, U64_MAX };
	struct rig *rig = test->priv;
	u32 i;

	for (i = 0; i < ARRAY_SIZE(lengths); i++) {
		parcel_block(test, rig->user, 1, NO_PARENT, 0);
		parcel_block(test, rig->user, lengths[i], NO_PARENT, 0);
		rig->parcel.buffers_size = 32;
		KUNIT_EXPECT_EQ(test, parcel_try(test), BINDER_BAD_BLOCK);
	}
}

static void a_block_that_cannot_be_read_is_refused(struct kunit *test)
{
	const struct rig *rig = test->priv;

	parcel_block(test, rig->hole - 31, 32, NO_PARENT, 0);
	add(test, NO_PARENT, 0);
	KUNIT_EXPECT_EQ(test, parcel_try(test), BINDER_BAD_ADDRESS);

	/* Only what comes before the patch is missing. */
	parcel_block(test, rig->hole + PAGE_SIZE - 8, 32, NO_PARENT, 0);
	add(test, 0, 8);
	KUNIT_EXPECT_EQ(test, parcel_try(test), BINDER_BAD_ADDRESS);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(blocks_follow_the_offsets_each_at_a_multiple_of_8),
	KUNIT_CASE(a_parent_is_copied_around_the_pointers_to_its_children),
	KUNIT_CASE(a_tree_is_patched_depth_first),
	KUNIT_CASE(a_pointer_is_patched_across_two_pages),
	KUNIT_CASE(a_block_that_has_been_left_is_no_parent),
	KUNIT_CASE(each_malformed_parent_is_refused),
	KUNIT_CASE(a_parent_must_have_room_for_a_pointer),
	KUNIT_CASE(blocks_stay_within_their_space),
	KUNIT_CASE(a_block_that_cannot_be_read_is_refused),
	{}
};

static struct kunit_suite blocks_suite = {
	.name = "binder_blocks",
	.init = rig_init,
	.exit = rig_exit,
	.test_cases = cases,
};

kunit_test_suite(blocks_suite);
