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

#define TEST_SECONDS (6 * PATIENCE_SECONDS)

#include "harness.h"
#include "rig/machine.h"
#include "rig/protocol.h"
#include "rig/stall.h"
#include "rig/text.h"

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
#define SINCE(release) skip_on_mainline_before(release)

static inline void skip_on_mainline_before(const char *release)
{
	struct utsname kernel;

	must(uname(&kernel));
	skip_unless(ours() || strverscmp(kernel.release, release) >= 0,
		    text("this mainline is older than %s", release));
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

int main(int argc, char **argv)
{
	const char *lacking = prepare_machine();

	if (lacking) {
		ksft_print_header();
		ksft_exit_skip("needs %s\n", lacking);
	}
	return run_tests(argc, argv);
}

#endif
