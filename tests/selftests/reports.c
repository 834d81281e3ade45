// SPDX-License-Identifier: GPL-2.0
/* The generic netlink reports of calls that failed or were held up. */
#include <linux/genetlink.h>
#include <poll.h>
#include <sys/socket.h>

#include "selftest.h"
#include "uapi/binder_netlink.h"

struct message {
	struct nlmsghdr header;
	struct genlmsghdr generic;
	char attributes[1024];
};

static const struct nlattr *find_in(const void *start, ssize_t size, int type)
{
	while (size >= NLA_HDRLEN) {
		const struct nlattr *attribute = start;

		if ((attribute->nla_type & NLA_TYPE_MASK) == type)
			return attribute;
		start += NLA_ALIGN(attribute->nla_len);
		size -= NLA_ALIGN(attribute->nla_len);
	}
	return NULL;
}

static const struct nlattr *find(const struct message *message, int type)
{
	return find_in(message->attributes,
		       message->header.nlmsg_len - offsetof(struct message, attributes), type);
}

static const void *value_of(const struct nlattr *attribute)
{
	if (!attribute)
		fail("an attribute is missing");
	return attribute + 1;
}

static const struct nlattr *nested(const struct nlattr *attribute, int type)
{
	const void *start = value_of(attribute);

	return find_in(start, attribute->nla_len - NLA_HDRLEN, type);
}

static __u32 number(const struct message *message, int type)
{
	return *(const __u32 *)value_of(find(message, type));
}

static struct message *receive(int sock)
{
	struct message *message = shared(sizeof(*message));
	struct pollfd readable = { .fd = sock, .events = POLLIN };

	if (poll(&readable, 1, PATIENCE_SECONDS * 1000) != 1 ||
	    recv(sock, message, sizeof(*message), 0) < 0)
		fail("no netlink message");
	return message;
}

static __u32 next_error(int sock)
{
	return number(receive(sock), BINDER_A_REPORT_ERROR);
}

/* The answer is an error if there is no such family. */
static const struct message *ask_for_family(int sock)
{
	const struct nlattr name = {
		.nla_len = NLA_HDRLEN + sizeof(BINDER_FAMILY_NAME),
		.nla_type = CTRL_ATTR_FAMILY_NAME,
	};
	struct message request = {
		.header.nlmsg_len = offsetof(struct message, attributes) + NLA_ALIGN(name.nla_len),
		.header.nlmsg_type = GENL_ID_CTRL,
		.header.nlmsg_flags = NLM_F_REQUEST,
		.generic.cmd = CTRL_CMD_GETFAMILY,
	};

	memcpy(mempcpy(request.attributes, &name, sizeof(name)), BINDER_FAMILY_NAME,
	       sizeof(BINDER_FAMILY_NAME));
	send(sock, &request, request.header.nlmsg_len, 0);
	return receive(sock);
}

static int subscribe(void)
{
	const int sock = socket(AF_NETLINK, SOCK_RAW, NETLINK_GENERIC);
	const struct message *family;
	const struct nlattr *group;

	need(sock >= 0, "CONFIG_NET");
	family = ask_for_family(sock);
	if (family->header.nlmsg_type != GENL_ID_CTRL)
		fail("there is no netlink family " BINDER_FAMILY_NAME);
	group = nested(find(family, CTRL_ATTR_MCAST_GROUPS), 1);
	if (number(family, CTRL_ATTR_VERSION) != BINDER_FAMILY_VERSION ||
	    strcmp(value_of(nested(group, CTRL_ATTR_MCAST_GRP_NAME)), BINDER_MCGRP_REPORT) ||
	    setsockopt(sock, SOL_NETLINK, NETLINK_ADD_MEMBERSHIP,
		       value_of(nested(group, CTRL_ATTR_MCAST_GRP_ID)), sizeof(__u32)))
		fail("cannot join the group " BINDER_MCGRP_REPORT);
	return sock;
}

FIXTURE(listener) {
	int sock;
};

FIXTURE_SETUP(listener)
{
	SINCE("6.18");
	pair_setup(_metadata, NULL, NULL);
	self->sock = subscribe();
}

FIXTURE_TEARDOWN(listener)
{
	cast_end();
}

TEST_F(listener, a_failed_call_is_reported_with_both_ends)
{
	struct actor *thread = thread_of(client);
	const struct message *report;

	round_trip(client, 0, server);
	call_sized(thread, TF_ACCEPT_FDS, 1050000);
	report = receive(self->sock);
	EXPECT_EQ(BINDER_CMD_REPORT, report->generic.cmd);
	EXPECT_EQ(BR_FAILED_REPLY, number(report, BINDER_A_REPORT_ERROR));
	EXPECT_STREQ("binder", value_of(find(report, BINDER_A_REPORT_CONTEXT)));
	EXPECT_EQ(client->pid, number(report, BINDER_A_REPORT_FROM_PID));
	EXPECT_EQ(thread->tid, number(report, BINDER_A_REPORT_FROM_TID));
	EXPECT_EQ(server->pid, number(report, BINDER_A_REPORT_TO_PID));
	EXPECT_EQ(NULL, find(report, BINDER_A_REPORT_TO_TID));
	EXPECT_EQ(NULL, find(report, BINDER_A_REPORT_IS_REPLY));
	EXPECT_EQ(TF_ACCEPT_FDS, number(report, BINDER_A_REPORT_FLAGS));
	EXPECT_EQ(CODE, number(report, BINDER_A_REPORT_CODE));
	EXPECT_EQ(1050000, number(report, BINDER_A_REPORT_DATA_SIZE));
	if (ours())
		EXPECT_STREQ("too_large", value_of(find(report, BINDER_A_REPORT_REASON)));
	if (!ours())
		EXPECT_EQ(NULL, find(report, BINDER_A_REPORT_REASON));
}

TEST_F(listener, a_failed_reply_is_reported_with_the_callers_thread)
{
	const struct message *report;

	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	reply(server, 0, with_handle(NO_HANDLE));
	report = receive(self->sock);
	EXPECT_EQ(BR_FAILED_REPLY, number(report, BINDER_A_REPORT_ERROR));
	EXPECT_NE(NULL, find(report, BINDER_A_REPORT_IS_REPLY));
	EXPECT_EQ(server->tid, number(report, BINDER_A_REPORT_FROM_TID));
	EXPECT_EQ(client->tid, number(report, BINDER_A_REPORT_TO_TID));
}

TEST_F(listener, calls_to_a_frozen_process_are_reported)
{
	ASSERT_EQ(0, set_frozen(client, server->pid, true, 0));
	call(client, 0, TF_ONE_WAY, NULL);
	EXPECT_EQ(BR_TRANSACTION_PENDING_FROZEN, next_error(self->sock));
	call(client, 0, 0, NULL);
	EXPECT_EQ(BR_FROZEN_REPLY, next_error(self->sock));
}

TEST_F(listener, oneway_spam_is_reported)
{
	ASSERT_EQ(0, ask(client, BINDER_ENABLE_ONEWAY_SPAM_DETECTION, &(__u32){ 1 }));
	for (int i = 0; i < 30; i++)
		call_sized(client, TF_ONE_WAY, 16 * KIB);
	EXPECT_EQ(BR_ONEWAY_SPAM_SUSPECT, next_error(self->sock));
}

TEST_F(listener, a_call_that_is_held_is_reported_as_that_whatever_its_sender_reads)
{
	struct actor *contained = spawn(CLONE_NEWPID);

	open_device(contained, DEVICE, default_map_size());
	ASSERT_EQ(0, set_frozen(client, server->pid, true, 0));
	call(contained, 0, TF_ONE_WAY, NULL);
	EXPECT_EQ(BR_TRANSACTION_PENDING_FROZEN, next_error(self->sock));
}

TEST_F(listener, a_container_with_its_own_network_cannot_join_the_group)
{
	if (unshare(CLONE_NEWNET))
		SKIP(return, "needs CONFIG_NET_NS");
	EXPECT_EQ(ours() ? NLMSG_ERROR : GENL_ID_CTRL,
		  ask_for_family(socket(AF_NETLINK, SOCK_RAW, NETLINK_GENERIC))->header.nlmsg_type);
}
