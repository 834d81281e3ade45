/* SPDX-License-Identifier: MIT */
/* Runs each TEST() in a process of its own, and prints TAP. $CASE narrows the run. */
#ifndef HARNESS_H
#define HARNESS_H

#include <stdbool.h>

void add_test(const char *name, void (*run)(void));
void expect_same(long long expected, long long actual, const char *what, int line);
void expect_text(const char *expected, const char *actual, int line);

#define TEST(name) \
	static void test_##name(void); \
	static void __attribute((constructor)) add_##name(void) { add_test(#name, test_##name); } \
	static void test_##name(void)

/* Each ends the test if it does not hold. */
#define SAME(expected, actual)	expect_same(expected, actual, #actual, __LINE__)
#define OK(call)		expect_same(0, call, #call, __LINE__)
#define CHECK(condition)	expect_same(true, !!(condition), #condition, __LINE__)
#define TEXT(expected, actual)	expect_text(expected, actual, __LINE__)

#endif
