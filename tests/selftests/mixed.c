// SPDX-License-Identifier: GPL-2.0
/* Calls between a 32-bit and a 64-bit process. Each build of this plays against the other. */
#include "selftest.h"

#define FOREIGNER (sizeof(long) == 8 ? "/selftests/i386/foreigner" : "/selftests/amd64/foreigner")

/* The server is of the other word size. */
FIXTURE(mixed) {
};

FIXTURE_SETUP(mixed)
{
	cast_begin();
	server = spawn_foreigner(FOREIGNER);
	open_device(server, DEVICE, default_map_size());
	make_manager(server, FLAT_BINDER_FLAG_ACCEPTS_FDS);
	client = process();
	ASSERT_NE(server->map > UINT32_MAX, client->map > UINT32_MAX);
}

FIXTURE_TEARDOWN(mixed)
{
	cast_end();
}

TEST_F(mixed, data_crosses_both_ways)
{
	call_sized(client, 0, 70001);
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(COOKIE_OF(MANAGER), server->txn.cookie);
	EXPECT_EQ(client->pid, server->txn.sender_pid);
	EXPECT_EQ(0, memcmp(pattern(70001), received_data(server), 70001));
	reply(server, 0, with_bytes(pattern(13), 13));
	READS(client, BR_TRANSACTION_COMPLETE, BR_REPLY);
	EXPECT_EQ(0, memcmp(pattern(13), received_data(client), 13));
}

TEST_F(mixed, an_object_comes_home_with_all_64_bits)
{
	const binder_uintptr_t wide = 0xfedcba9876543210;
	const __u32 handle = publish(client, server, wide, 0);

	look_up(client, server, handle);
	EXPECT_EQ(wide, received_object(client, 0).flat.binder);
	EXPECT_EQ(COOKIE_OF(wide), received_object(client, 0).flat.cookie);
}

TEST_F(mixed, a_callback_nests)
{
	enter_callback(client, server);
	finish_call(client, server);
	reply(server, 0, NULL);
	READS(client, BR_REPLY);
}

TEST_F(mixed, blocks_and_fds_get_the_receivers_addresses_and_numbers)
{
	const int fd = new_file(client);
	const int parent[4] = { -1, -1, fd, -1 };
	struct payload *payload = with_block(share(parent, sizeof(parent)), sizeof(parent));
	const struct { binder_uintptr_t child; int fd; } *received;

	payload_child(payload, pattern(9), 9, 0, 0);
	payload_fd_array(payload, 1, 0, 8);
	payload_fd(payload, fd);
	call(client, 0, 0, payload);
	READS(server, BR_TRANSACTION);
	received = peek(server, received_object(server, 0).block.buffer, sizeof(parent));
	EXPECT_EQ(received_object(server, 1).block.buffer, received->child);
	EXPECT_EQ(0, memcmp(pattern(9), peek(server, received->child, 9), 9));
	EXPECT_TRUE(same_file(client, fd, server, received->fd));
	EXPECT_TRUE(same_file(client, fd, server, received_object(server, 3).fd.fd));
	finish_call(server, client);
}

TEST_F(mixed, a_death_carries_a_64_bit_cookie)
{
	command_pair(server, BC_REQUEST_DEATH_NOTIFICATION, publish(client, server, OBJECT, 0),
		     COOKIE_OF(1));
	kill_process(client);
	READS(server, BR_DEAD_BINDER);
	EXPECT_EQ(COOKIE_OF(1), server->events[0].cookie);
}
