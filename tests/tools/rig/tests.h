/* SPDX-License-Identifier: GPL-2.0 */
/* Makes a program of the file that includes it, whose tests are each a TEST_APART(). */
#ifndef TESTS_H
#define TESTS_H

/* run_apart() has a shorter limit, after which it still cleans up. */
#define TEST_SECONDS 300

#include "checks.h"
#include "harness.h"

int main(int argc, char **argv)
{
	return run_tests(argc, argv);
}

#endif
