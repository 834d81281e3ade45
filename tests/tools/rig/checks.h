/* SPDX-License-Identifier: MIT */
/* The checks that the tests of the library make. Each ends the test if it does not hold. */
#ifndef CHECKS_H
#define CHECKS_H

#include "expect.h"

#define SAME(expected, actual)	expect_same(expected, actual, #actual, __FILE__, __LINE__)
#define OK(call)		expect_same(0, call, #call, __FILE__, __LINE__)
#define CHECK(condition)	expect_same(true, !!(condition), #condition, __FILE__, __LINE__)
#define TEXT(expected, actual)	expect_text(expected, actual, __FILE__, __LINE__)

void expect_same(long long expected, long long actual, const char *what, const char *file,
		 int line);
void expect_text(const char *expected, const char *actual, const char *file, int line);

bool on_rust_driver(void);

/* For TEST_APART(). Whatever the test started ends with it. */
int run_apart(void (*test)(void));

#endif
