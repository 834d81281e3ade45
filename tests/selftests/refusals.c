// SPDX-License-Identifier: GPL-2.0
/* Each refused ioctl or mapping has mainline's errno, and on our driver a record that says why. */
#include "selftest.h"

/* The actor's @operation has failed with @error, for @reason. @rest is a pattern for the end. */
static bool recorded(const struct actor *actor, const char *operation, int error,
		     const char *reason, const char *rest)
{
	return !ours() ||
	       shows(read_file(DEBUGFS "/failures"),
		     text("reason=%s .* errno=%d .* kind=command from_pid=%d .*%s.* operation=%s ",
			  reason, error, actor->pid, rest, operation));
}

static bool ioctl_refused(struct actor *actor, __u32 request, void *argument, int error,
			  const char *reason)
{
	const int result = ask(actor, request, argument);

	if (result != -error)
		fail("the ioctl should give %d, but gives %d", -error, result);
	return recorded(actor, "ioctl", error, reason, text(" code=%u ", request));
}

static bool names_manager(const struct actor *actor, const char *reason, pid_t pid, uid_t uid)
{
	return !ours() ||
	       shows(read_file(DEBUGFS "/failures"),
		     text("reason=%s .* from_pid=%d .* to_pid=%d .* manager_uid=%u ", reason,
			  actor->pid, pid, uid));
}

TEST_F(pair, a_second_manager_is_told_who_the_first_is)
{
	EXPECT_TRUE(ioctl_refused(client, BINDER_SET_CONTEXT_MGR, &(int){ 0 }, EBUSY,
				  "manager_exists"));
	EXPECT_TRUE(names_manager(client, "manager_exists", server->pid, 0));
}

TEST_F(pair, a_manager_of_another_uid_is_told_whose_the_role_is)
{
	struct actor *user = process();

	become_user(user, USER);
	bury(server);
	EXPECT_TRUE(ioctl_refused(user, BINDER_SET_CONTEXT_MGR, &(int){ 0 }, EPERM, "manager_uid"));
	EXPECT_TRUE(names_manager(user, "manager_uid", 0, 0));
}

TEST_F(pair, a_question_about_a_node_is_refused_with_its_reason)
{
	const __u32 request = BINDER_GET_NODE_INFO_FOR_REF;
	struct binder_node_info_for_ref info = { .handle = NO_HANDLE };

	EXPECT_TRUE(ioctl_refused(client, request, &info, EPERM, "not_manager"));
	EXPECT_TRUE(names_manager(client, "not_manager", server->pid, 0));
	EXPECT_TRUE(ioctl_refused(server, request, &info, EINVAL, "bad_handle"));
	info.reserved1 = 1;
	EXPECT_TRUE(ioctl_refused(server, request, &info, EINVAL, "bad_argument"));
}

TEST_F(pair, an_unknown_ioctl_is_recorded_with_its_number)
{
	EXPECT_TRUE(ioctl_refused(client, _IOW('b', 99, int), &(int){ 0 }, EINVAL, "bad_ioctl"));
}

TEST_F(pair, a_bad_pointer_is_recorded_with_the_errno_that_it_gets)
{
	struct binder_write_read io = { .read_size = 256, .read_buffer = UNMAPPED };

	EXPECT_EQ(-EINVAL, carry_out(server, ORDER_IOCTL,
				     ARGUMENTS(server->fd, BINDER_VERSION, UNMAPPED)));
	EXPECT_TRUE(recorded(server, "ioctl", EINVAL, "bad_address", ""));
	EXPECT_TRUE(ioctl_refused(client, BINDER_WRITE_READ, &io, EFAULT, "bad_address"));
}

TEST_F(pair, a_refused_freeze_is_recorded_with_its_reason)
{
	struct binder_freeze_info info = { .pid = getpid(), .enable = 1 };
	struct binder_frozen_status_info status = { .pid = getpid() };
	struct actor *user = process();

	EXPECT_TRUE(ioctl_refused(client, BINDER_FREEZE, &info, EINVAL, "no_process"));
	EXPECT_TRUE(ioctl_refused(client, BINDER_GET_FROZEN_INFO, &status, EINVAL, "no_process"));
	info.pid = server->pid;
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	EXPECT_TRUE(ioctl_refused(user, BINDER_FREEZE, &info, EAGAIN, "freeze_busy"));
	become_user(user, USER);
	if (ours())
		EXPECT_TRUE(ioctl_refused(user, BINDER_FREEZE, &info, EPERM, "freeze_denied"));
}

TEST_F(stage, a_refused_mapping_is_recorded_with_its_reason)
{
	struct actor *actor = spawn(0), *child;

	open_device(actor, DEVICE, 0);
	child = fork_of(actor);
	EXPECT_EQ(-EINVAL, map_device(child, 64 * KIB, PROT_READ, MAP_PRIVATE));
	EXPECT_TRUE(recorded(child, "mmap", EINVAL, "not_opener", ""));
	EXPECT_EQ(-EPERM, map_device(actor, 64 * KIB, PROT_READ | PROT_WRITE, MAP_PRIVATE));
	EXPECT_TRUE(recorded(actor, "mmap", EPERM, "map_writable", ""));
	ASSERT_LT(0, map_device(actor, 64 * KIB, PROT_READ, MAP_PRIVATE));
	EXPECT_EQ(-EBUSY, map_device(actor, 64 * KIB, PROT_READ, MAP_PRIVATE));
	EXPECT_TRUE(recorded(actor, "mmap", EBUSY, "mapped_twice", ""));
}

TEST_F(pair, a_refused_second_mapping_leaves_the_first_working)
{
	EXPECT_EQ(-EBUSY, map_device(thread_of(server), 64 * KIB, PROT_READ, MAP_PRIVATE));
	round_trip(client, 0, server);
}
