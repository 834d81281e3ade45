// SPDX-License-Identifier: GPL-2.0
/* The allocator, bare: ranges, the half for oneway calls, and their reserve. */
#include <kunit/test.h>
#include <linux/sizes.h>

#include "binder_alloc.h"
#include "tests/kunit/module.h"

#define SIZE	4096
#define UNIT	8
#define SLOTS	520
#define FLOODER	1

/* The rules. */
#define HALF		(SIZE / 2)
#define RESERVE		(SIZE / 8)
#define LITTLE		(SIZE / 64)
#define RESERVE_BUFFERS	512
#define LITTLE_BUFFERS	64

#define MODEL_SLOTS	64
#define MODEL_SENDERS	16

/* The model's record of a range. Its size is 0 in a slot that is free. */
struct entry {
	u32 offset;
	u32 size;
	pid_t sender;		/* 0 unless it is a oneway call */
	bool in_reserve;
};

struct fixture {
	struct binder_alloc alloc;
	struct binder_range ranges[SLOTS];

	/* The model. */
	struct entry entries[MODEL_SLOTS];
	bool taken[SIZE / UNIT];
	u32 changes;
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
	KUNIT_EXPECT_EQ(test, reserve(test, 0, HALF + 8, true), BINDER_TOO_LARGE);
	KUNIT_ASSERT_EQ(test, reserve(test, 0, HALF - 8, true), BINDER_OK);
	KUNIT_EXPECT_EQ(test, reserve(test, 1, 16, true), BINDER_NO_ONEWAY_SPACE);
	KUNIT_ASSERT_EQ(test, reserve(test, 1, 8, true), BINDER_OK);
	KUNIT_EXPECT_EQ(test, place(test, 2, HALF), HALF);
	release(test, 0);
	KUNIT_EXPECT_EQ(test, reserve(test, 0, HALF - 8, true), BINDER_OK);
}

static enum binder_reason post(struct kunit *test, unsigned int slot, u64 size, pid_t sender)
{
	struct fixture *f = test->priv;

	return binder_alloc_reserve_oneway(&f->alloc, &f->ranges[slot], size, sender, false);
}

static void senders_who_hold_little_share_a_reserve(struct kunit *test)
{
	unsigned int i;

	KUNIT_ASSERT_EQ(test, post(test, 0, HALF, FLOODER), BINDER_OK);
	KUNIT_EXPECT_EQ(test, post(test, 1, 8, FLOODER), BINDER_NO_ONEWAY_SPACE);
	KUNIT_EXPECT_EQ(test, post(test, 1, LITTLE + 8, 100), BINDER_NO_ONEWAY_SPACE);
	for (i = 1; i <= 8; i++) {
		KUNIT_ASSERT_EQ(test, post(test, i, LITTLE - 8, 100 + i), BINDER_OK);
		KUNIT_EXPECT_EQ(test, post(test, 10 + i, 16, 100 + i), BINDER_NO_ONEWAY_SPACE);
		KUNIT_ASSERT_EQ(test, post(test, 10 + i, 8, 100 + i), BINDER_OK);
	}
	KUNIT_EXPECT_EQ(test, post(test, 9, 8, 100), BINDER_NO_ONEWAY_SPACE);
	place(test, 9, 3 * SIZE / 8);

	/* What is in the reserve takes nothing from the half. */
	release(test, 0);
	KUNIT_EXPECT_EQ(test, post(test, 0, HALF, FLOODER), BINDER_OK);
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

static void a_search_finds_the_range_at_an_offset_or_the_next(struct kunit *test)
{
	struct fixture *f = test->priv;

	place(test, 0, 16);
	place(test, 1, 16);
	place(test, 2, 16);
	release(test, 1);
	KUNIT_EXPECT_PTR_EQ(test, binder_alloc_find(&f->alloc, 15), &f->ranges[0]);
	KUNIT_EXPECT_PTR_EQ(test, binder_alloc_find(&f->alloc, 16), &f->ranges[2]);
	KUNIT_EXPECT_NULL(test, binder_alloc_find(&f->alloc, 48));
	KUNIT_EXPECT_NULL(test, binder_alloc_find(&f->alloc, U32_MAX));
	KUNIT_EXPECT_TRUE(test, binder_alloc_is_free(&f->alloc, 16, 16));
	KUNIT_EXPECT_FALSE(test, binder_alloc_is_free(&f->alloc, 15, 16));
	KUNIT_EXPECT_FALSE(test, binder_alloc_is_free(&f->alloc, 16, 17));
}

static void the_reserve_limits_buffers_as_well_as_bytes(struct kunit *test)
{
	struct fixture *f = test->priv;
	const unsigned int last = SLOTS - 1;
	unsigned int i;

	binder_alloc_init(&f->alloc, SZ_1M);
	KUNIT_ASSERT_EQ(test, post(test, last, SZ_512K, FLOODER), BINDER_OK);
	for (i = 0; i < RESERVE_BUFFERS; i++) {
		pid_t sender = 100 + i / LITTLE_BUFFERS;

		KUNIT_ASSERT_EQ(test, post(test, i, 8, sender), BINDER_OK);
		if ((i + 1) % LITTLE_BUFFERS == 0)
			KUNIT_ASSERT_EQ(test, post(test, i + 1, 8, sender), BINDER_NO_ONEWAY_SPACE);
	}
	KUNIT_ASSERT_EQ(test, post(test, i, 8, 99), BINDER_NO_ONEWAY_SPACE);
	release(test, 0);
	KUNIT_EXPECT_EQ(test, post(test, i, 8, 99), BINDER_OK);
}

/* The bytes and buffers of the oneway calls from @sender, or of all calls if that is 0. */
static u32 model_sum(const struct fixture *f, pid_t sender, u32 *buffers)
{
	const struct entry *entry;
	u32 bytes = 0;

	*buffers = 0;
	for (entry = f->entries; entry < f->entries + MODEL_SLOTS; entry++) {
		if (entry->size && (!sender || entry->sender == sender)) {
			bytes += entry->size;
			++*buffers;
		}
	}
	return bytes;
}

static u32 model_oneway_bytes(const struct fixture *f, bool in_reserve)
{
	const struct entry *entry;
	u32 bytes = 0;

	for (entry = f->entries; entry < f->entries + MODEL_SLOTS; entry++) {
		if (entry->sender && entry->in_reserve == in_reserve)
			bytes += entry->size;
	}
	return bytes;
}

/* Completes @new. Its in_reserve says at first whether the half counts as full. */
static enum binder_reason model_reserve(const struct fixture *f, struct entry *new)
{
	u32 run = 0, buffers, i;

	if (new->sender && model_oneway_bytes(f, false) + new->size > HALF)
		new->in_reserve = true;
	if (new->in_reserve && (model_oneway_bytes(f, true) + new->size > RESERVE ||
				model_sum(f, new->sender, &buffers) + new->size > LITTLE))
		return BINDER_NO_ONEWAY_SPACE;
	for (i = 0; i < SIZE / UNIT; i++) {
		run = f->taken[i] ? 0 : run + UNIT;
		if (run == new->size) {
			new->offset = (i + 1) * UNIT - run;
			return BINDER_OK;
		}
	}
	return BINDER_NO_SPACE;
}

static void model_mark(struct fixture *f, const struct entry *entry, bool taken)
{
	memset(&f->taken[entry->offset / UNIT], taken, entry->size / UNIT);
	f->changes++;
}

/* Half of the calls are small, so that the reserve is used. */
static struct entry random_call(struct rnd_state *random)
{
	struct entry call = {};

	call.size = (random_below(random, random_below(random, 2) ? 8 : 60) + 1) * UNIT;
	if (random_below(random, 4)) {
		call.sender = random_below(random, MODEL_SENDERS) + 1;
		call.in_reserve = !random_below(random, 4);
	}
	return call;
}

static enum binder_reason random_reserve(struct kunit *test, struct rnd_state *random, u32 slot)
{
	struct entry new = random_call(random);
	struct fixture *f = test->priv;
	enum binder_reason why;

	if (new.sender)
		why = binder_alloc_reserve_oneway(&f->alloc, &f->ranges[slot], new.size, new.sender,
						  new.in_reserve);
	else
		why = binder_alloc_reserve(&f->alloc, &f->ranges[slot], new.size);
	KUNIT_ASSERT_EQ(test, why, model_reserve(f, &new));
	if (why)
		return why;
	KUNIT_ASSERT_EQ(test, f->ranges[slot].offset, new.offset);
	f->entries[slot] = new;
	model_mark(f, &new, true);
	return BINDER_OK;
}

static void compare_sums(struct kunit *test, pid_t sender)
{
	const struct fixture *f = test->priv;
	const struct binder_alloc *alloc = &f->alloc;
	u32 buffers, bytes = model_sum(f, 0, &buffers);

	KUNIT_ASSERT_EQ(test, alloc->used, bytes);
	KUNIT_ASSERT_EQ(test, alloc->count, buffers);
	KUNIT_ASSERT_EQ(test, alloc->changes, f->changes);
	KUNIT_ASSERT_EQ(test, alloc->oneway_used, model_oneway_bytes(f, false));
	KUNIT_ASSERT_EQ(test, alloc->reserve_used, model_oneway_bytes(f, true));

	bytes = model_sum(f, sender, &buffers);
	KUNIT_ASSERT_FALSE(test, binder_alloc_holds_more(alloc, sender, bytes, buffers));
	if (!buffers)
		return;
	KUNIT_ASSERT_TRUE(test, binder_alloc_holds_more(alloc, sender, bytes - 1, buffers));
	KUNIT_ASSERT_TRUE(test, binder_alloc_holds_more(alloc, sender, bytes, buffers - 1));
}

static void compare_search(struct kunit *test, u32 unit, u32 units)
{
	const struct fixture *f = test->priv;
	const struct binder_range *found = binder_alloc_find(&f->alloc, unit * UNIT);
	const bool *taken = memchr(&f->taken[unit], true, SIZE / UNIT - unit);
	u32 at = taken ? (taken - f->taken) * UNIT : SIZE;

	KUNIT_ASSERT_EQ(test, !found, !taken);
	if (found)
		KUNIT_ASSERT_TRUE(test, found->offset <= at && at < found->offset + found->size);
	KUNIT_ASSERT_EQ(test, binder_alloc_is_free(&f->alloc, unit * UNIT, units * UNIT),
			!taken || at >= (unit + units) * UNIT);
}

static void random_sequences_match_the_model(struct kunit *test)
{
	DECLARE_BITMAP(outcomes, BINDER_NR_REASONS) = {};
	struct fixture *f = test->priv;
	struct rnd_state random;
	u32 step, slot;

	binder_test_seed(test, &random);
	for (step = 0; step < 10000; step++) {
		slot = random_below(&random, MODEL_SLOTS);
		if (!f->entries[slot].size) {
			__set_bit(random_reserve(test, &random, slot), outcomes);
		} else if (random_below(&random, 2)) {
			release(test, slot);
			model_mark(f, &f->entries[slot], false);
			f->entries[slot].size = 0;
		}
		compare_sums(test, random_below(&random, MODEL_SENDERS) + 1);
		compare_search(test, step % (SIZE / UNIT), random_below(&random, 8) + 1);
	}
	/* Room, no room, and no room for a oneway call. */
	KUNIT_EXPECT_EQ(test, bitmap_weight(outcomes, BINDER_NR_REASONS), 3);
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_gap_is_split_from_its_start),
	KUNIT_CASE(gaps_coalesce_in_every_free_order),
	KUNIT_CASE(oneway_calls_get_half),
	KUNIT_CASE(senders_who_hold_little_share_a_reserve),
	KUNIT_CASE(exhaustion_names_what_is_lacking),
	KUNIT_CASE(an_unmapped_buffer_has_no_room),
	KUNIT_CASE(a_search_finds_the_range_at_an_offset_or_the_next),
	KUNIT_CASE(the_reserve_limits_buffers_as_well_as_bytes),
	KUNIT_CASE(random_sequences_match_the_model),
	{}
};

static struct kunit_suite alloc_suite = {
	.name = "binder_alloc",
	.init = init,
	.test_cases = cases,
};

kunit_test_suite(alloc_suite);
