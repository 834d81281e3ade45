// SPDX-License-Identifier: MIT
/* What an object tells about itself: its dump and its pid. */
#include "exchange/transact.h"
#include "peer.h"
#include "tests.h"

TEST_APART(an_object_tells_its_pid)
{
	pid_t peer = start_peer(1, 0), told;

	OK(cbinder_pid(find_peer(), &told));
	SAME(peer, told);
}

TEST_APART(a_dump_gets_the_arguments_and_leaves_no_fd_behind)
{
	const char *const arguments[] = { "-a", "", "caf\u00e9", NULL };
	char text[64] = "";
	int ends[2];

	start_peer(1, 0);
	OK(pipe(ends));
	OK(cbinder_dump(find_peer(), ends[1], arguments));
	close(ends[1]);
	CHECK(read(ends[0], text, sizeof(text) - 1) > 0);
	TEXT("uid 0, -a, , caf\u00e9", text);
	SAME(0, read(ends[0], text, 1));
}

TEST_APART(a_dump_into_a_closed_pipe_does_not_end_the_service)
{
	int ends[2];

	start_peer(1, 0);
	OK(pipe(ends));
	close(ends[0]);
	SAME(-EPIPE, cbinder_dump(find_peer(), ends[1], NULL));
	SAME(CBINDER_FROM_STATUS, cbinder_last_failure().origin);
	OK(cbinder_ping(find_peer()));
}

TEST_APART(only_an_own_object_that_takes_fds_can_be_given_a_dump)
{
	static const struct cbinder_class no_fds = { .flags = CBINDER_NO_FDS };

	start_peer(1, 0);
	SAME(-EINVAL, cbinder_object_set_dump(find_peer(), NULL));
	SAME(-EINVAL, cbinder_object_set_dump(cbinder_object_new(binder, &no_fds, NULL), NULL));
	SAME(-EBADMSG, cbinder_dump(cbinder_object_new(binder, &peer_class, NULL), 1, NULL));
}

static void expect_dump(const char *expected, const int32_t *words, size_t size)
{
	struct cbinder_parcel *request = cbinder_parcel_new();
	char text[64] = "";
	int ends[2];

	OK(pipe(ends));
	cbinder_write_fd(request, ends[1]);
	cbinder_write_raw(request, words, size);
	OK(cbinder_call(find_peer(), CB_DUMP, 0, request, NULL));
	CHECK(read(ends[0], text, sizeof(text) - 1) > 0);
	TEXT(expected, text);
}

TEST_APART(a_dump_takes_every_list_of_arguments_that_libbinder_does)
{
	start_peer(1, 0);
	expect_dump("uid 0", NULL, 0);
	expect_dump("uid 0", (int32_t[]) { -1 }, 4);
	expect_dump("uid 0, a", (int32_t[]) { INT32_MAX, 1, 'a' }, 12);
	expect_dump("uid 0, , a", (int32_t[]) { 2, -1, 1, 'a' }, 16);
}
