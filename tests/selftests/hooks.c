// SPDX-License-Identifier: GPL-2.0
/* The LSM hooks, under SELinux enforcing policy.conf. */
#include "selftest.h"

static void relabel(struct actor *actor, const char *type)
{
	set_label(actor, text("test:label:%s", type));
}

static struct actor *process_of(const char *type)
{
	struct actor *actor = spawn(0);

	relabel(actor, type);
	open_device(actor, DEVICE, default_map_size());
	return actor;
}

/* The build without the hooks lets everything through. */
static bool enforced(void)
{
	return !getenv("WITHOUT_HOOKS");
}

static bool is_denied(struct actor *actor)
{
	if (enforced())
		return refused(actor, BR_FAILED_REPLY, EPERM);
	return extended_error(actor).command == BR_OK;
}

TEST_F(stage, the_policy_decides_who_may_be_the_manager)
{
	struct actor *actor = process_of("mute");
	int error;

	eventually((error = ask(actor, BINDER_SET_CONTEXT_MGR, &(int){ 0 })) != -EBUSY);
	EXPECT_EQ(enforced() ? -EACCES : 0, error);
}

TEST_F(pair, the_policy_decides_who_may_call)
{
	round_trip(process_of("caller"), 0, server);
	client = process_of("mute");
	call(client, 0, TF_ONE_WAY, NULL);
	EXPECT_TRUE(is_denied(client));
}

TEST_F(pair, the_policy_decides_who_may_send_binders_and_handles)
{
	client = process_of("caller");
	call(client, 0, TF_ONE_WAY, with_binder(OBJECT, 0));
	EXPECT_TRUE(is_denied(client));
	command(client, BC_ACQUIRE, 0);
	call(client, 0, TF_ONE_WAY, with_handle(0));
	EXPECT_TRUE(is_denied(client));
}

TEST_F(pair, the_policy_decides_whose_files_a_receiver_may_get)
{
	client = process_of("caller");
	call(client, 0, TF_ONE_WAY, with_fd(STDIN_FILENO));
	READS(client, BR_TRANSACTION_COMPLETE);
	call(client, 0, TF_ONE_WAY, with_fd(new_file(client)));
	EXPECT_TRUE(is_denied(client));
}

TEST_F(pair, using_an_open_made_under_another_label_is_impersonation)
{
	relabel(client, "caller");
	call(client, 0, TF_ONE_WAY, NULL);
	EXPECT_TRUE(is_denied(client));
}
