/* SPDX-License-Identifier: GPL-2.0 */
/* What each test program includes: the harness, two fixtures and main(). */
#ifndef SELFTEST_H
#define SELFTEST_H

#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <sys/utsname.h>

#include <kselftest_harness.h>

#include "rig/protocol.h"
#include "rig/stall.h"
#include "rig/text.h"

#undef TEST_TIMEOUT_DEFAULT
#define TEST_TIMEOUT_DEFAULT (6 * PATIENCE_SECONDS)

#define USER		1000
#define OTHER_USER	1001
#define NO_HANDLE	77
#define UNMAPPED	8
#define KIB		1024

#define READS(actor, ...)	ASSERT_TRUE(reads(actor, CODES(__VA_ARGS__)))
#define READS_NOTHING(actor)	ASSERT_TRUE(reads_nothing(actor))
/* The actor's last call ended in @code, and its extended error is that and @error. */
#define REFUSED(actor, code, error) ASSERT_TRUE(refused(actor, code, error))

/* For what mainline's driver learnt in a release later than some that we run it on. */
#define SINCE(release) skip_on_mainline_before(_metadata, release)

static inline void skip_on_mainline_before(struct __test_metadata *_metadata, const char *release)
{
	struct utsname kernel;

	if (ours() || uname(&kernel) || strverscmp(kernel.release, release) >= 0)
		return;
	cast_end();
	SKIP(_exit(KSFT_SKIP), "this mainline is older than %s", release);
}

static inline bool refused(struct actor *actor, __u32 code, int error)
{
	struct binder_extended_error extended;

	if (!reads(actor, CODES(code)))
		return false;
	extended = extended_error(actor);
	if (extended.command == code && extended.param == -error)
		return true;
	fprintf(stderr, "# the extended error should be %s %d, but is %s %d\n", code_name(code),
		-error, code_name(extended.command), extended.param);
	return false;
}

/* The test brings its own actors. */
FIXTURE(stage) {
};

FIXTURE_SETUP(stage)
{
	cast_begin();
}

FIXTURE_TEARDOWN(stage)
{
	cast_end();
}

/* The server is the context manager, takes fds and is a looper. The client is none of these. */
static struct actor *server, *client;

FIXTURE(pair) {
};

FIXTURE_SETUP(pair)
{
	cast_begin();
	server = make_manager(process(), FLAT_BINDER_FLAG_ACCEPTS_FDS);
	client = process();
}

FIXTURE_TEARDOWN(pair)
{
	cast_end();
}

/* $CASE is the program's name, or part of a test's. Without it the harness's options apply. */
int main(int argc, char **argv)
{
	const char *wanted = getenv("CASE");
	char *chosen[256] = { argv[0] };
	int count = 1;

	if (!wanted || !*wanted || !strcmp(wanted, program_invocation_short_name))
		return test_harness_run(argc, argv);

	for (struct __fixture_metadata *f = __fixture_list; f; f = f->next) {
		for (struct __test_metadata *test = f->tests; test; test = test->next) {
			if (strstr(test->name, wanted))
				chosen[count++] = text("-t%s", test->name);
		}
	}
	return count > 1 ? test_harness_run(count, chosen) : EXIT_SUCCESS;
}

#endif
