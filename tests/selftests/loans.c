// SPDX-License-Identifier: GPL-2.0
/* What is lent to an object that names a policy, or inherits real time. Mainline ignores both. */
#include <linux/filter.h>
#include <linux/seccomp.h>
#include <sys/prctl.h>

#include "priority.h"

#define UNCHANGED	"nice 0, then nice 0"

TEST_F(stage, inherit_rt_lends_a_realtime_policy)
{
	start(NO_MINIMUM | INHERIT_RT);
	EXPECT_STREQ(ours() ? "fifo 10, then nice 0" : UNCHANGED, serve_for(SCHED_FIFO, 10));
	EXPECT_STREQ(ours() ? "rr 99, then nice 0" : UNCHANGED, serve_for(SCHED_RR, 99));
}

TEST_F(stage, a_oneway_call_does_not_lend_its_callers_priority)
{
	start(NO_MINIMUM | INHERIT_RT);
	set_priority(client, SCHED_OTHER, -7);
	begin_call(SCHED_FIFO, 10, TF_ONE_WAY);
	EXPECT_STREQ("nice 0", priority_of(server));
}

TEST_F(stage, an_objects_minimum_may_be_realtime)
{
	start(MINIMUM(SCHED_RR, 7) | INHERIT_RT);
	EXPECT_STREQ(ours() ? "rr 7, then nice 0" : UNCHANGED, serve_for(SCHED_OTHER, 0));
	EXPECT_STREQ(ours() ? "rr 7, then nice 0" : UNCHANGED, serve_for(SCHED_FIFO, 3));
	EXPECT_STREQ(ours() ? "fifo 8, then nice 0" : UNCHANGED, serve_for(SCHED_FIFO, 8));
}

TEST_F(stage, an_object_that_asks_may_have_a_negative_minimum)
{
	start(MINIMUM(SCHED_BATCH, -10));
	EXPECT_STREQ(ours() ? "nice -10, then nice 0" : UNCHANGED, serve_for(SCHED_OTHER, 0));
}

TEST_F(stage, a_realtime_minimum_out_of_range_asks_for_nothing)
{
	start(MINIMUM(SCHED_FIFO, 0x7f));
	EXPECT_STREQ(UNCHANGED, serve_for(SCHED_OTHER, 0));
}

TEST_F(stage, a_loan_never_lowers_a_thread)
{
	start(NO_MINIMUM | INHERIT_RT);
	EXPECT_STREQ("nice -7, then nice 0", serve_for(SCHED_OTHER, -7));
	EXPECT_STREQ(ours() ? UNCHANGED : "nice 10, then nice 0", serve_for(SCHED_BATCH, 10));
	set_priority(server, SCHED_FIFO, 5);
	EXPECT_STREQ("fifo 5, then fifo 5", serve_for(SCHED_OTHER, 0));
	EXPECT_STREQ("fifo 5, then fifo 5", serve_for(SCHED_RR, 3));
}

TEST_F(stage, a_oneway_loan_lasts_until_the_thread_is_idle)
{
	start(MINIMUM(SCHED_FIFO, 5));
	begin_call(SCHED_OTHER, 0, TF_ONE_WAY);
	EXPECT_STREQ(ours() ? "fifo 5" : "nice 0", priority_of(server));
	free_received(server);
	begin_read(server);
	EXPECT_STREQ("nice 0", priority_of(server));
}

static void enter_nested_loans(void)
{
	__u32 callback;

	start(NO_MINIMUM | INHERIT_RT);
	callback = publish(client, server, OBJECT, NO_MINIMUM);
	begin_call(SCHED_FIFO, 10, 0);
	begin_nested_call(callback, SCHED_RR, 20);
}

TEST_F(stage, each_level_of_nesting_repays_its_own_loan)
{
	enter_nested_loans();
	EXPECT_STREQ(ours() ? "rr 20" : "nice 0", priority_of(server));
	finish_call(server, client);
	EXPECT_STREQ(ours() ? "fifo 10" : "nice 0", priority_of(server));
	reply(client, 0, NULL);
	READS(server, BR_REPLY);
	reply(server, 0, NULL);
	EXPECT_EQ(SCHED_OTHER, sched_getscheduler(server->tid));
}

TEST_F(stage, a_thread_that_leaves_in_nested_calls_repays_every_loan)
{
	enter_nested_loans();
	exit_thread(server);
	EXPECT_STREQ("nice 0", priority_of(server));
}

TEST_F(stage, a_thread_that_leaves_after_a_oneway_call_repays_its_loan)
{
	start_at(10, MINIMUM(SCHED_OTHER, 2) | INHERIT_RT);
	begin_call(SCHED_OTHER, 0, TF_ONE_WAY);
	exit_thread(server);
	EXPECT_STREQ(ours() ? "nice 10" : "nice 2", priority_of(server));
}

TEST_F(stage, rlimits_cap_what_is_lent)
{
	start(NO_MINIMUM | INHERIT_RT);
	limit_priority(server, 25, 4);
	EXPECT_STREQ("nice -5, then nice 0", serve_for(SCHED_OTHER, -15));
	EXPECT_STREQ(ours() ? "fifo 4, then nice 0" : "nice -5, then nice 0",
		     serve_for(SCHED_FIFO, 50));
}

TEST_F(stage, with_rlimit_rtprio_0_a_realtime_caller_lends_its_nice_value)
{
	start(NO_MINIMUM | INHERIT_RT);
	limit_priority(server, 40, 0);
	set_priority(client, SCHED_OTHER, -10);
	EXPECT_STREQ("nice -10, then nice 0", serve_for(SCHED_FIFO, 50));
}

TEST_F(stage, a_thread_with_rlimit_rttime_is_lent_no_real_time)
{
	start(MINIMUM(SCHED_FIFO, 5) | INHERIT_RT);
	ASSERT_EQ(0, prlimit(server->pid, RLIMIT_RTTIME, &(struct rlimit){ 200000, 200000 }, NULL));
	EXPECT_STREQ(UNCHANGED, serve_for(SCHED_FIFO, 50));
}

TEST_F(stage, a_thread_under_seccomp_is_lent_no_real_time)
{
	const struct sock_filter allow = BPF_STMT(BPF_RET | BPF_K, SECCOMP_RET_ALLOW);
	const struct sock_fprog filter = { 1, share(&allow, sizeof(allow)) };

	if (prctl(PR_GET_SECCOMP) < 0)
		SKIP(return, "needs CONFIG_SECCOMP");
	start(MINIMUM(SCHED_FIFO, 5) | INHERIT_RT);
	must(remote(server, SYS_prctl, PR_SET_SECCOMP, SECCOMP_MODE_FILTER,
		    to_address(share(&filter, sizeof(filter)))));
	EXPECT_STREQ(UNCHANGED, serve_for(SCHED_FIFO, 50));
}

TEST_F(stage, a_thread_whose_cgroup_has_no_budget_is_lent_no_real_time)
{
	const char *served = NULL;
	bool was_enabled;

	start(MINIMUM(SCHED_FIFO, 5));
	need(!access(CGROUPS "/cgroup.subtree_control", F_OK), "cgroup v2");
	was_enabled = count_matches(read_file(CGROUPS "/cgroup.subtree_control"), "\\<cpu\\>");
	if (write_file(CGROUPS "/cgroup.subtree_control", "+cpu"))
		SKIP(return, "needs CONFIG_CGROUP_SCHED");
	ASSERT_EQ(0, mkdir(CGROUPS "/loans", 0755));
	must(write_file(CGROUPS "/loans/cgroup.procs", text("%d", server->pid)));
	if (sched_setscheduler(server->tid, SCHED_FIFO, &(struct sched_param){ 1 }))
		served = serve_for(SCHED_OTHER, 0);
	must(write_file(CGROUPS "/cgroup.procs", text("%d", server->pid)));
	ASSERT_EQ(0, rmdir(CGROUPS "/loans"));
	if (!was_enabled)
		must(write_file(CGROUPS "/cgroup.subtree_control", "-cpu"));
	if (!served)
		SKIP(return, "needs CONFIG_RT_GROUP_SCHED");
	EXPECT_STREQ(UNCHANGED, served);
}

TEST_F(stage, a_thread_under_sched_idle_is_lent_no_real_time)
{
	start(MINIMUM(SCHED_FIFO, 5));
	set_priority(server, SCHED_IDLE, 0);
	EXPECT_STREQ("idle 0, then idle 0", serve_for(SCHED_OTHER, 0));
}

TEST_F(stage, repaying_leaves_what_somebody_else_has_set)
{
	const int chosen = SCHED_RR | SCHED_RESET_ON_FORK;

	start(NO_MINIMUM | INHERIT_RT);
	begin_call(SCHED_OTHER, -5, 0);
	set_priority(server, SCHED_OTHER, 15);
	finish_call(server, client);
	EXPECT_STREQ(ours() ? "nice 15" : "nice 0", priority_of(server));

	set_priority(server, SCHED_FIFO, 20);
	begin_call(SCHED_FIFO, 50, 0);
	set_priority(server, SCHED_FIFO, 1);
	finish_call(server, client);
	EXPECT_STREQ("fifo 1", priority_of(server));

	begin_call(SCHED_FIFO, 50, 0);
	ASSERT_EQ(0, sched_setscheduler(server->tid, chosen, &(struct sched_param){ 10 }));
	finish_call(server, client);
	EXPECT_EQ(chosen, sched_getscheduler(server->tid));
}

TEST_F(stage, a_renice_does_not_let_a_thread_keep_its_loan)
{
	start(NO_MINIMUM | INHERIT_RT);
	limit_priority(server, 0, 50);
	begin_call(SCHED_FIFO, 50, 0);
	ASSERT_EQ(0, setpriority(PRIO_PROCESS, server->tid, 15));
	finish_call(server, client);
	EXPECT_STREQ("nice 15", priority_of(server));
}

TEST_F(stage, a_thread_that_sets_its_own_priority_in_a_loan_can_still_change_its_policy)
{
	const binder_uintptr_t param = to_address(share(&(struct sched_param){ 7 }, sizeof(int)));

	start(NO_MINIMUM | INHERIT_RT);
	set_priority(server, SCHED_FIFO, 1);
	limit_priority(server, 0, 50);
	begin_call(SCHED_FIFO, 50, 0);
	must(remote(server, SYS_sched_setparam, 0, param));
	finish_call(server, client);
	EXPECT_STREQ("fifo 7", priority_of(server));
	EXPECT_EQ(0, remote(server, SYS_sched_setscheduler, 0, SCHED_RR, param));
}

/* The first form of struct sched_attr, which the C library does not declare. */
struct attributes {
	__u32 size, policy;
	__u64 flags;
	__s32 nice;
	__u32 priority;
	__u64 slice_ns, deadline_ns, period_ns;
};

static struct attributes attributes_of(const struct actor *actor)
{
	struct attributes attributes = {};

	if (syscall(SYS_sched_getattr, actor->tid, &attributes, sizeof(attributes), 0))
		fail("sched_getattr: %m");
	return attributes;
}

TEST_F(stage, a_loan_leaves_the_other_settings_alone)
{
	struct attributes before = { .size = sizeof(before), .policy = SCHED_BATCH }, after;

	start(NO_MINIMUM | INHERIT_RT);
	before.slice_ns = 7000000;
	ASSERT_EQ(0, syscall(SYS_sched_setattr, server->tid, &before, 0));
	must(remote(server, SYS_prctl, PR_SET_TIMERSLACK, 123456));
	before = attributes_of(server);
	EXPECT_STREQ(ours() ? "fifo 9, then batch 0" : "batch 0, then batch 0",
		     serve_for(SCHED_FIFO, 9));
	after = attributes_of(server);
	EXPECT_EQ(before.slice_ns, after.slice_ns);
	EXPECT_EQ(before.flags, after.flags);
	EXPECT_EQ(123456, remote(server, SYS_prctl, PR_GET_TIMERSLACK));
}

TEST_F(stage, what_a_server_starts_in_a_call_does_not_keep_a_realtime_loan)
{
	start(NO_MINIMUM | INHERIT_RT);
	begin_call(SCHED_FIFO, 50, 0);
	EXPECT_STREQ("nice 0", priority_of(thread_of(server)));
	EXPECT_STREQ("nice 0", priority_of(fork_of(server)));
}

TEST_F(stage, a_new_pool_thread_gets_the_pools_realtime_priority_and_not_the_loan)
{
	start(NO_MINIMUM | INHERIT_RT);
	set_priority(server, SCHED_FIFO, 1);
	EXPECT_STREQ("fifo 1", spawn_in_call(SCHED_FIFO, 50));
}

TEST_F(stage, a_new_pool_thread_loses_no_nice_value_that_it_could_not_regain)
{
	start_at(-10, NO_MINIMUM | INHERIT_RT);
	limit_priority(server, 0, 50);
	EXPECT_STREQ("nice -10", spawn_in_call(SCHED_FIFO, 50));
}

TEST_F(stage, a_woken_thread_is_raised_before_it_runs_and_keeps_its_call)
{
	struct actor *woken;

	if (!ours())
		SKIP(return, "mainline boosts no thread");
	start(NO_MINIMUM | INHERIT_RT);
	woken = looper_of(server);
	run_on_cpu_0(woken->tid, 1);
	run_on_cpu_0(client->tid, 2);
	begin_read(woken);

	/* At a priority below the test's, the woken thread would not run before the check. */
	run_on_cpu_0(gettid(), 2);
	call(client, 0, 0, NULL);
	EXPECT_STREQ("fifo 2", priority_of(woken));
	READS_NOTHING(server);
	READS(woken, BR_TRANSACTION);
	finish_call(woken, client);
	EXPECT_STREQ("fifo 1", priority_of(woken));
}

TEST_F(stage, a_boosted_thread_takes_the_call_that_it_was_boosted_for)
{
	struct actor *first, *second, *urgent = process();

	if (!ours())
		SKIP(return, "mainline boosts no thread");
	start(NO_MINIMUM | INHERIT_RT);
	first = looper_of(server);
	second = looper_of(server);
	run_on_cpu_0(first->tid, 1);
	run_on_cpu_0(second->tid, 1);
	begin_read(second);
	begin_read(first);

	/* All on one CPU, so neither of the two runs before both calls are there. */
	run_on_cpu_0(client->tid, 10);
	run_on_cpu_0(urgent->tid, 50);
	run_on_cpu_0(gettid(), 10);
	call(client, 0, TF_ONE_WAY, NULL);
	call(urgent, 0, 0, NULL);
	READS(second, BR_TRANSACTION);
	EXPECT_EQ(urgent->pid, second->txn.sender_pid);
	EXPECT_STREQ("fifo 50", priority_of(second));
	READS(first, BR_TRANSACTION);
	EXPECT_EQ(TF_ONE_WAY, first->txn.flags);
}
