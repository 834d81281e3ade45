// SPDX-License-Identifier: MIT
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "checks.h"

#define LIMIT_SECONDS 120

/* The kernel "rust" has it built in, and runs it unless another driver is asked for. */
bool on_rust_driver(void)
{
	return in_guest() && !strcmp(getenv("KERNEL"), "rust") && !strcmp(getenv("DRIVER"), "none");
}

void expect_same(long long expected, long long actual, const char *what, const char *file,
		 int line)
{
	if (expected != actual)
		fail_at(file, line, "%s is %lld, not %lld", what, actual, expected);
}

void expect_text(const char *expected, const char *actual, const char *file, int line)
{
	if (!actual || strcmp(expected, actual))
		fail_at(file, line, "got \"%s\", not \"%s\"", actual ?: "(null)", expected);
}

int run_apart(void (*test)(void))
{
	pid_t child;
	int status;

	must(prctl(PR_SET_CHILD_SUBREAPER, 1));
	child = must(fork());
	if (!child) {
		setpgid(0, 0);
		alarm(LIMIT_SECONDS);
		test();
		exit(0);
	}
	must(waitpid(child, &status, 0));
	kill(-child, SIGKILL);
	while (wait(NULL) > 0)
		;
	return status;
}
