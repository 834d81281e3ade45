// SPDX-License-Identifier: GPL-2.0
/* The handle table, bare. */
#include <kunit/test.h>
#include <linux/mman.h>

#include "binder_internal.h"
#include "driver/base/account.h"
#include "driver/object/handles.h"

static struct binder_ref ref;
static struct binder_payer payer;

static int init(struct kunit *test)
{
	/* The table is charged to this mm's cgroup if the allowance is 0. */
	if (!kunit_vm_mmap(test, NULL, 0, PAGE_SIZE, PROT_READ, MAP_ANONYMOUS | MAP_PRIVATE, 0))
		return -ENOMEM;
	payer = (struct binder_payer) { binder_account_of_current(), current->mm };
	test->priv = kunit_kzalloc(test, sizeof(struct binder_handles), GFP_KERNEL);
	return payer.account && test->priv ? 0 : -ENOMEM;
}

static void finish(struct kunit *test)
{
	if (test->priv)
		binder_handles_free(test->priv, &payer);
	binder_account_put(payer.account);
	payer.account = NULL;
}

static u32 add(struct kunit *test, bool may_be_zero)
{
	struct binder_handles *table = test->priv, larger;
	u32 handle;

	if (binder_handles_add(table, &ref, may_be_zero, &handle))
		return handle;
	KUNIT_ASSERT_TRUE(test, binder_handles_alloc(&larger, table->size, &payer));
	binder_handles_move(table, &larger);
	binder_handles_free(&larger, &payer);
	KUNIT_ASSERT_TRUE(test, binder_handles_add(table, &ref, may_be_zero, &handle));
	return handle;
}

static void handle_0_goes_only_to_those_who_may_have_it(struct kunit *test)
{
	KUNIT_EXPECT_EQ(test, add(test, false), 1);
	KUNIT_EXPECT_EQ(test, add(test, true), 0);
	KUNIT_EXPECT_EQ(test, add(test, true), 2);
	binder_handles_remove(test->priv, 0);
	KUNIT_EXPECT_EQ(test, add(test, false), 3);
	KUNIT_EXPECT_EQ(test, add(test, true), 0);
}

static void the_lowest_hole_is_filled_first_at_every_size(struct kunit *test)
{
	u32 top;

	for (top = 1; top <= 10000; top++) {
		u32 low = top / 3 + 1;

		KUNIT_ASSERT_EQ(test, add(test, false), top);
		if (low == top)
			continue;
		binder_handles_remove(test->priv, top);
		binder_handles_remove(test->priv, low);
		KUNIT_ASSERT_EQ(test, add(test, false), low);
		KUNIT_ASSERT_EQ(test, add(test, false), top);
	}
}

static void a_walk_finds_each_handle_and_no_other(struct kunit *test)
{
	u32 handle = 0, i;

	KUNIT_EXPECT_NULL(test, binder_handles_next(test->priv, &handle));
	for (i = 1; i <= 300; i++)
		add(test, false);
	for (i = 1; i <= 300; i++) {
		if (i % 100)
			binder_handles_remove(test->priv, i);
	}
	for (i = 1, handle = 0; binder_handles_next(test->priv, &handle); i++, handle++)
		KUNIT_ASSERT_EQ(test, handle, 100 * i);
	KUNIT_EXPECT_EQ(test, i, 4);
	KUNIT_EXPECT_NULL(test, binder_handles_get(test->priv, U32_MAX));
}

static struct kunit_case cases[] = {
	KUNIT_CASE(handle_0_goes_only_to_those_who_may_have_it),
	KUNIT_CASE(the_lowest_hole_is_filled_first_at_every_size),
	KUNIT_CASE(a_walk_finds_each_handle_and_no_other),
	{}
};

static struct kunit_suite handles_suite = {
	.name = "binder_handles",
	.init = init,
	.exit = finish,
	.test_cases = cases,
};

kunit_test_suite(handles_suite);
