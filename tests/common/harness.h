/* SPDX-License-Identifier: GPL-2.0 */
/*
 * Every test in C runs under the kernel's kselftest harness. One file of each program
 * includes this, after it has defined TEST_SECONDS, the time limit of each test.
 */
#ifndef HARNESS_H
#define HARNESS_H

#include <kselftest_harness.h>

#include "expect.h"

#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT TEST_SECONDS

/*
 * A test that reports through expect.h, and may exit with things left behind. The program's
 * rig has run_apart(), which runs it in a child, cleans up, and gives its wait status.
 */
#define TEST_APART(name)							\
	static void apart_##name(void);						\
	TEST(name) { exit_as(run_apart(apart_##name)); }			\
	static void apart_##name(void)

static inline void exit_as(int status)
{
	expect(WIFEXITED(status), "%s", strsignal(WTERMSIG(status)));
	exit(WEXITSTATUS(status));
}

/* Only the test that is running has results. */
static inline void tell_harness_of_skip(const char *reason)
{
	for (struct __fixture_metadata *f = __fixture_list; f; f = f->next) {
		for (struct __test_metadata *test = f->tests; test; test = test->next) {
			if (test->results)
				snprintf(test->results->reason, sizeof(test->results->reason), "%s",
					 reason);
		}
	}
}

/* $CASE is the program's name, or part of a test's. Without it the harness's options apply. */
static inline int run_tests(int argc, char **argv)
{
	const char *wanted = getenv("CASE");
	char *chosen[512] = { argv[0] };
	int count = 1;

	report_skip = tell_harness_of_skip;
	if (!wanted || !*wanted || !strcmp(wanted, program_invocation_short_name))
		return test_harness_run(argc, argv);

	for (struct __fixture_metadata *f = __fixture_list; f; f = f->next) {
		for (struct __test_metadata *test = f->tests; test; test = test->next) {
			if (!strstr(test->name, wanted))
				continue;
			chosen[count++] = "-t";
			chosen[count++] = (char *)test->name;
		}
	}
	return count > 1 ? test_harness_run(count, chosen) : EXIT_SUCCESS;
}

#endif
