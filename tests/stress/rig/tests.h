/* SPDX-License-Identifier: GPL-2.0 */
/* What a stress program includes if it has tests of its own, each a TEST_APART(). */
#ifndef TESTS_H
#define TESTS_H

/* The guest has the limit that counts. */
#define TEST_SECONDS (24 * 60 * 60)

#include "harness.h"
#include "stress.h"

#endif
