// SPDX-License-Identifier: GPL-2.0
/* The test module, and its seed. Its suites run as it loads. */
#include <linux/module.h>

#include "tests/kunit/module.h"

static unsigned int seed = 1;
module_param(seed, uint, 0644);
MODULE_PARM_DESC(seed, "For the cases that take random steps (default: 1)");

void binder_test_seed(struct kunit *test, struct rnd_state *random)
{
	kunit_info(test, "SEED=%u\n", seed);
	prandom_seed_state(random, seed);
}

/* MODULE_IMPORT_NS() takes a bare word before Linux 6.13, and a string since. */
MODULE_INFO(import_ns, "EXPORTED_FOR_KUNIT_TESTING");
MODULE_DESCRIPTION("KUnit tests of the binder driver");
MODULE_LICENSE("GPL");
