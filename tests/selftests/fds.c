// SPDX-License-Identifier: GPL-2.0
/* File descriptors in payloads, alone and in arrays. */
#include <poll.h>
#include <sys/resource.h>

#include "selftest.h"

/* A block of eight bytes of pattern and then @fds, and the array that describes them. */
static struct payload *with_fd_array(const int *fds, size_t count)
{
	const size_t size = 8 + count * sizeof(*fds);
	__u8 *block = share(pattern(size), size);
	struct payload *payload = with_block(block, size);

	memcpy(block + 8, fds, count * sizeof(*fds));
	payload_fd_array(payload, count, 0, 8);
	return payload;
}

static const int *received_fds(struct actor *actor, size_t count)
{
	return peek(actor, received_object(actor, 0).block.buffer + 8, count * sizeof(int));
}

static void leave_room_for_fds(struct actor *actor, int count)
{
	struct rlimit limit;

	prlimit(actor->pid, RLIMIT_NOFILE, NULL, &limit);
	limit.rlim_cur = new_file(actor) + 1 + count;
	if (prlimit(actor->pid, RLIMIT_NOFILE, &limit, NULL))
		fail("prlimit: %m");
}

/* Returns the read end of a pipe whose only write end is the new client's @fd. */
static int client_with_pipe(int *fd)
{
	int ends[2];

	if (pipe(ends))
		fail("pipe: %m");
	client = process();
	close(ends[1]);
	*fd = ends[1];
	return ends[0];
}

static bool hangs_up(int fd, int seconds)
{
	return poll(&(struct pollfd){ .fd = fd }, 1, seconds * 1000) == 1;
}

TEST_F(pair, an_fd_arrives_as_the_receivers_own_for_the_same_open_file)
{
	const int fd = new_file(client);
	struct binder_fd_object object = {
		.hdr.type = BINDER_TYPE_FD, .pad_flags = 0x17f, .pad_binder = ~0ULL, .cookie = 42,
	};
	struct payload *payload = new_payload();

	object.fd = fd;
	payload_object(payload, &object, sizeof(object));
	ASSERT_EQ(123, remote(client, SYS_lseek, fd, 123, SEEK_SET));
	new_file(server);
	call(client, 0, 0, payload);
	READS(server, BR_TRANSACTION);
	object = received_object(server, 0).fd;
	EXPECT_EQ(BINDER_TYPE_FD, object.hdr.type);
	EXPECT_EQ(0x17f, object.pad_flags);
	EXPECT_EQ(42, object.cookie);
	EXPECT_EQ(fd + 1, object.pad_binder);
	EXPECT_TRUE(same_file(client, fd, server, object.fd));
	EXPECT_EQ(123, remote(server, SYS_lseek, object.fd, 0, SEEK_CUR));
	EXPECT_EQ(FD_CLOEXEC, remote(server, SYS_fcntl, object.fd, F_GETFD));
}

TEST_F(pair, an_fd_is_installed_when_read_and_outlives_its_buffer)
{
	const size_t before = count_fds(server);

	call(client, 0, TF_ONE_WAY, with_fd(new_file(client)));
	EXPECT_EQ(before, count_fds(server));
	READS(server, BR_TRANSACTION);
	free_received(server);
	EXPECT_EQ(before + 1, count_fds(server));
}

TEST_F(pair, an_object_must_ask_for_fds)
{
	const __u32 refuses = publish(client, server, OBJECT, 0);
	const __u32 accepts = publish(client, server, OTHER_OBJECT, FLAT_BINDER_FLAG_ACCEPTS_FDS);
	const int fd = new_file(server);

	call(server, refuses, TF_ONE_WAY | TF_ACCEPT_FDS, with_fd(fd));
	REFUSED(server, BR_FAILED_REPLY, EPERM);
	call(server, refuses, TF_ONE_WAY, with_fd_array(&fd, 1));
	REFUSED(server, BR_FAILED_REPLY, EPERM);
	call(server, accepts, TF_ONE_WAY, with_fd(fd));
	READS(server, BR_TRANSACTION_COMPLETE);
}

TEST_F(pair, a_caller_must_ask_for_fds_in_the_reply)
{
	const int fd = new_file(server);

	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	reply(server, TF_ACCEPT_FDS, with_fd(fd));
	READS(server, BR_TRANSACTION_COMPLETE);
	READS(client, BR_TRANSACTION_COMPLETE, BR_FAILED_REPLY);
	EXPECT_EQ(-EPERM, extended_error(client).param);

	call(client, 0, TF_ACCEPT_FDS, NULL);
	READS(server, BR_TRANSACTION);
	reply(server, 0, with_fd(fd));
	READS(client, BR_TRANSACTION_COMPLETE, BR_REPLY);
	EXPECT_TRUE(same_file(server, fd, client, received_object(client, 0).fd.fd));
}

TEST_F(pair, a_bad_fd_fails_the_call)
{
	const int bad[] = { 999, -1, open_file(client, "/", O_PATH) };

	for (size_t i = 0; i < ARRAY_SIZE(bad); i++) {
		call(client, 0, 0, with_fd(bad[i]));
		REFUSED(client, BR_FAILED_REPLY, EBADF);
		call(client, 0, 0, with_fd_array((int[]){ STDIN_FILENO, bad[i] }, 2));
		REFUSED(client, BR_FAILED_REPLY, EBADF);
	}
}

TEST_F(pair, a_file_in_flight_stays_open_until_its_receiver_dies)
{
	int fd;
	const int watch = client_with_pipe(&fd);

	call(client, 0, TF_ONE_WAY, with_fd(fd));
	ASSERT_EQ(0, remote(client, SYS_close, fd));
	EXPECT_FALSE(hangs_up(watch, 0));
	kill_process(server);
	EXPECT_TRUE(hangs_up(watch, PATIENCE_SECONDS));
}

TEST_F(pair, a_failed_call_keeps_no_file)
{
	int fd;
	const int watch = client_with_pipe(&fd);
	struct payload *payload = with_fd_array(&fd, 1);

	payload_fd(payload, fd);
	payload_handle(payload, BINDER_TYPE_HANDLE, NO_HANDLE);
	call(client, 0, 0, payload);
	READS(client, BR_FAILED_REPLY);
	ASSERT_EQ(0, remote(client, SYS_close, fd));
	EXPECT_TRUE(hangs_up(watch, PATIENCE_SECONDS));
}

TEST_F(pair, a_call_whose_fds_do_not_all_fit_installs_none_and_fails)
{
	struct payload *payload = with_fd(STDIN_FILENO);
	size_t before;

	payload_fd(payload, STDIN_FILENO);
	leave_room_for_fds(server, 1);
	before = count_fds(server);
	call(client, 0, 0, payload);
	READS_NOTHING(server);
	READS(client, BR_TRANSACTION_COMPLETE, BR_FAILED_REPLY);
	EXPECT_EQ(before, count_fds(server));
	call(client, 0, 0, with_fd(STDIN_FILENO));
	READS(server, BR_TRANSACTION);
}

TEST_F(pair, a_oneway_call_whose_fds_do_not_fit_lets_the_next_through)
{
	leave_room_for_fds(server, 0);
	call(client, 0, TF_ONE_WAY, with_fd(STDIN_FILENO));
	call_sized(client, TF_ONE_WAY, 4);
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(4, server->txn.data_size);
}

TEST_F(pair, a_reply_whose_fds_do_not_fit_is_a_failed_reply)
{
	leave_room_for_fds(client, 0);
	call(client, 0, TF_ACCEPT_FDS, NULL);
	READS(server, BR_TRANSACTION);
	reply(server, 0, with_fd(STDIN_FILENO));
	READS(server, BR_TRANSACTION_COMPLETE);
	READS(client, BR_TRANSACTION_COMPLETE, BR_FAILED_REPLY);
	round_trip(client, 0, server);
}

TEST_F(pair, an_fd_array_is_translated_inside_its_parent)
{
	const int fds[] = { new_file(client), new_file(client), new_file(client) };
	struct binder_fd_array_object array;
	const int *received;

	new_file(server);
	call(client, 0, 0, with_fd_array(fds, 3));
	READS(server, BR_TRANSACTION);
	array = received_object(server, 1).array;
	EXPECT_EQ(BINDER_TYPE_FDA, array.hdr.type);
	EXPECT_EQ(3, array.num_fds);
	EXPECT_EQ(8, array.parent_offset);
	received = peek(server, received_object(server, 0).block.buffer, 8);
	EXPECT_EQ(0, memcmp(pattern(8), received, 8));
	received = received_fds(server, 3);
	for (int i = 0; i < 3; i++)
		EXPECT_TRUE(same_file(client, fds[i], server, received[i]));
}

TEST_F(pair, freeing_a_buffer_closes_its_fd_arrays_but_not_its_plain_fds)
{
	const int fds[] = { new_file(client), new_file(client) }, plain = new_file(client);
	struct payload *payload = with_fd_array(fds, 2);
	const size_t before = count_fds(server);
	int received;

	payload_fd(payload, plain);
	call(client, 0, 0, payload);
	READS(server, BR_TRANSACTION);
	received = received_object(server, 2).fd.fd;
	EXPECT_EQ(before + 3, count_fds(server));
	free_received(server);
	EXPECT_EQ(before + 1, count_fds(server));
	EXPECT_TRUE(same_file(client, plain, server, received));
}

TEST_F(pair, an_empty_fd_array_may_end_its_parent)
{
	call(client, 0, 0, with_fd_array((int[]){ 0 }, 0));
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(0, received_object(server, 1).array.num_fds);
	finish_call(server, client);
}

TEST_F(pair, an_array_of_500_fds_arrives_whole)
{
	const size_t before = count_fds(server);
	int fds[500] = {};

	call(client, 0, 0, with_fd_array(fds, ARRAY_SIZE(fds)));
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(before + ARRAY_SIZE(fds), count_fds(server));
	free_received(server);
	EXPECT_EQ(before, count_fds(server));
}

TEST_F(pair, freeing_a_buffer_may_close_the_fd_that_the_ioctl_came_through)
{
	struct commands commands = {};
	const int original = server->fd;
	int victim;

	call(client, 0, 0, with_fd_array((int[]){ STDIN_FILENO }, 1));
	READS(server, BR_TRANSACTION);
	victim = *received_fds(server, 1);
	ASSERT_EQ(victim, remote(server, SYS_dup3, original, victim, 0));
	ASSERT_EQ(0, remote(server, SYS_close, original));
	ASSERT_EQ(0, remote(server, SYS_munmap, server->map, server->map_size));
	server->fd = victim;
	put_value(&commands, BC_FREE_BUFFER, server->txn.data.ptr.buffer);
	put_reply(&commands, 0, NULL);
	EXPECT_EQ(0, try_write(server, &commands));
	READS(client, BR_TRANSACTION_COMPLETE, BR_REPLY);
	EXPECT_EQ(-EBADF, try_command(server, BC_ENTER_LOOPER, 0));
}

TEST_F(pair, a_binder_fd_can_be_sent_to_another_process)
{
	struct actor *guest = thread_of(server);

	call(client, 0, TF_ONE_WAY, with_fd(client->fd));
	READS(server, BR_TRANSACTION);
	guest->fd = received_object(server, 0).fd.fd;
	call(guest, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(client->pid, server->txn.sender_pid);
}

TEST_F(pair, unmapping_drops_the_unread_calls_that_carry_fds)
{
	call(client, 0, 0, with_fd(STDIN_FILENO));
	ASSERT_EQ(0, remote(server, SYS_munmap, server->map, server->map_size));
	if (ours()) {
		READS(client, BR_TRANSACTION_COMPLETE, BR_DEAD_REPLY);
		READS_NOTHING(server);
	} else {
		READS(server, BR_TRANSACTION);
	}
}
