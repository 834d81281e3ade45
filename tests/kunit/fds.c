// SPDX-License-Identifier: GPL-2.0
/* Files, alone and in arrays: from the sender's numbers to the receiver's. */
#include <linux/fdtable.h>
#include <linux/file.h>

#include "driver/call/fd.h"
#include "driver/proc/map.h"
#include "tests/kunit/rig.h"

#define FD_FIELD offsetof(struct binder_fd_object, fd)

/* Returns the address of @count fds, which go round the rig's files. */
static binder_uintptr_t put_fds(struct kunit *test, u32 count)
{
	struct rig *rig = test->priv;
	u32 *fds = (u32 *)rig->copy, i;

	for (i = 0; i < count; i++)
		fds[i] = rig->fds[i % RIG_FILES];
	return rig_put(test, fds, count * sizeof(*fds));
}

/* Adds a block that is nothing but an array. Returns where the block's object is. */
static u32 add_array(struct kunit *test, u32 count)
{
	const struct rig *rig = test->priv;
	u32 at = parcel_block(test, put_fds(test, count), count * sizeof(u32), NO_PARENT, 0);

	parcel_array(test, count, rig->parcel.count - 1, 0);
	return at;
}

static u32 number_at(struct kunit *test, binder_uintptr_t address)
{
	return *(const u32 *)rig_read(test, address, sizeof(u32));
}

static u32 number_in_object(struct kunit *test, u32 offset)
{
	return number_at(test, binder_map_address(parcel_sent(test), offset + FD_FIELD));
}

static int lowest_free_number(struct kunit *test)
{
	int number = get_unused_fd_flags(0);

	KUNIT_ASSERT_GE(test, number, 0);
	put_unused_fd(number);
	return number;
}

static void send_and_install(struct kunit *test)
{
	KUNIT_ASSERT_EQ(test, parcel_send(test, ALICE, BOB), BINDER_OK);
	KUNIT_ASSERT_EQ(test, binder_fd_reserve(parcel_sent(test)), BINDER_OK);
	binder_fd_install(parcel_sent(test));
}

static void a_file_is_held_only_where_it_is_accepted(struct kunit *test)
{
	struct rig *rig = test->priv;

	rig->parcel.refuses_fds = true;
	parcel_fd(test, rig->fds[0]);
	KUNIT_EXPECT_EQ(test, parcel_try(test), BINDER_FDS_REFUSED);
	add_array(test, 1);
	KUNIT_EXPECT_EQ(test, parcel_try(test), BINDER_FDS_REFUSED);
	add_array(test, 0);
	KUNIT_EXPECT_EQ(test, parcel_try(test), BINDER_OK);

	rig->parcel.refuses_fds = false;
	parcel_fd(test, rig->fds[1]);
	KUNIT_ASSERT_EQ(test, parcel_send(test, ALICE, BOB), BINDER_OK);
	KUNIT_EXPECT_EQ(test, rig_file_refs(test, 1), 1);
	KUNIT_EXPECT_EQ(test, atomic_read(&rig_proc(test, BOB)->fds_in_flight), 1);
}

static void the_receiver_sees_nothing_of_the_senders_number(struct kunit *test)
{
	const struct binder_fd_object expected = { { BINDER_TYPE_FD }, FLAGS, { 0 }, COOKIE };
	const struct rig *rig = test->priv;
	u32 at = parcel_fd(test, rig->fds[2]);

	KUNIT_ASSERT_EQ(test, parcel_send(test, ALICE, BOB), BINDER_OK);
	KUNIT_EXPECT_MEMEQ(test, parcel_seen(test, at, sizeof(expected)), &expected,
			   sizeof(expected));
}

static void a_file_gets_a_new_number_that_closes_on_exec_and_outlasts_its_buffer(struct kunit *test)
{
	const struct rig *rig = test->priv;
	u32 at = parcel_fd(test, rig->fds[1]), number;

	send_and_install(test);
	number = number_in_object(test, at);
	KUNIT_ASSERT_TRUE(test, rig_is_new_fd(test, number, 1));
	rcu_read_lock();
	KUNIT_EXPECT_TRUE(test, test_bit(number, files_fdtable(current->files)->close_on_exec));
	rcu_read_unlock();
	KUNIT_EXPECT_EQ(test, atomic_read(&rig_proc(test, BOB)->fds_in_flight), 0);
	rig_release_all(test);
	KUNIT_EXPECT_EQ(test, rig_file_refs(test, 1), 1);
	close_fd(number);
}

/* The list of files grows at 2, 5, 17 and 65, and fds are read 16 at a time. */
static void arrays_of_any_length_arrive_in_order(struct kunit *test)
{
	static const u32 counts[] = { 1, 2, 4, 5, 15, 16, 17, 32, 33, 65 };
	u32 row, at, number, i;

	for (row = 0; row < ARRAY_SIZE(counts); row++) {
		at = add_array(test, counts[row]);
		send_and_install(test);
		for (i = 0; i < counts[row]; i++) {
			number = number_at(test, parcel_seen_block(test, at) + i * sizeof(u32));
			KUNIT_ASSERT_TRUE_MSG(test, rig_is_new_fd(test, number, i % RIG_FILES),
					      "fd %u of %u", i, counts[row]);
			close_fd(number);
		}
	}
}

static void a_parent_is_copied_around_its_arrays(struct kunit *test)
{
	binder_uintptr_t source = rig_put_pattern(test, 28), parent;
	u32 at = parcel_block(test, source, 28, NO_PARENT, 0);
	const struct rig *rig = test->priv;

	rig_write(test, source + 4, rig->fds, 8);
	rig_write(test, source + 20, &rig->fds[2], 4);
	parcel_array(test, 2, 0, 4);
	parcel_array(test, 1, 0, 20);
	KUNIT_ASSERT_EQ(test, parcel_send(test, ALICE, BOB), BINDER_OK);
	parent = parcel_seen_block(test, at);
	KUNIT_EXPECT_TRUE(test, rig_is_copy(test, parent, source, 4) &&
			  rig_is_copy(test, parent + 12, source + 12, 8) &&
			  rig_is_copy(test, parent + 24, source + 24, 4));
	KUNIT_EXPECT_TRUE(test, rig_is_zero(test, parent + 4, 8) &&
			  rig_is_zero(test, parent + 20, 4));
	KUNIT_EXPECT_EQ(test, atomic_read(&rig_proc(test, BOB)->fds_in_flight), 3);
}

static void freeing_a_buffer_closes_its_arrays_and_holds_the_binder_file(struct kunit *test)
{
	struct binder_thread *bob = rig_thread(test, BOB);
	const struct rig *rig = test->priv;
	long refs = file_count(bob->file);
	u32 at = parcel_fd(test, rig->fds[2]), number;

	add_array(test, 2);
	send_and_install(test);
	number = number_in_object(test, at);
	binder_fd_close_arrays(parcel_sent(test), bob);
	KUNIT_EXPECT_TRUE(test, !rig_file_refs(test, 0) && !rig_file_refs(test, 1));
	KUNIT_ASSERT_TRUE(test, rig_is_new_fd(test, number, 2));
	close_fd(number);
	KUNIT_EXPECT_TRUE(test, bob->holds_file);
	KUNIT_ASSERT_EQ(test, file_count(bob->file), refs + 1);
	fput(bob->file);
}

static void a_receiver_whose_table_fills_up_gets_no_number_and_can_try_again(struct kunit *test)
{
	struct rlimit *limit = &current->signal->rlim[RLIMIT_NOFILE];
	int lowest = lowest_free_number(test);
	struct binder_txn *txn;

	add_array(test, 3);
	KUNIT_ASSERT_EQ(test, parcel_send(test, ALICE, BOB), BINDER_OK);
	txn = parcel_sent(test);
	/* Room for two: the lowest number, and one after the rig's own. */
	limit->rlim_cur = lowest + RIG_FILES + 2;
	KUNIT_ASSERT_EQ(test, binder_fd_reserve(txn), BINDER_FD_TABLE_FULL);
	KUNIT_EXPECT_EQ(test, lowest_free_number(test), lowest);

	/* A read undoes it a second time, when another thread may have taken that number. */
	limit->rlim_cur = limit->rlim_max;
	KUNIT_ASSERT_EQ(test, get_unused_fd_flags(0), lowest);
	binder_fd_unreserve(txn);
	KUNIT_ASSERT_GT(test, lowest_free_number(test), lowest);
	put_unused_fd(lowest);

	KUNIT_ASSERT_EQ(test, binder_fd_reserve(txn), BINDER_OK);
	binder_fd_unreserve(txn);
	KUNIT_EXPECT_EQ(test, lowest_free_number(test), lowest);
	KUNIT_EXPECT_EQ(test, rig_file_refs(test, 0), 1);
}

static void files_in_flight_stop_exactly_at_the_limit(struct kunit *test)
{
	const struct rig *rig = test->priv;

	add_array(test, BINDER_MAX_FDS - 1);
	KUNIT_ASSERT_EQ(test, parcel_send(test, CAROL, BOB), BINDER_OK);
	parcel_fd(test, rig->fds[0]);
	KUNIT_EXPECT_EQ(test, parcel_try(test), BINDER_OK);
	add_array(test, 2);
	KUNIT_EXPECT_EQ(test, parcel_try(test), BINDER_TOO_MANY_FDS);
}

static void a_bad_fd_anywhere_in_an_array_drops_those_before(struct kunit *test)
{
	const u32 count = 20, bad = U32_MAX;
	binder_uintptr_t fds;
	u32 i;

	for (i = 0; i < count; i++) {
		fds = put_fds(test, count);
		rig_write(test, fds + i * sizeof(bad), &bad, sizeof(bad));
		parcel_block(test, fds, count * sizeof(bad), NO_PARENT, 0);
		parcel_array(test, count, 0, 0);
		KUNIT_EXPECT_EQ_MSG(test, parcel_try(test), BINDER_BAD_FD, "fd %u", i);
	}
}

static void an_array_is_read_to_its_end_and_no_further(struct kunit *test)
{
	const struct rig *rig = test->priv;
	u32 count;

	rig_write(test, rig->hole - 68, rig_read(test, put_fds(test, 17), 68), 68);
	for (count = 17; count <= 18; count++) {
		parcel_block(test, rig->hole - 68, count * sizeof(u32), NO_PARENT, 0);
		parcel_array(test, count, 0, 0);
		KUNIT_EXPECT_EQ(test, parcel_try(test),
				count == 17 ? BINDER_OK : BINDER_BAD_ADDRESS);
	}
}

static void an_array_must_fit_its_parent_and_be_aligned(struct kunit *test)
{
	static const u64 counts[] = { 5, BIT_ULL(30) + 1, BIT_ULL(32) + 1, BIT_ULL(62) + 1 };
	binder_uintptr_t fds = put_fds(test, 8);
	u32 i;

	for (i = 0; i < ARRAY_SIZE(counts); i++) {
		parcel_block(test, fds, 16, NO_PARENT, 0);
		parcel_array(test, counts[i], 0, 0);
		KUNIT_EXPECT_EQ(test, parcel_try(test), BINDER_BAD_PARENT);
	}
	parcel_block(test, fds + 2, 16, NO_PARENT, 0);
	parcel_array(test, 1, 0, 0);
	KUNIT_EXPECT_EQ(test, parcel_try(test), BINDER_BAD_PARENT);
}

static void an_empty_array_needs_a_parent_but_no_room_in_it(struct kunit *test)
{
	static const u64 offsets[] = { 0, 3, 16, 17, BIT_ULL(32) };
	binder_uintptr_t source = rig_put_pattern(test, 32), parent;
	u32 at, i;

	for (i = 0; i < ARRAY_SIZE(offsets); i++) {
		at = parcel_block(test, source, 16, NO_PARENT, 0);
		parcel_array(test, 0, 0, offsets[i]);
		KUNIT_ASSERT_EQ(test, parcel_send(test, ALICE, BOB), BINDER_OK);
		parent = parcel_seen_block(test, at);
		KUNIT_EXPECT_TRUE(test, rig_is_copy(test, parent, source, 16));
	}
	parcel_array(test, 0, 0, 0);
	KUNIT_EXPECT_EQ(test, parcel_try(test), BINDER_BAD_PARENT);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_file_is_held_only_where_it_is_accepted),
	KUNIT_CASE(the_receiver_sees_nothing_of_the_senders_number),
	KUNIT_CASE(a_file_gets_a_new_number_that_closes_on_exec_and_outlasts_its_buffer),
	KUNIT_CASE(arrays_of_any_length_arrive_in_order),
	KUNIT_CASE(a_parent_is_copied_around_its_arrays),
	KUNIT_CASE(freeing_a_buffer_closes_its_arrays_and_holds_the_binder_file),
	KUNIT_CASE(a_receiver_whose_table_fills_up_gets_no_number_and_can_try_again),
	KUNIT_CASE(files_in_flight_stop_exactly_at_the_limit),
	KUNIT_CASE(a_bad_fd_anywhere_in_an_array_drops_those_before),
	KUNIT_CASE(an_array_is_read_to_its_end_and_no_further),
	KUNIT_CASE(an_array_must_fit_its_parent_and_be_aligned),
	KUNIT_CASE(an_empty_array_needs_a_parent_but_no_room_in_it),
	{}
};

static struct kunit_suite fds_suite = {
	.name = "binder_fds",
	.init = rig_init,
	.exit = rig_exit,
	.test_cases = cases,
};

kunit_test_suite(fds_suite);
