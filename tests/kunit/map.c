// SPDX-License-Identifier: GPL-2.0
/* A mapping, and the way into its buffers. */
#include <linux/mman.h>
#include <linux/uaccess.h>

#include "driver/call/transaction.h"
#include "driver/proc/map.h"
#include "driver/proc/pages.h"
#include "tests/kunit/rig.h"

/* Whether a read of that page of Bob's would take no fault. */
static bool is_mapped(struct kunit *test, u32 index)
{
	u8 byte;

	return !copy_from_user_nofault(&byte, u64_to_user_ptr(rig_page(test, BOB, index)), 1);
}

static binder_uintptr_t fill(struct kunit *test, const struct binder_txn *txn)
{
	binder_uintptr_t source = rig_put_pattern(test, txn->size);

	KUNIT_ASSERT_EQ(test, binder_map_copy_user(txn, 0, source, txn->size), BINDER_OK);
	return source;
}

static bool holds(struct kunit *test, const struct binder_txn *txn, binder_uintptr_t source)
{
	return rig_is_copy(test, binder_map_address(txn, 0), source, txn->size);
}

static struct binder_txn *draft(struct kunit *test, enum party to, u32 size, u32 flags)
{
	const struct binder_request request = {
		.sg.transaction_data = { .data_size = size, .flags = flags },
	};

	return rig_txn(test, ALICE, to, &request);
}

static enum binder_reason reserve(struct kunit *test, enum party to, u32 size, u32 flags)
{
	return binder_txn_reserve(draft(test, to, size, flags));
}

static void a_proc_gets_one_mapping(struct kunit *test)
{
	struct binder_txn *txn = rig_buffer(test, BOB, 64);
	binder_uintptr_t source = fill(test, txn);
	struct rig *rig = test->priv;
	long again;

	again = kunit_vm_mmap(test, rig->opens[BOB], 0, PAGE_SIZE, PROT_READ, MAP_PRIVATE, 0);
	KUNIT_EXPECT_EQ(test, again, -EBUSY);
	KUNIT_EXPECT_TRUE(test, holds(test, txn, source));
	KUNIT_EXPECT_EQ(test, reserve(test, BOB, RIG_SIZE - 64, 0), BINDER_OK);
}

static void only_the_start_of_a_huge_mapping_is_used(struct kunit *test)
{
	const u32 pages = BINDER_MAX_MAPPING / PAGE_SIZE;

	rig_close(test, CAROL);
	rig_open(test, CAROL, 2 * BINDER_MAX_MAPPING);
	KUNIT_EXPECT_EQ(test, reserve(test, CAROL, BINDER_MAX_MAPPING + 8, 0), BINDER_TOO_LARGE);
	rig_buffer(test, CAROL, BINDER_MAX_MAPPING);
	KUNIT_EXPECT_TRUE(test, rig_is_readable(rig_page(test, CAROL, pages) - 1));
	KUNIT_EXPECT_FALSE(test, rig_is_readable(rig_page(test, CAROL, pages)));
}

static void a_receiver_that_is_unmapped_or_dead_has_no_room(struct kunit *test)
{
	struct binder_txn *late = draft(test, CAROL, 8, 0);

	vm_munmap(rig_page(test, BOB, RIG_PAGES - 1), PAGE_SIZE);
	KUNIT_EXPECT_EQ(test, reserve(test, BOB, 8, 0), BINDER_TARGET_UNMAPPED);
	rig_close(test, CAROL);
	KUNIT_EXPECT_EQ(test, binder_txn_reserve(late), BINDER_TARGET_DEAD);
}

static void oneway_calls_leave_room_for_the_others(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, reserve(test, BOB, RIG_SIZE / 2, TF_ONE_WAY), BINDER_OK);
	KUNIT_EXPECT_EQ(test, reserve(test, BOB, 8, TF_ONE_WAY), BINDER_NO_ONEWAY_SPACE);
	KUNIT_EXPECT_EQ(test, reserve(test, BOB, RIG_SIZE / 2, 0), BINDER_OK);
	KUNIT_EXPECT_EQ(test, reserve(test, BOB, 8, 0), BINDER_NO_SPACE);
}

static void only_the_pages_under_a_buffer_are_backed_and_they_are_blank(struct kunit *test)
{
	KUNIT_EXPECT_FALSE(test, rig_is_readable(rig_page(test, BOB, 0)));
	rig_buffer(test, BOB, 2 * PAGE_SIZE);
	KUNIT_EXPECT_TRUE(test, rig_is_zero(test, rig_page(test, BOB, 0), 2 * PAGE_SIZE));
	KUNIT_EXPECT_FALSE(test, rig_is_readable(rig_page(test, BOB, 2)));
	rig_buffer(test, BOB, 8);
	KUNIT_EXPECT_TRUE(test, rig_is_zero(test, rig_page(test, BOB, 2), PAGE_SIZE));
	KUNIT_EXPECT_FALSE(test, rig_is_readable(rig_page(test, BOB, 3)));
	KUNIT_EXPECT_FALSE(test, rig_is_readable(rig_page(test, CAROL, 0)));
}

static void a_fault_maps_the_pages_that_follow_in_its_page_table(struct kunit *test)
{
	struct binder_txn *txn = rig_buffer(test, BOB, RIG_SIZE / 2 + 2 * PAGE_SIZE);
	binder_uintptr_t source = fill(test, txn);
	u32 index;

	/* The first fault makes the table. */
	KUNIT_ASSERT_TRUE(test, rig_is_readable(rig_page(test, BOB, 0)));
	KUNIT_EXPECT_FALSE(test, is_mapped(test, 1));
	KUNIT_ASSERT_TRUE(test, rig_is_readable(rig_page(test, BOB, 2) + 100));
	for (index = 1; index < RIG_PAGES; index++)
		KUNIT_EXPECT_EQ_MSG(test, is_mapped(test, index),
				    index >= 2 && index < RIG_PAGES / 2, "page %u", index);
	KUNIT_EXPECT_TRUE(test, holds(test, txn, source));
}

/* Copies to @offset of a blank buffer, and expects only those bytes of the mapping to change. */
static void copy_and_wipe(struct kunit *test, const struct binder_txn *txn, u32 offset,
			  binder_uintptr_t source, u32 size, bool from_user)
{
	binder_uintptr_t start = rig_page(test, BOB, 0), at = binder_map_address(txn, offset);
	enum binder_reason why;

	if (from_user)
		why = binder_map_copy_user(txn, offset, source, size);
	else
		why = binder_map_write(txn, offset, rig_read(test, source, size), size);
	KUNIT_ASSERT_EQ(test, why, BINDER_OK);
	KUNIT_ASSERT_TRUE_MSG(test, rig_is_copy(test, at, source, size) &&
			      rig_is_zero(test, start, at - start) &&
			      rig_is_zero(test, at + size, start + 5 * PAGE_SIZE - at - size),
			      "%u bytes at %u", size, offset);
	binder_map_wipe(txn);
}

static void bytes_cross_pages_at_every_alignment(struct kunit *test)
{
	static const u32 sizes[] = { 0, 1, 7, 8, 9, PAGE_SIZE, PAGE_SIZE + 9, 3 * PAGE_SIZE };
	binder_uintptr_t source = rig_put_pattern(test, 3 * PAGE_SIZE + 1) + 1;
	const struct binder_txn *txn;
	u32 offset, i;

	rig_buffer(test, BOB, PAGE_SIZE - 8);
	txn = rig_buffer(test, BOB, 4 * PAGE_SIZE);
	for (offset = 0; offset <= 9; offset++) {
		for (i = 0; i < ARRAY_SIZE(sizes); i++) {
			copy_and_wipe(test, txn, offset, source, sizes[i], true);
			copy_and_wipe(test, txn, offset, source, sizes[i], false);
		}
	}
}

static void a_copy_stays_within_its_buffer(struct kunit *test)
{
	static const struct { u32 offset, size; } bad[] = {
		{ 0, 65 }, { 1, 64 }, { 64, 1 }, { 65, 0 }, { 72, 8 }, { U32_MAX - 3, 8 },
	};
	binder_uintptr_t source = rig_put_pattern(test, 128);
	const u8 bytes[128] = { [0 ... 127] = 1 };
	const struct binder_txn *txn;
	u32 i;

	rig_buffer(test, BOB, 64);
	txn = rig_buffer(test, BOB, 64);
	for (i = 0; i < ARRAY_SIZE(bad); i++) {
		KUNIT_EXPECT_EQ(test, binder_map_write(txn, bad[i].offset, bytes, bad[i].size),
				BINDER_BAD_SIZE);
		KUNIT_EXPECT_EQ(test, binder_map_copy_user(txn, bad[i].offset, source, bad[i].size),
				BINDER_BAD_SIZE);
	}
	KUNIT_EXPECT_EQ(test, binder_map_copy_user(txn, 8, source, U32_MAX - 3), BINDER_BAD_SIZE);
	KUNIT_EXPECT_TRUE(test, rig_is_zero(test, rig_page(test, BOB, 0), PAGE_SIZE));
	KUNIT_EXPECT_EQ(test, binder_map_write(txn, 0, bytes, 64), BINDER_OK);
	KUNIT_EXPECT_EQ(test, binder_map_write(txn, 64, bytes, 0), BINDER_OK);
}

static void a_bad_address_in_any_page_fails_the_copy(struct kunit *test)
{
	const struct binder_txn *txn = rig_buffer(test, BOB, 3 * PAGE_SIZE);
	const struct rig *rig = test->priv;

	KUNIT_EXPECT_EQ(test, binder_map_copy_user(txn, 0, rig->hole, 2 * PAGE_SIZE),
			BINDER_BAD_ADDRESS);
	KUNIT_EXPECT_EQ(test, binder_map_copy_user(txn, 0, rig->hole - PAGE_SIZE, 3 * PAGE_SIZE),
			BINDER_BAD_ADDRESS);
	KUNIT_EXPECT_EQ(test, binder_map_copy_user(txn, 0, rig->hole - PAGE_SIZE, PAGE_SIZE + 1),
			BINDER_BAD_ADDRESS);
	KUNIT_EXPECT_EQ(test, binder_map_copy_user(txn, 0, rig->hole - PAGE_SIZE, PAGE_SIZE),
			BINDER_OK);
}

static void a_secret_buffer_is_wiped_and_its_neighbours_are_not(struct kunit *test)
{
	struct binder_txn *before = rig_buffer(test, BOB, 40);
	struct binder_txn *secret = rig_buffer(test, BOB, 2 * PAGE_SIZE);
	struct binder_txn *after = rig_buffer(test, BOB, 40);
	binder_uintptr_t first = fill(test, before), last = fill(test, after);

	fill(test, secret);
	secret->flags |= TF_CLEAR_BUF;
	rig_release(test, secret);
	KUNIT_EXPECT_TRUE(test, holds(test, before, first) && holds(test, after, last));
	/* It gets the same place, and the pages too if they were kept. */
	secret = rig_buffer(test, BOB, 2 * PAGE_SIZE);
	KUNIT_EXPECT_TRUE(test, rig_is_zero(test, binder_map_address(secret, 0), 2 * PAGE_SIZE));
}

/* As when memory runs out in mid-buffer. */
static void a_wipe_passes_over_missing_pages(struct kunit *test)
{
	struct binder_proc *bob = rig_proc(test, BOB);
	struct binder_txn *txn = draft(test, BOB, 3 * PAGE_SIZE, 0);

	rig_buffer(test, BOB, PAGE_SIZE);
	KUNIT_ASSERT_EQ(test, binder_alloc_reserve(&bob->alloc, &txn->range, txn->size), BINDER_OK);
	KUNIT_ASSERT_TRUE(test, binder_pages_add(bob, 2));
	KUNIT_ASSERT_EQ(test, binder_map_write(txn, PAGE_SIZE, "secret", 6), BINDER_OK);
	binder_map_wipe(txn);
	KUNIT_EXPECT_TRUE(test, rig_is_zero(test, rig_page(test, BOB, 2), PAGE_SIZE));
	KUNIT_EXPECT_EQ(test, atomic_read(&bob->map.nr_present), 2);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_proc_gets_one_mapping),
	KUNIT_CASE(only_the_start_of_a_huge_mapping_is_used),
	KUNIT_CASE(a_receiver_that_is_unmapped_or_dead_has_no_room),
	KUNIT_CASE(oneway_calls_leave_room_for_the_others),
	KUNIT_CASE(only_the_pages_under_a_buffer_are_backed_and_they_are_blank),
	KUNIT_CASE(a_fault_maps_the_pages_that_follow_in_its_page_table),
	KUNIT_CASE(bytes_cross_pages_at_every_alignment),
	KUNIT_CASE(a_copy_stays_within_its_buffer),
	KUNIT_CASE(a_bad_address_in_any_page_fails_the_copy),
	KUNIT_CASE(a_secret_buffer_is_wiped_and_its_neighbours_are_not),
	KUNIT_CASE(a_wipe_passes_over_missing_pages),
	{}
};

static struct kunit_suite map_suite = {
	.name = "binder_map",
	.init = rig_init,
	.exit = rig_exit,
	.test_cases = cases,
};

kunit_test_suite(map_suite);
