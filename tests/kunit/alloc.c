// SPDX-License-Identifier: GPL-2.0
/* The allocator, bare. */
#include <kunit/test.h>

#include "binder_alloc.h"
#include "tests/kunit/module.h"

#define SIZE	4096
#define UNIT	8
#define SLOTS	64
#define FLOODER	1

struct fixture {
	struct binder_alloc alloc;
	struct binder_range ranges[SLOTS];
	bool taken[SIZE / UNIT];	/* the model */
	u32 oneway_used;
};

static int init(struct kunit *test)
{
	struct fixture *f = kunit_kzalloc(test, sizeof(*f), GFP_KERNEL);

	if (!f)
		return -ENOMEM;
	binder_alloc_init(&f->alloc, SIZE);
	test->priv = f;
	return 0;
}

static enum binder_reason reserve(struct kunit *test, unsigned int slot, u64 size, bool oneway)
{
	struct fixture *f = test->priv;

	if (oneway)
		return binder_alloc_reserve_oneway(&f->alloc, &f->ranges[slot], size, FLOODER,
						   false);
	return binder_alloc_reserve(&f->alloc, &f->ranges[slot], size);
}

static u32 place(struct kunit *test, unsigned int slot, u64 size)
{
	struct fixture *f = test->priv;

	KUNIT_ASSERT_EQ(test, reserve(test, slot, size, false), BINDER_OK);
	return f->ranges[slot].offset;
}

static void release(struct kunit *test, unsigned int slot)
{
	struct fixture *f = test->priv;

	binder_alloc_free(&f->alloc, &f->ranges[slot]);
	f->ranges[slot].size = 0;
}

static void a_gap_is_split_from_its_start(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, place(test, 0, 1000), 0);
	KUNIT_EXPECT_EQ(test, place(test, 1, 8), 1000);
	release(test, 0);
	KUNIT_EXPECT_EQ(test, place(test, 2, 400), 0);
	KUNIT_EXPECT_EQ(test, place(test, 3, 608), 1008);
	KUNIT_EXPECT_EQ(test, place(test, 4, 600), 400);
}

/* The length of the longest run of set bits. */
static unsigned int longest_run(unsigned int bits)
{
	unsigned int run;

	for (run = 0; bits; run++)
		bits &= bits << 1;
	return run;
}

static void gaps_coalesce_in_every_free_order(struct kunit *test)
{
	const unsigned int count = 6, orders = 720, size = SIZE / 8;
	struct fixture *f = test->priv;
	unsigned int order, i;

	for (order = 0; order < orders; order++) {
		unsigned int left[] = { 0, 1, 2, 3, 4, 5 }, digits = order, freed = 0;

		binder_alloc_init(&f->alloc, count * size);
		for (i = 0; i < count; i++)
			place(test, i, size);
		for (i = count; i; digits /= i, i--) {
			u32 largest;

			swap(left[digits % i], left[i - 1]);
			release(test, left[i - 1]);
			freed |= BIT(left[i - 1]);
			largest = longest_run(freed) * size;
			KUNIT_ASSERT_NE(test, reserve(test, count, largest + 8, false), BINDER_OK);
			place(test, count, largest);
			release(test, count);
		}
		KUNIT_ASSERT_EQ(test, f->alloc.used, 0);
	}
}

static void oneway_calls_get_half(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, reserve(test, 0, SIZE / 2 + 8, true), BINDER_TOO_LARGE);
	KUNIT_ASSERT_EQ(test, reserve(test, 0, SIZE / 2 - 8, true), BINDER_OK);
	KUNIT_EXPECT_EQ(test, reserve(test, 1, 16, true), BINDER_NO_ONEWAY_SPACE);
	KUNIT_ASSERT_EQ(test, reserve(test, 1, 8, true), BINDER_OK);
	KUNIT_EXPECT_EQ(test, place(test, 2, SIZE / 2), SIZE / 2);
	release(test, 0);
	KUNIT_EXPECT_EQ(test, reserve(test, 0, SIZE / 2 - 8, true), BINDER_OK);
}

static enum binder_reason post(struct kunit *test, unsigned int slot, u64 size, pid_t sender)
{
	struct fixture *f = test->priv;

	return binder_alloc_reserve_oneway(&f->alloc, &f->ranges[slot], size, sender, false);
}

static void senders_who_hold_little_share_a_reserve(struct kunit *test)
{
	const u32 little = SIZE / 64;
	unsigned int i;

	KUNIT_ASSERT_EQ(test, post(test, 0, SIZE / 2, FLOODER), BINDER_OK);
	KUNIT_EXPECT_EQ(test, post(test, 1, 8, FLOODER), BINDER_NO_ONEWAY_SPACE);
	KUNIT_EXPECT_EQ(test, post(test, 1, little + 8, 100), BINDER_NO_ONEWAY_SPACE);
	for (i = 1; i <= 8; i++) {
		KUNIT_ASSERT_EQ(test, post(test, i, little - 8, 100 + i), BINDER_OK);
		KUNIT_EXPECT_EQ(test, post(test, 10 + i, 16, 100 + i), BINDER_NO_ONEWAY_SPACE);
		KUNIT_ASSERT_EQ(test, post(test, 10 + i, 8, 100 + i), BINDER_OK);
	}
	KUNIT_EXPECT_EQ(test, post(test, 9, 8, 100), BINDER_NO_ONEWAY_SPACE);
	place(test, 9, 3 * SIZE / 8);

	/* What is in the reserve takes nothing from the half. */
	release(test, 0);
	KUNIT_EXPECT_EQ(test, post(test, 0, SIZE / 2, FLOODER), BINDER_OK);
}

static void exhaustion_names_what_is_lacking(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, reserve(test, 0, SIZE + 8, false), BINDER_TOO_LARGE);
	KUNIT_EXPECT_EQ(test, reserve(test, 0, BIT_ULL(32) + 8, false), BINDER_TOO_LARGE);
	place(test, 0, SIZE);
	KUNIT_EXPECT_EQ(test, reserve(test, 1, 8, false), BINDER_NO_SPACE);
	KUNIT_EXPECT_EQ(test, reserve(test, 1, 8, true), BINDER_NO_SPACE);
	release(test, 0);
	KUNIT_EXPECT_EQ(test, place(test, 1, SIZE), 0);
}

static void an_unmapped_buffer_has_no_room(struct kunit *test)
{
	struct fixture *f = test->priv;

	binder_alloc_init(&f->alloc, 0);
	KUNIT_EXPECT_EQ(test, reserve(test, 0, 8, false), BINDER_TOO_LARGE);
	KUNIT_EXPECT_NULL(test, binder_alloc_find(&f->alloc, 0));
}

static enum binder_reason model_reserve(const struct fixture *f, u32 size, bool oneway, u32 *offset)
{
	u32 run = 0, i;

	if (oneway && f->oneway_used + size > SIZE / 2)
		return BINDER_NO_ONEWAY_SPACE;
	for (i = 0; i < SIZE / UNIT; i++) {
		run = f->taken[i] ? 0 : run + UNIT;
		if (run == size) {
			*offset = (i + 1) * UNIT - size;
			return BINDER_OK;
		}
	}
	return BINDER_NO_SPACE;
}

static void model_mark(struct fixture *f, const struct binder_range *range, bool taken)
{
	memset(&f->taken[range->offset / UNIT], taken, range->size / UNIT);
	if (range->oneway)
		f->oneway_used += taken ? range->size : -range->size;
}

static void random_step(struct kunit *test, struct rnd_state *random)
{
	u32 dice = prandom_u32_state(random), size = ((dice >> 8) % 40 + 1) * UNIT, offset = 0;
	struct fixture *f = test->priv;
	unsigned int slot = dice % SLOTS;
	bool oneway = dice >> 30;
	enum binder_reason why;

	if (f->ranges[slot].size) {
		model_mark(f, &f->ranges[slot], false);
		release(test, slot);
		return;
	}
	why = model_reserve(f, size, oneway, &offset);
	KUNIT_ASSERT_EQ(test, reserve(test, slot, size, oneway), why);
	if (why)
		return;
	KUNIT_ASSERT_EQ(test, f->ranges[slot].offset, offset);
	model_mark(f, &f->ranges[slot], true);
}

static void random_sequences_match_the_model(struct kunit *test)
{
	struct fixture *f = test->priv;
	struct rnd_state random;
	unsigned int step;

	binder_test_seed(test, &random);
	for (step = 0; step < 20000; step++) {
		u32 unit = prandom_u32_state(&random) % (SIZE / UNIT);

		random_step(test, &random);
		KUNIT_ASSERT_EQ(test, f->alloc.oneway_used, f->oneway_used);
		KUNIT_ASSERT_EQ(test, binder_alloc_is_free(&f->alloc, unit * UNIT, UNIT),
				!f->taken[unit]);
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_gap_is_split_from_its_start),
	KUNIT_CASE(gaps_coalesce_in_every_free_order),
	KUNIT_CASE(oneway_calls_get_half),
	KUNIT_CASE(senders_who_hold_little_share_a_reserve),
	KUNIT_CASE(exhaustion_names_what_is_lacking),
	KUNIT_CASE(an_unmapped_buffer_has_no_room),
	KUNIT_CASE(random_sequences_match_the_model),
	{}
};

static struct kunit_suite alloc_suite = {
	.name = "binder_alloc",
	.init = init,
	.test_cases = cases,
};

kunit_test_suite(alloc_suite);
