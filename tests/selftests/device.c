// SPDX-License-Identifier: GPL-2.0
/* Opening and mapping a device, its simple ioctls, and the context manager. */
#include "selftest.h"

static struct actor *unmapped_process(void)
{
	struct actor *actor = spawn(0);

	open_device(actor, DEVICE, 0);
	return actor;
}

TEST_F(stage, the_protocol_version_is_8)
{
	struct binder_version version = {};

	ASSERT_EQ(0, ask(unmapped_process(), BINDER_VERSION, &version));
	EXPECT_EQ(8, version.protocol_version);
}

TEST_F(stage, unknown_and_retired_ioctls_are_einval)
{
	static const __u32 requests[] = {
		BINDER_SET_IDLE_TIMEOUT, BINDER_SET_IDLE_PRIORITY, BINDER_CTL_ADD, _IO('b', 99),
		_IOWR('b', 9, __u64), _IOWR('c', 9, struct binder_version), 0,
	};
	struct actor *actor = process();

	for (size_t i = 0; i < ARRAY_SIZE(requests); i++)
		EXPECT_EQ(-EINVAL, ask(actor, requests[i], shared(_IOC_SIZE(requests[i]))));
}

TEST_F(stage, each_ioctl_has_its_errno_for_a_bad_pointer)
{
	static const struct {
		__u32 request;
		int error;
	} cases[] = {
		{ BINDER_WRITE_READ, EFAULT },
		{ BINDER_SET_MAX_THREADS, EINVAL },
		{ BINDER_THREAD_EXIT, 0 },
		{ BINDER_VERSION, EINVAL },
		{ BINDER_GET_NODE_DEBUG_INFO, EFAULT },
		{ BINDER_GET_NODE_INFO_FOR_REF, EFAULT },
		{ BINDER_SET_CONTEXT_MGR_EXT, EINVAL },
		{ BINDER_FREEZE, EFAULT },
		{ BINDER_GET_FROZEN_INFO, EFAULT },
		{ BINDER_ENABLE_ONEWAY_SPAM_DETECTION, EFAULT },
		{ BINDER_GET_EXTENDED_ERROR, EFAULT },
	};
	struct actor *actor = process();

	for (size_t i = 0; i < ARRAY_SIZE(cases); i++) {
		const __s64 *arguments = ARGUMENTS(actor->fd, cases[i].request, UNMAPPED);

		EXPECT_EQ(-cases[i].error, carry_out(actor, ORDER_IOCTL, arguments))
			TH_LOG("ioctl %d", _IOC_NR(cases[i].request));
	}
}

TEST_F(stage, the_device_cannot_be_read_written_or_sought)
{
	struct actor *actor = process();
	const binder_uintptr_t buffer = to_address(shared(8));

	EXPECT_EQ(-EINVAL, remote(actor, SYS_read, actor->fd, buffer, 8));
	EXPECT_EQ(-EINVAL, remote(actor, SYS_write, actor->fd, buffer, 8));
	EXPECT_EQ(-ESPIPE, remote(actor, SYS_lseek, actor->fd, 8, SEEK_SET));
}

TEST_F(stage, a_writable_mapping_is_refused)
{
	struct actor *actor = unmapped_process();

	EXPECT_EQ(-EPERM, map_device(actor, 64 * KIB, PROT_READ | PROT_WRITE, MAP_PRIVATE));
	EXPECT_EQ(-EPERM, map_device(actor, 64 * KIB, PROT_READ | PROT_WRITE, MAP_SHARED));
	EXPECT_LT(0, map_device(actor, 64 * KIB, PROT_READ, MAP_PRIVATE));
}

TEST_F(pair, the_mapping_cannot_be_written_by_any_means)
{
	const int memory = open(text("/proc/%d/mem", server->pid), O_RDWR);
	binder_uintptr_t buffer;

	call_sized(client, 0, 64);
	READS(server, BR_TRANSACTION);
	buffer = server->txn.data.ptr.buffer;
	EXPECT_EQ(-EACCES, remote(server, SYS_mprotect, server->map, server->map_size,
				  PROT_READ | PROT_WRITE));
	EXPECT_EQ(-SIGSEGV, carry_out(server, ORDER_COPY, ARGUMENTS(buffer, share_text("x"), 1)));
	ASSERT_LE(0, memory);
	EXPECT_EQ(-1, pwrite(memory, "x", 1, buffer));
	EXPECT_EQ(0, memcmp(pattern(64), received_data(server), 64));
}

TEST_F(stage, an_open_is_mapped_only_once)
{
	struct actor *actor = process();

	EXPECT_EQ(-EBUSY, map_device(actor, 64 * KIB, PROT_READ, MAP_PRIVATE));
	ASSERT_EQ(0, remote(actor, SYS_munmap, actor->map, actor->map_size));
	EXPECT_EQ(-EBUSY, map_device(actor, 64 * KIB, PROT_READ, MAP_PRIVATE));
}

TEST_F(stage, only_the_opener_may_map)
{
	struct actor *parent = unmapped_process();

	EXPECT_EQ(-EINVAL, map_device(fork_of(parent), 64 * KIB, PROT_READ, MAP_PRIVATE));
	EXPECT_LT(0, map_device(thread_of(parent), 64 * KIB, PROT_READ, MAP_PRIVATE));
}

TEST_F(pair, a_child_does_not_inherit_the_mapping)
{
	call_sized(client, 0, 64);
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(0, fault_at(server, server->txn.data.ptr.buffer));
	EXPECT_EQ(SIGSEGV, fault_at(fork_of(server), server->txn.data.ptr.buffer));
}

TEST_F(pair, a_child_reads_nothing_even_after_madv_dofork)
{
	const size_t later = 32 * KIB;
	struct actor *child;

	call_sized(client, TF_ONE_WAY, 64);
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(0, fault_at(server, server->map));
	if (remote(server, SYS_madvise, server->map, server->map_size, MADV_DOFORK))
		SKIP(return, "this kernel refuses MADV_DOFORK");
	child = fork_of(server);
	call_sized(process(), 0, 2 * later);
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(0, fault_at(server, server->map));
	EXPECT_EQ(0, fault_at(server, server->map + later));
	EXPECT_EQ(SIGBUS, fault_at(child, server->map + later));
	EXPECT_EQ(ours() ? SIGBUS : 0, fault_at(child, server->map));

	kill_process(child);
	call(thread_of(client), 0, 0, NULL);
	if (ours())
		READS(looper_of(server), BR_TRANSACTION);
}

/* The program after the exec is this one, which the variable diverts. */
[[gnu::constructor]] static void map_inherited_device(void)
{
	const char *fd = getenv("INHERITED_DEVICE");

	if (fd && mmap(NULL, 64 * KIB, PROT_READ, MAP_PRIVATE, atoi(fd), 0) == MAP_FAILED)
		_exit(errno);
	if (fd)
		_exit(0);
}

TEST_F(stage, a_device_that_was_opened_before_an_exec_cannot_be_mapped)
{
	const pid_t child = fork();
	int status;

	if (!child) {
		setenv("INHERITED_DEVICE", text("%d", open(DEVICE, O_RDWR)), 1);
		execl("/proc/self/exe", "device", NULL);
		abort();
	}
	ASSERT_EQ(child, waitpid(child, &status, 0));
	EXPECT_EQ(W_EXITCODE(EINVAL, 0), status);
}

TEST_F(pair, a_buffer_survives_madv_dontneed)
{
	call_sized(client, 0, 64);
	READS(server, BR_TRANSACTION);
	must(remote(server, SYS_madvise, server->map, server->map_size, MADV_DONTNEED));
	EXPECT_EQ(ours() ? 0 : SIGBUS, fault_at(server, server->txn.data.ptr.buffer));
}

TEST_F(stage, a_mapping_cannot_grow)
{
	struct actor *actor = unmapped_process();
	const __s64 address = must(map_device(actor, 64 * KIB, PROT_READ, MAP_PRIVATE));
	const __s64 grown = remote(actor, SYS_mremap, (long)address, 64 * KIB, 128 * KIB,
				   MREMAP_MAYMOVE);

	EXPECT_EQ(ours(), grown == -EFAULT);
}

TEST_F(pair, a_page_that_holds_no_buffer_cannot_be_read)
{
	EXPECT_EQ(SIGBUS, fault_at(server, server->map + server->map_size / 2));
}

static long page_faults(const struct actor *actor)
{
	return number_in(read_file(text("/proc/%d/stat", actor->pid)),
			 "\\) . [-0-9]+ [-0-9]+ [-0-9]+ [-0-9]+ [-0-9]+ [0-9]+ ([0-9]+) ");
}

TEST_F(pair, a_large_call_does_not_cost_a_fault_for_each_page)
{
	const size_t pages = 15;
	long before;

	call_sized(client, 0, pages * getpagesize());
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(0, fault_at(server, server->txn.data.ptr.buffer));
	before = page_faults(server);
	for (size_t i = 1; i < pages; i++)
		EXPECT_EQ(0, fault_at(server, server->txn.data.ptr.buffer + i * getpagesize()));
	EXPECT_GT(before + pages / 2, page_faults(server));
}

TEST_F(stage, a_shared_mapping_on_a_nonblocking_open_carries_calls)
{
	server = spawn(0);
	client = process();
	server->fd = open_file(server, DEVICE, O_RDWR | O_NONBLOCK);
	ASSERT_LT(0, map_device(server, 64 * KIB, PROT_READ, MAP_SHARED));
	make_manager(server, 0);
	EXPECT_EQ(-EAGAIN, read_once(server));
	call_sized(client, 0, 10000);
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(0, memcmp(pattern(10000), received_data(server), 10000));
	finish_call(server, client);
}

TEST_F(stage, a_mapping_is_clamped_to_4_mib)
{
	const size_t clamp = 4 * KIB * KIB;

	server = spawn(0);
	client = process();
	open_device(server, DEVICE, 2 * clamp);
	make_manager(server, 0);
	call_sized(client, 0, clamp + 8);
	REFUSED(client, BR_FAILED_REPLY, ENOSPC);
	call_sized(client, 0, clamp);
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(0, memcmp(pattern(clamp), received_data(server), clamp));
	EXPECT_EQ(SIGBUS, fault_at(server, server->map + clamp));
}

TEST_F(stage, a_mapping_of_one_page_is_all_usable)
{
	server = spawn(0);
	client = process();
	open_device(server, DEVICE, getpagesize());
	make_manager(server, 0);
	call_sized(client, 0, getpagesize());
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(server->map, server->txn.data.ptr.buffer);
}

TEST_F(stage, a_target_that_never_mapped_is_dead)
{
	server = make_manager(unmapped_process(), 0);
	client = process();
	call(client, 0, 0, NULL);
	REFUSED(client, BR_DEAD_REPLY, ESRCH);
}

TEST_F(pair, a_target_that_has_unmapped_is_dead)
{
	round_trip(client, 0, server);
	ASSERT_EQ(0, remote(server, SYS_munmap, server->map, server->map_size));
	call(client, 0, 0, NULL);
	REFUSED(client, BR_DEAD_REPLY, ESRCH);
}

TEST_F(pair, each_device_is_a_context_of_its_own)
{
	struct actor *other_server = spawn(0), *other_client = spawn(0);

	open_device(other_server, "/dev/hwbinder", default_map_size());
	open_device(other_client, "/dev/hwbinder", default_map_size());
	call(other_client, 0, 0, NULL);
	READS(other_client, BR_DEAD_REPLY);
	make_manager(other_server, 0);
	call(other_client, 0, 0, NULL);
	READS_NOTHING(server);
	READS(other_server, BR_TRANSACTION);
}

TEST_F(pair, two_opens_by_one_process_share_nothing)
{
	struct actor *second = thread_of(client);
	const __u32 handle = publish(client, server, OBJECT, 0);

	open_device(second, DEVICE, default_map_size());
	command(client, BC_ENTER_LOOPER, 0);
	round_trip(second, look_up(second, server, handle), client);
}

TEST_F(pair, a_context_has_one_manager)
{
	EXPECT_EQ(-EBUSY, ask(client, BINDER_SET_CONTEXT_MGR, &(int){ 0 }));
	EXPECT_EQ(-EBUSY, ask(server, BINDER_SET_CONTEXT_MGR_EXT, &(struct flat_binder_object){}));
}

TEST_F(stage, the_plain_ioctl_makes_a_manager_whose_object_is_0)
{
	server = process();
	client = process();
	ASSERT_TRUE(eventually(!carry_out(server, ORDER_IOCTL,
					  ARGUMENTS(server->fd, BINDER_SET_CONTEXT_MGR, 0))));
	command(server, BC_ENTER_LOOPER, 0);
	call(client, 0, TF_ONE_WAY, with_fd(STDIN_FILENO));
	REFUSED(client, BR_FAILED_REPLY, EPERM);
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	EXPECT_EQ(0, server->txn.target.ptr);
	EXPECT_EQ(0, server->txn.cookie);
}

TEST_F(pair, the_managers_uid_outlives_it)
{
	struct actor *user = spawn(0);
	int error;

	ASSERT_EQ(0, chmod(DEVICE, 0666));
	become_user(user, USER);
	open_device(user, DEVICE, 0);
	kill_process(server);
	eventually((error = ask(user, BINDER_SET_CONTEXT_MGR, &(int){ 0 })) != -EBUSY);
	EXPECT_EQ(-EPERM, error);
	make_manager(client, 0);
}

TEST_F(pair, handle_0_is_always_the_current_manager)
{
	command(client, BC_ACQUIRE, 0);
	round_trip(client, 0, server);
	kill_process(server);
	call(client, 0, 0, NULL);
	READS(client, BR_DEAD_REPLY);
	round_trip(client, 0, make_manager(process(), 0));
}

TEST_F(stage, polling_for_a_manager_is_dead_and_silent)
{
	const int log = open_kernel_log();

	client = spawn(0);
	open_device(client, "/dev/vndbinder", default_map_size());
	for (int i = 0; i < 20; i++) {
		call(client, 0, 0, NULL);
		REFUSED(client, BR_DEAD_REPLY, EINVAL);
	}
	if (ours())
		EXPECT_EQ(0, count_logged(log));
}

TEST_F(pair, the_manager_cannot_use_handle_0)
{
	call(server, 0, 0, NULL);
	REFUSED(server, BR_FAILED_REPLY, EINVAL);
	EXPECT_EQ(-EINVAL, try_command(server, BC_ACQUIRE, 0));
	EXPECT_EQ(-EINVAL, try_command(server, BC_INCREFS, 0));
}

TEST_F(pair, the_manager_cannot_call_handle_0_from_a_second_open)
{
	struct actor *second = thread_of(server);

	open_device(second, DEVICE, default_map_size());
	call(second, 0, TF_ONE_WAY, NULL);
	REFUSED(second, BR_FAILED_REPLY, EINVAL);
}

TEST_F(pair, a_target_that_has_unmapped_a_part_is_dead)
{
	ASSERT_EQ(0, remote(server, SYS_munmap, server->map + 64 * KIB, 64 * KIB));
	call(client, 0, TF_ONE_WAY, NULL);
	REFUSED(client, BR_DEAD_REPLY, ESRCH);
}

TEST_F(pair, a_target_that_has_moved_its_mapping_is_dead)
{
	const binder_uintptr_t elsewhere = ARENA_ADDRESS + 2 * ARENA_SIZE;

	ASSERT_EQ(elsewhere, remote(server, SYS_mremap, server->map, server->map_size,
				    server->map_size, MREMAP_MAYMOVE | MREMAP_FIXED, elsewhere));
	call(client, 0, TF_ONE_WAY, NULL);
	REFUSED(client, BR_DEAD_REPLY, ESRCH);
}
