/* SPDX-License-Identifier: GPL-2.0 */
/* The test module, and its seed. */
#ifndef BINDER_TEST_MODULE_H
#define BINDER_TEST_MODULE_H

#include <kunit/test.h>
#include <linux/prandom.h>

void binder_test_seed(struct kunit *test, struct rnd_state *random);

static inline u32 random_below(struct rnd_state *random, u32 limit)
{
	return prandom_u32_state(random) % limit;
}

#endif
