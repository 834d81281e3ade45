// SPDX-License-Identifier: MIT
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "harness.h"

#define MAX_TESTS	128
#define LIMIT_SECONDS	120

static struct test {
	const char *name;
	void (*run)(void);
} tests[MAX_TESTS];
static int test_count;

void add_test(const char *name, void (*run)(void))
{
	if (test_count == MAX_TESTS)
		abort();
	tests[test_count++] = (struct test) { name, run };
}

void expect_same(long long expected, long long actual, const char *what, int line)
{
	if (expected == actual)
		return;
	printf("# line %d: %s is %lld, not %lld\n", line, what, actual, expected);
	_exit(1);
}

void expect_text(const char *expected, const char *actual, int line)
{
	if (actual && !strcmp(expected, actual))
		return;
	printf("# line %d: got \"%s\", not \"%s\"\n", line, actual ?: "(null)", expected);
	_exit(1);
}

/* Whatever the test started ends with it. */
static bool passes(const struct test *test)
{
	pid_t child = fork();
	int status;

	if (child < 0)
		return false;
	if (!child) {
		setpgid(0, 0);
		alarm(LIMIT_SECONDS);
		test->run();
		exit(0);
	}
	waitpid(child, &status, 0);
	kill(-child, SIGKILL);
	while (wait(NULL) > 0)
		;
	if (WIFSIGNALED(status))
		printf("# %s\n", strsignal(WTERMSIG(status)));
	return !status;
}

int main(void)
{
	const char *wanted = getenv("CASE") ?: "";
	int failures = 0;

	setlinebuf(stdout);
	prctl(PR_SET_CHILD_SUBREAPER, 1);
	for (int i = 0; i < test_count; i++) {
		bool passed;

		if (!strstr(tests[i].name, wanted))
			continue;
		passed = passes(&tests[i]);
		printf("%s - %s (%zu-bit)\n", passed ? "ok" : "not ok", tests[i].name,
		       8 * sizeof(long));
		failures += !passed;
	}
	return !!failures;
}
