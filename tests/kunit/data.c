// SPDX-License-Identifier: GPL-2.0
/* A payload's data and offsets: what is copied, and what is malformed. */
#include "driver/proc/map.h"
#include "tests/kunit/rig.h"

static void plain_data_is_copied_to_its_last_byte_and_no_further(struct kunit *test)
{
	const u32 size = 2 * PAGE_SIZE + 3;
	binder_uintptr_t source = rig_put_pattern(test, size + 8), copy;
	const struct binder_request request = {
		.sg.transaction_data = { .data_size = size, .data.ptr.buffer = source },
	};

	rig_buffer(test, BOB, 24);
	KUNIT_ASSERT_EQ(test, parcel_send_request(test, ALICE, BOB, &request), BINDER_OK);
	copy = binder_map_address(parcel_sent(test), 0);
	KUNIT_EXPECT_EQ(test, copy, rig_page(test, BOB, 0) + 24);
	KUNIT_EXPECT_TRUE(test, rig_is_copy(test, copy, source, size));
	KUNIT_EXPECT_TRUE(test, rig_is_zero(test, copy + size, 8));
}

static void the_offsets_follow_the_data_at_a_multiple_of_8(struct kunit *test)
{
	static const binder_size_t offsets[] = { 4, 32 };
	struct rig *rig = test->priv;

	parcel_flat(test, BINDER_TYPE_BINDER, PTR, COOKIE);
	parcel_fd(test, rig->fds[0]);
	memcpy(rig->parcel.data + 56, "end", 3);
	rig->parcel.size += 3;
	KUNIT_ASSERT_EQ(test, parcel_send(test, ALICE, BOB), BINDER_OK);
	KUNIT_EXPECT_MEMEQ(test, parcel_seen(test, 28, 4), &(u32){ FILLER }, 4);
	KUNIT_EXPECT_MEMEQ(test, parcel_seen(test, 56, 8), "end\0\0\0\0", 8);
	KUNIT_EXPECT_MEMEQ(test, parcel_seen(test, 64, 16), offsets, 16);
}

static void sizes_that_are_no_multiple_of_8_are_refused(struct kunit *test)
{
	struct binder_request request;

	parcel_flat(test, BINDER_TYPE_BINDER, PTR, COOKIE);
	request = parcel_finish(test);
	request.sg.buffers_size = 4;
	KUNIT_EXPECT_EQ(test, parcel_try_request(test, &request), BINDER_BAD_SIZE);
	request.sg.buffers_size = 0;
	request.sg.transaction_data.offsets_size = 12;
	KUNIT_EXPECT_EQ(test, parcel_try_request(test, &request), BINDER_BAD_SIZE);
}

/* With no filler, so that the data holds as many objects as it possibly can. */
static void objects_may_touch_and_one_offset_more_is_refused(struct kunit *test)
{
	struct flat_binder_object object = { { BINDER_TYPE_BINDER }, 0, { PTR }, COOKIE };
	struct rig *rig = test->priv;
	struct parcel *parcel = &rig->parcel;
	u32 count, extra, i;

	for (i = 0; i < PARCEL_OBJECTS; i++) {
		parcel->offsets[i] = i * sizeof(object);
		memcpy(parcel->data + i * sizeof(object), &object, sizeof(object));
	}
	for (count = 0; count <= 33; count++) {
		for (extra = !count; extra <= 1; extra++) {
			parcel->size = count * sizeof(object);
			parcel->count = count + extra;
			KUNIT_ASSERT_EQ_MSG(test, parcel_try(test),
					    extra ? BINDER_BAD_OFFSET : BINDER_OK, "%u", count);
		}
	}
}

/* The records of the first object and of the first file are part of the transaction itself. */
static void up_to_three_objects_go_together_in_any_order(struct kunit *test)
{
	const struct rig *rig = test->priv;
	u32 order, digits;

	for (order = 1; order < 4 * 4 * 4; order++) {
		for (digits = order; digits; digits /= 4) {
			if (digits % 4 == 1)
				parcel_flat(test, BINDER_TYPE_BINDER, PTR + digits, COOKIE);
			else if (digits % 4 == 2)
				parcel_fd(test, rig->fds[digits % RIG_FILES]);
			else if (digits % 4 == 3)
				parcel_block(test, rig->user, 8, NO_PARENT, 0);
		}
		KUNIT_ASSERT_EQ_MSG(test, parcel_try(test), BINDER_OK, "order %u", order);
	}
}

static void each_malformed_offset_is_refused(struct kunit *test)
{
	/* The objects are at 4 and at 32, and the data ends at 56. */
	static const binder_size_t second[] = {
		0, 4, 8, 24, 29, 30, 33, 36, 56, 60, SZ_1M, BIT_ULL(32) + 32, U64_MAX - 3,
	};
	struct rig *rig = test->priv;
	u32 i;

	for (i = 0; i < ARRAY_SIZE(second); i++) {
		parcel_flat(test, BINDER_TYPE_BINDER, PTR, COOKIE);
		parcel_flat(test, BINDER_TYPE_BINDER, PTR + 1, COOKIE);
		rig->parcel.offsets[1] = second[i];
		KUNIT_EXPECT_EQ_MSG(test, parcel_try(test), BINDER_BAD_OFFSET, "%llu", second[i]);
	}
}

static void an_object_of_any_type_must_end_within_the_data(struct kunit *test)
{
	struct rig *rig = test->priv;

	parcel_fd(test, rig->fds[0]);
	rig->parcel.size--;
	KUNIT_EXPECT_EQ(test, parcel_try(test), BINDER_BAD_OFFSET);
	parcel_block(test, rig->user, 8, NO_PARENT, 0);
	rig->parcel.size--;
	KUNIT_EXPECT_EQ(test, parcel_try(test), BINDER_BAD_OFFSET);
	parcel_block(test, rig->user, 8, NO_PARENT, 0);
	parcel_array(test, 0, 0, 0);
	rig->parcel.size--;
	KUNIT_EXPECT_EQ(test, parcel_try(test), BINDER_BAD_OFFSET);
}

static void an_unknown_type_is_refused(struct kunit *test)
{
	static const u32 types[] = { 0, BINDER_TYPE_BINDER ^ 1, BINDER_TYPE_FD ^ BIT(31), U32_MAX };
	u32 i;

	for (i = 0; i < ARRAY_SIZE(types); i++) {
		parcel_flat(test, types[i], PTR, COOKIE);
		KUNIT_EXPECT_EQ(test, parcel_try(test), BINDER_BAD_OBJECT);
	}
}

/* Moves the @size bytes at *@address up to the hole and into it, four bytes at a time. */
static void cut_short(struct kunit *test, struct binder_request *request,
		      binder_uintptr_t *address, u32 size)
{
	const struct rig *rig = test->priv;
	binder_uintptr_t source = *address;
	u32 readable;

	for (readable = 0; readable <= size; readable += 4) {
		*address = rig->hole - readable;
		rig_write(test, *address, rig_read(test, source, readable), readable);
		KUNIT_EXPECT_EQ_MSG(test, parcel_try_request(test, request),
				    readable < size ? BINDER_BAD_ADDRESS : BINDER_OK,
				    "%u of %u bytes", readable, size);
	}
	*address = source;
}

static void memory_that_ends_at_any_point_is_refused(struct kunit *test)
{
	struct binder_transaction_data *tr;
	struct binder_request request;
	struct rig *rig = test->priv;

	parcel_flat(test, BINDER_TYPE_BINDER, PTR, COOKIE);
	parcel_block(test, rig->user, 8, NO_PARENT, 0);
	parcel_fd(test, rig->fds[0]);
	rig->parcel.size += 8;
	request = parcel_finish(test);
	tr = &request.sg.transaction_data;
	cut_short(test, &request, &tr->data.ptr.buffer, tr->data_size);
	cut_short(test, &request, &tr->data.ptr.offsets, tr->offsets_size);
	tr->offsets_size = 0;
	cut_short(test, &request, &tr->data.ptr.buffer, tr->data_size);
}

static void a_refused_payload_shows_no_pointer(struct kunit *test)
{
	const u64 pointer = PTR;
	const u8 *seen;
	u32 size, i;

	parcel_flat(test, BINDER_TYPE_BINDER, PTR, COOKIE);
	parcel_flat(test, BINDER_TYPE_BINDER, PTR, COOKIE + 1);
	parcel_flat(test, BINDER_TYPE_BINDER, PTR, COOKIE);
	KUNIT_ASSERT_EQ(test, parcel_send(test, ALICE, BOB), BINDER_BAD_COOKIE);
	size = parcel_sent(test)->size;
	seen = parcel_seen(test, 0, size);
	for (i = 0; i + sizeof(pointer) <= size; i++)
		KUNIT_EXPECT_MEMNEQ(test, seen + i, &pointer, sizeof(pointer));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(plain_data_is_copied_to_its_last_byte_and_no_further),
	KUNIT_CASE(the_offsets_follow_the_data_at_a_multiple_of_8),
	KUNIT_CASE(sizes_that_are_no_multiple_of_8_are_refused),
	KUNIT_CASE(objects_may_touch_and_one_offset_more_is_refused),
	KUNIT_CASE(up_to_three_objects_go_together_in_any_order),
	KUNIT_CASE(each_malformed_offset_is_refused),
	KUNIT_CASE(an_object_of_any_type_must_end_within_the_data),
	KUNIT_CASE(an_unknown_type_is_refused),
	KUNIT_CASE(memory_that_ends_at_any_point_is_refused),
	KUNIT_CASE(a_refused_payload_shows_no_pointer),
	{}
};

static struct kunit_suite data_suite = {
	.name = "binder_data",
	.init = rig_init,
	.exit = rig_exit,
	.test_cases = cases,
};

kunit_test_suite(data_suite);
