// SPDX-License-Identifier: GPL-2.0
/*
 * Security contexts. $LSM is what labels processes in this boot: smack, selinux,
 * or nothing.
 */
#include "selftest.h"

static bool lsm_is(const char *name)
{
	return !strcmp(getenv("LSM") ?: "", name);
}

static bool labelled(void)
{
	return !lsm_is("");
}

static const char *label_of(const struct actor *actor)
{
	return strtok(read_file(text("/proc/%d/attr/current", actor->pid)), "\n");
}

static const char *received_label(struct actor *actor)
{
	return peek(actor, actor->events[0].labelled.secctx, 256);
}

static void start(void)
{
	server = make_manager(process(), FLAT_BINDER_FLAG_TXN_SECURITY_CTX);
	client = process();
}

TEST_F(stage, an_object_that_asks_gets_the_label_if_there_is_one)
{
	start();
	call_sized(client, 0, 13);
	if (!labelled() && !ours()) {
		READS(client, BR_FAILED_REPLY);
		return;
	}
	READS(server, labelled() ? BR_TRANSACTION_SEC_CTX : BR_TRANSACTION);
	EXPECT_EQ(0, memcmp(pattern(13), received_data(server), 13));
	EXPECT_EQ(client->pid, server->txn.sender_pid);
	if (labelled())
		EXPECT_STREQ(label_of(client), received_label(server));
	finish_call(server, client);
}

TEST_F(pair, an_object_that_does_not_ask_gets_no_label)
{
	round_trip(client, 0, server);
}

TEST_F(stage, the_label_lies_behind_the_blocks_of_a_oneway_call_too)
{
	struct binder_buffer_object block;

	if (!labelled())
		SKIP(return, "no LSM labels processes in this boot");
	start();
	call(client, 0, TF_ONE_WAY, with_block(pattern(21), 21));
	READS(server, BR_TRANSACTION_SEC_CTX);
	block = received_object(server, 0).block;
	EXPECT_EQ(block.buffer + 24, server->events[0].labelled.secctx);
	EXPECT_EQ(0, memcmp(pattern(21), peek(server, block.buffer, 21), 21));
	EXPECT_STREQ(label_of(client), received_label(server));
}

TEST_F(stage, a_block_cannot_reach_into_the_label)
{
	struct payload *payload = with_block(pattern(16), 16);

	if (!labelled())
		SKIP(return, "no LSM labels processes in this boot");
	start();
	payload->blocks_size = 8;
	call(client, 0, 0, payload);
	REFUSED(client, BR_FAILED_REPLY, EINVAL);
}

TEST_F(stage, the_label_is_that_of_the_open_and_ends_in_a_nul)
{
	static const char *const labels[] = { "seven77", "eight888", "x" };
	/* Smack counts no NUL and mainline adds none, so the buffer's last use shows. */
	static const char *const on_mainline[] = { "seven77", "eight888", "xight888" };

	if (!lsm_is("smack"))
		SKIP(return, "only Smack lets a process choose its label");
	start();
	for (size_t i = 0; i < ARRAY_SIZE(labels); i++) {
		client = spawn(0);
		set_label(client, labels[i]);
		open_device(client, DEVICE, default_map_size());
		set_label(client, "later");
		call(client, 0, 0, NULL);
		READS(server, BR_TRANSACTION_SEC_CTX);
		EXPECT_STREQ(ours() ? labels[i] : on_mainline[i], received_label(server));
		finish_call(server, client);
	}
}
