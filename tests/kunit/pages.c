// SPDX-License-Identifier: GPL-2.0
/* The pages behind a mapping: shared between buffers, kept, reclaimed and refilled. */
#include <linux/pagemap.h>

#include "driver/base/account.h"
#include "driver/proc/map.h"
#include "driver/proc/pages.h"
#include "driver/proc/proc.h"
#include "tests/kunit/module.h"
#include "tests/kunit/rig.h"

#define SLOTS 12

static unsigned long offered(void)
{
	struct shrinker *shrinker = binder_pages_shrinker();
	struct shrink_control control = { .gfp_mask = GFP_KERNEL };

	return shrinker->count_objects(shrinker, &control);
}

/* Returns how many of the @count pages that the shrinker tries for are freed. */
static unsigned long reclaim(unsigned long count)
{
	struct shrinker *shrinker = binder_pages_shrinker();
	struct shrink_control control = { .gfp_mask = GFP_KERNEL, .nr_to_scan = count };

	return shrinker->scan_objects(shrinker, &control);
}

/* A bit for each page that @proc has. */
static u64 pages_of(struct kunit *test, const struct binder_proc *proc)
{
	u64 bits = 0;
	u32 index;

	for (index = 0; index < RIG_PAGES; index++) {
		if (binder_page_at(&proc->map, index))
			bits |= BIT_ULL(index);
	}
	KUNIT_EXPECT_EQ(test, atomic_read(&proc->map.nr_present), hweight64(bits));
	return bits;
}

static u64 present(struct kunit *test, enum party party)
{
	return pages_of(test, rig_proc(test, party));
}

static void use_and_free(struct kunit *test, enum party party, u32 pages)
{
	rig_release(test, rig_buffer(test, party, pages * PAGE_SIZE));
}

static int init(struct kunit *test)
{
	const struct rig *rig;
	struct binder_proc *other;
	u64 key = 0;

	other = binder_proc_next(&key, INT_MAX);
	if (other) {
		binder_proc_put(other);
		kunit_skip(test, "a process has the driver open, and so shares the shrinker");
	}
	KUNIT_ASSERT_EQ(test, offered(), 0);
	rig_init(test);
	rig = test->priv;
	if (rig->room < 4 * RIG_SIZE)
		kunit_skip(test, "allowance_kb is too low for pages to be kept");
	return 0;
}

static void a_freed_page_is_kept_for_the_next_buffer(struct kunit *test)
{
	struct binder_txn *txn = rig_buffer(test, BOB, 3 * PAGE_SIZE);

	KUNIT_ASSERT_EQ(test, binder_map_write(txn, 2 * PAGE_SIZE, "kept", 4), BINDER_OK);
	KUNIT_EXPECT_EQ(test, offered(), 0);
	rig_release(test, txn);
	KUNIT_EXPECT_EQ(test, offered(), 3);
	use_and_free(test, BOB, 4);
	KUNIT_EXPECT_EQ(test, offered(), 4);
	KUNIT_EXPECT_MEMEQ(test, rig_read(test, rig_page(test, BOB, 2), 4), "kept", 4);
}

static void a_shared_page_stays_until_its_last_buffer_goes(struct kunit *test)
{
	struct binder_txn *first = rig_buffer(test, BOB, PAGE_SIZE + 8);
	struct binder_txn *second = rig_buffer(test, BOB, PAGE_SIZE - 16);
	struct binder_txn *third = rig_buffer(test, BOB, PAGE_SIZE + 8);

	KUNIT_ASSERT_EQ(test, binder_map_write(third, 0, "last", 4), BINDER_OK);
	rig_release(test, first);
	KUNIT_EXPECT_EQ(test, reclaim(RIG_PAGES), 1);
	KUNIT_EXPECT_EQ(test, present(test, BOB), 0b110);
	rig_release(test, second);
	KUNIT_EXPECT_EQ(test, reclaim(RIG_PAGES), 0);
	KUNIT_EXPECT_MEMEQ(test, rig_read(test, binder_map_address(third, 0), 4), "last", 4);
	rig_release(test, third);
	KUNIT_EXPECT_EQ(test, reclaim(RIG_PAGES), 2);
	KUNIT_EXPECT_EQ(test, present(test, BOB), 0);
}

static void reclaim_unmaps_the_highest_page_and_gives_it_back(struct kunit *test)
{
	const struct rig *rig = test->priv;
	struct page *page;
	long room;

	use_and_free(test, BOB, 3);
	rig_read(test, rig_page(test, BOB, 0), 3 * PAGE_SIZE);
	room = binder_account_room(rig->account);
	page = binder_page_at(&rig_proc(test, BOB)->map, 2);
	get_page(page);

	KUNIT_EXPECT_EQ(test, reclaim(1), 1);
	KUNIT_EXPECT_EQ(test, present(test, BOB), 0b011);
	KUNIT_EXPECT_EQ(test, offered(), 2);
	KUNIT_EXPECT_FALSE(test, rig_is_readable(rig_page(test, BOB, 2)));
	KUNIT_EXPECT_EQ(test, binder_account_room(rig->account), room + PAGE_SIZE);
	KUNIT_EXPECT_EQ(test, page_count(page), 1);
	put_page(page);
}

static void a_refilled_page_is_blank_and_shows_what_is_sent_next(struct kunit *test)
{
	struct binder_txn *txn = rig_buffer(test, BOB, 2 * PAGE_SIZE);
	binder_uintptr_t address = binder_map_address(txn, PAGE_SIZE);

	KUNIT_ASSERT_EQ(test, binder_map_write(txn, PAGE_SIZE, "old", 3), BINDER_OK);
	KUNIT_EXPECT_MEMEQ(test, rig_read(test, address, 3), "old", 3);
	rig_release(test, txn);
	KUNIT_EXPECT_EQ(test, reclaim(1), 1);

	txn = rig_buffer(test, BOB, 2 * PAGE_SIZE);
	KUNIT_EXPECT_TRUE(test, rig_is_zero(test, address, PAGE_SIZE));
	KUNIT_ASSERT_EQ(test, binder_map_write(txn, PAGE_SIZE, "new", 3), BINDER_OK);
	KUNIT_EXPECT_MEMEQ(test, rig_read(test, address, 3), "new", 3);
}

static void the_offer_of_a_page_in_use_is_withdrawn_until_it_is_freed(struct kunit *test)
{
	struct binder_txn *txn;

	use_and_free(test, BOB, 2);
	txn = rig_buffer(test, BOB, 2 * PAGE_SIZE);
	KUNIT_EXPECT_EQ(test, offered(), 2);
	KUNIT_EXPECT_EQ(test, reclaim(2), 0);
	KUNIT_EXPECT_EQ(test, offered(), 0);
	KUNIT_EXPECT_EQ(test, present(test, BOB), 0b11);
	rig_release(test, txn);
	KUNIT_EXPECT_EQ(test, reclaim(2), 2);
}

static void procs_take_turns_to_lose_pages(struct kunit *test)
{
	use_and_free(test, BOB, 4);
	use_and_free(test, CAROL, 2);
	KUNIT_EXPECT_EQ(test, reclaim(2), 2);
	KUNIT_EXPECT_EQ(test, present(test, BOB), 0b0111);
	KUNIT_EXPECT_EQ(test, present(test, CAROL), 0b01);
	KUNIT_EXPECT_EQ(test, reclaim(4), 4);
	KUNIT_EXPECT_EQ(test, offered(), 0);
}

static void reclaim_waits_for_no_lock(struct kunit *test)
{
	struct binder_map *map = &rig_proc(test, BOB)->map;

	use_and_free(test, BOB, 1);
	mutex_lock(&map->lock);
	KUNIT_EXPECT_EQ(test, reclaim(1), 0);
	mutex_unlock(&map->lock);
	lock_page(map->pages[0]);
	KUNIT_ASSERT_EQ(test, reclaim(1), 0);
	unlock_page(map->pages[0]);
	KUNIT_EXPECT_EQ(test, reclaim(1), 1);
}

static void of_two_senders_who_add_a_page_the_first_wins(struct kunit *test)
{
	const struct binder_txn *txn = rig_buffer(test, BOB, 8);

	KUNIT_ASSERT_EQ(test, binder_map_write(txn, 0, "first", 5), BINDER_OK);
	KUNIT_EXPECT_TRUE(test, binder_pages_add(txn->to, 0));
	KUNIT_EXPECT_EQ(test, present(test, BOB), 0b1);
	KUNIT_EXPECT_MEMEQ(test, rig_read(test, rig_page(test, BOB, 0), 5), "first", 5);
}

static void on_a_low_allowance_pages_go_with_their_buffer_except_the_first(struct kunit *test)
{
	const struct rig *rig = test->priv;
	struct binder_txn *large, *small;

	binder_account_add(rig->account, rig->room / 2);
	use_and_free(test, CAROL, 1);
	large = rig_buffer(test, BOB, 2 * PAGE_SIZE + 8);
	small = rig_buffer(test, BOB, 8);
	binder_account_add(rig->account, -(rig->room / 2));

	KUNIT_EXPECT_EQ(test, present(test, CAROL), 0b1);
	rig_release(test, large);
	KUNIT_EXPECT_EQ(test, present(test, BOB), 0b100);
	rig_release(test, small);
	KUNIT_EXPECT_EQ(test, present(test, BOB), 0);
	KUNIT_EXPECT_EQ(test, offered(), 1);
}

static void a_dead_proc_keeps_only_the_pages_that_a_sender_is_filling(struct kunit *test)
{
	struct binder_txn *freed = rig_buffer(test, BOB, 2 * PAGE_SIZE);
	struct binder_txn *first = rig_buffer(test, BOB, PAGE_SIZE + 8);
	struct binder_txn *second = rig_buffer(test, BOB, PAGE_SIZE);
	const struct binder_proc *bob = rig_proc(test, BOB);

	use_and_free(test, BOB, 3);
	rig_release(test, freed);
	rig_close(test, BOB);
	KUNIT_EXPECT_EQ(test, pages_of(test, bob), 0b11100);
	KUNIT_EXPECT_EQ(test, binder_map_write(second, PAGE_SIZE - 4, "late", 4), BINDER_OK);
	rig_release(test, first);
	KUNIT_EXPECT_EQ(test, pages_of(test, bob), 0b11000);
	rig_release(test, second);
	KUNIT_EXPECT_EQ(test, offered(), 0);
}

/* The masks have a bit for each page. */
struct model {
	struct binder_txn *txns[SLOTS];
	binder_uintptr_t sources[SLOTS];
	u64 present;
	u64 offered;
};

static u64 pages_under(const struct binder_txn *txn)
{
	if (!txn)
		return 0;
	return GENMASK_ULL((txn->range.offset + txn->range.size - 1) / PAGE_SIZE,
			   txn->range.offset / PAGE_SIZE);
}

static void step_send(struct kunit *test, struct model *model, u32 slot, u32 size,
		      binder_uintptr_t source)
{
	struct binder_txn *txn = rig_buffer(test, BOB, size);

	KUNIT_ASSERT_EQ(test, binder_map_copy_user(txn, 0, source, size), BINDER_OK);
	model->txns[slot] = txn;
	model->sources[slot] = source;
	model->present |= pages_under(txn);
}

static void step_free(struct kunit *test, struct model *model, u32 slot)
{
	struct binder_txn *txn = model->txns[slot];

	KUNIT_ASSERT_TRUE(test, rig_is_copy(test, binder_map_address(txn, 0), model->sources[slot],
					    txn->size));
	model->offered |= pages_under(txn);
	model->txns[slot] = NULL;
	rig_release(test, txn);
}

static void step_reclaim(struct kunit *test, struct model *model)
{
	u32 index = fls64(model->offered) - 1, slot;
	bool used = false;

	for (slot = 0; slot < SLOTS; slot++)
		used = used || (pages_under(model->txns[slot]) & BIT_ULL(index));
	model->offered &= ~BIT_ULL(index);
	if (!used)
		model->present &= ~BIT_ULL(index);
	KUNIT_ASSERT_EQ(test, reclaim(1), used ? 0 : 1);
	KUNIT_ASSERT_EQ(test, rig_is_readable(rig_page(test, BOB, index)), used);
}

static void random_sends_frees_and_reclaims_match_the_model(struct kunit *test)
{
	binder_uintptr_t source = rig_put_pattern(test, 3 * PAGE_SIZE);
	struct rnd_state random;
	struct model model = {};
	u32 step;

	binder_test_seed(test, &random);
	for (step = 0; step < 1000; step++) {
		u32 slot = random_below(&random, SLOTS);
		u32 unit = random_below(&random, 2) ? 8 : PAGE_SIZE / 4;

		if (model.offered && random_below(&random, 5) < 2)
			step_reclaim(test, &model);
		else if (model.txns[slot])
			step_free(test, &model, slot);
		else
			step_send(test, &model, slot, (random_below(&random, 8) + 1) * unit,
				  source + step);
		KUNIT_ASSERT_EQ(test, present(test, BOB), model.present);
		KUNIT_ASSERT_EQ(test, offered(), hweight64(model.offered));
	}
}

static struct kunit_case cases[] = {
	KUNIT_CASE(a_freed_page_is_kept_for_the_next_buffer),
	KUNIT_CASE(a_shared_page_stays_until_its_last_buffer_goes),
	KUNIT_CASE(reclaim_unmaps_the_highest_page_and_gives_it_back),
	KUNIT_CASE(a_refilled_page_is_blank_and_shows_what_is_sent_next),
	KUNIT_CASE(the_offer_of_a_page_in_use_is_withdrawn_until_it_is_freed),
	KUNIT_CASE(procs_take_turns_to_lose_pages),
	KUNIT_CASE(reclaim_waits_for_no_lock),
	KUNIT_CASE(of_two_senders_who_add_a_page_the_first_wins),
	KUNIT_CASE(on_a_low_allowance_pages_go_with_their_buffer_except_the_first),
	KUNIT_CASE(a_dead_proc_keeps_only_the_pages_that_a_sender_is_filling),
	KUNIT_CASE(random_sends_frees_and_reclaims_match_the_model),
	{}
};

static struct kunit_suite pages_suite = {
	.name = "binder_pages",
	.init = init,
	.exit = rig_exit,
	.test_cases = cases,
};

kunit_test_suite(pages_suite);
