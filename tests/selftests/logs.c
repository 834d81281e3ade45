// SPDX-License-Identifier: GPL-2.0
/* The text files in debugfs keep the line shapes that Android parses. */
#include "selftest.h"

/* Mainline has a kernel pointer there, which it may hash or blank. */
#define POINTER "([0-9a-f]+|\\(____ptrval____\\))"

static char *proc_file(const struct actor *actor)
{
	return read_file(text(DEBUGFS "/proc/%d", actor->pid));
}

/* From the actor's "proc" line up to the next. */
static char *section(const char *file, const struct actor *actor)
{
	char *content = read_file(text(DEBUGFS "/%s", file)), *start, *end;

	start = strstr(content, text("\nproc %d\n", actor->pid));
	if (!start)
		fail("%s has no process %d:\n%s", file, actor->pid, content);
	end = strstr(++start, "\nproc ");
	return end ? strndup(start, end + 1 - start) : start;
}

static long free_async_space(const struct actor *actor)
{
	return number_in(section("stats", actor),
			 "^proc [0-9]+\ncontext binder\n.*\n.*\n.*\n  free async space ([0-9]+)$");
}

TEST_F(pair, debugfs_has_mainlines_files)
{
	static const char *const names[] = {
		"proc", "state", "stats", "transactions", "transaction_log",
		"failed_transaction_log",
	};

	for (size_t i = 0; i < ARRAY_SIZE(names); i++) {
		EXPECT_EQ(0, access(text(DEBUGFS "/%s", names[i]), R_OK))
			TH_LOG("%s", names[i]);
	}
}

TEST_F(pair, stats_gives_free_async_space_four_lines_below_the_process)
{
	EXPECT_EQ(server->map_size / 2, free_async_space(server));
	call_sized(client, TF_ONE_WAY, 1000);
	EXPECT_EQ(server->map_size / 2 - 1000, free_async_space(server));
	EXPECT_TRUE(shows(read_file(DEBUGFS "/stats"), "^binder stats:$"));
}

TEST_F(pair, a_process_has_one_file_for_all_its_devices_while_it_lives)
{
	const char *path = text(DEBUGFS "/proc/%d", client->pid);
	struct actor *second = thread_of(client);

	open_device(second, "/dev/hwbinder", 0);
	EXPECT_TRUE(shows(proc_file(client), text("^proc %d\ncontext binder$", client->pid)));
	EXPECT_TRUE(shows(proc_file(client), text("^proc %d\ncontext hwbinder$", client->pid)));
	EXPECT_EQ(2, count_matches(proc_file(client), "^proc "));
	ASSERT_EQ(0, remote(second, SYS_close, second->fd));
	EXPECT_TRUE(eventually(count_matches(proc_file(client), "^proc ") == 1));
	kill_process(client);
	EXPECT_TRUE(eventually(access(path, F_OK)));
}

/* Android counts a thread as in the pool by the last digit, and as idle by a first digit of 1. */
TEST_F(pair, a_threads_line_shows_whether_it_is_in_the_pool_and_idle)
{
	struct actor *spawned = thread_of(server), *outsider = thread_of(server);
	const char *content;

	ASSERT_EQ(0, ask(server, BINDER_SET_MAX_THREADS, &(__u32){ 1 }));
	call(client, 0, 0, NULL);
	READS(server, BR_SPAWN_LOOPER, BR_TRANSACTION);
	command(spawned, BC_REGISTER_LOOPER, 0);
	begin_read(spawned);
	extended_error(outsider);
	content = proc_file(server);
	EXPECT_TRUE(shows(content, text("^  thread %d: l 02 need_return 0 tr ", server->tid)));
	EXPECT_TRUE(shows(content, text("^  thread %d: l 11 ", spawned->tid)));
	EXPECT_TRUE(shows(content, text("^  thread %d: l 00 ", outsider->tid)));
}

TEST_F(pair, a_ref_leads_to_its_node_and_the_node_names_its_users)
{
	struct actor *owner = process();
	const __u32 handle = publish(owner, server, OBJECT, 0);
	const char *node;
	long id;

	look_up(client, server, handle);
	command(server, BC_ACQUIRE, handle);
	command(server, BC_INCREFS, handle);
	id = number_in(proc_file(server), "^  ref [0-9]+: desc 1 node ([0-9]+) s 2 w 1 d 0+$");
	node = text("^  node %ld: u%016x c%016llx (pri [0-9]+:[0-9]+ )?%s proc (%d %d|%d %d)$",
		    id, OBJECT, COOKIE_OF(OBJECT), "hs 1 hw 1 ls 0 lw 0 is 2 iw 2 tr [0-9]+",
		    client->pid, server->pid, server->pid, client->pid);
	EXPECT_TRUE(shows(proc_file(owner), node));
	EXPECT_TRUE(shows(section("state", owner), node));
}

TEST_F(pair, a_nodes_line_has_the_21_tokens_that_android_needs)
{
	const char *line;

	publish(client, server, OBJECT, 0);
	line = strtok(strstr(proc_file(client), "  node "), "\n");
	EXPECT_EQ(ours() ? 22 : 20, count_matches(line, "[^ ]+"));
}

TEST_F(pair, a_ref_shows_its_death_notice_and_its_dead_node)
{
	command_pair(server, BC_REQUEST_DEATH_NOTIFICATION, publish(client, server, OBJECT, 0), 0);
	EXPECT_TRUE(shows(proc_file(server), "^  ref .* s 1 w 0 d " POINTER "$"));
	kill_process(client);
	READS(server, BR_DEAD_BINDER);
	EXPECT_TRUE(shows(proc_file(server), "^  ref [0-9]+: desc 1 dead node [0-9]+ s 1 w 0 d "));
}

TEST_F(pair, transactions_shows_a_call_at_both_ends)
{
	const char *route = text("transaction [0-9]+: %s from %d:%d to %d:%d code %x flags 10 ",
				 POINTER, client->pid, client->tid, server->pid, server->tid, CODE);

	call(client, 0, TF_ACCEPT_FDS, NULL);
	EXPECT_TRUE(shows(section("transactions", server), "^  pending transaction [0-9]+: "));
	READS(server, BR_TRANSACTION);
	EXPECT_TRUE(shows(section("transactions", client), text("^    outgoing %s", route)));
	EXPECT_TRUE(shows(section("transactions", server), text("^    incoming %s", route)));
	EXPECT_TRUE(shows(read_file(DEBUGFS "/transactions"), "^binder transactions:$"));
}

static long age_of_pending_call(const char *content)
{
	return number_in(content, text("^  pending transaction .* from %d:.* elapsed ([0-9]+)ms ",
				       client->pid));
}

TEST_F(pair, the_ages_in_a_file_count_back_from_its_first_read)
{
	const char *path = DEBUGFS "/transactions", *rest;
	long age;
	char first;
	int slow;

	SINCE("6.5");
	call(client, 0, 0, NULL);
	slow = open(path, O_RDONLY);
	ASSERT_EQ(1, read(slow, &first, 1));
	age = age_of_pending_call(read_file(path));
	ASSERT_TRUE(eventually(age_of_pending_call(read_file(path)) > age));
	call(process(), 0, 0, NULL);
	rest = read_fd(slow);
	EXPECT_LE(age_of_pending_call(rest), age);
	EXPECT_EQ(0, count_matches(rest, "elapsed [0-9]{7}"));
}

TEST_F(pair, the_logs_show_a_call_and_a_failure)
{
	const char *from = text("^[0-9]+: call  from %d:%d to ", client->pid, client->tid);

	call_sized(client, 0, 12);
	EXPECT_TRUE(shows(read_file(DEBUGFS "/transaction_log"),
			  text("%s%d:[0-9]+ context binder node [0-9]+ handle 0 size 12:0 ret 0/0",
			       from, server->pid)));
	READS(server, BR_TRANSACTION);
	finish_call(server, client);
	call(client, NO_HANDLE, 0, NULL);
	EXPECT_TRUE(shows(read_file(DEBUGFS "/failed_transaction_log"),
			  text("%s0:0 context binder node 0 handle %d size 0:0 ret %d/-22 l=%s$",
			       from, NO_HANDLE, BR_FAILED_REPLY,
			       ours() ? "[0-9]+ .*bad_handle" : "[0-9]+")));
}

TEST_F(pair, a_failed_call_stays_on_record_whatever_else_is_reported)
{
	const char *record = text("from %d:.* handle %d ", client->pid, NO_HANDLE), *log;
	struct actor *other = process();

	SINCE("6.3");
	call(client, NO_HANDLE, 0, NULL);
	READS(client, BR_FAILED_REPLY);
	ASSERT_EQ(0, set_frozen(other, server->pid, true, 0));
	command(client, BC_FREE_BUFFER, UNMAPPED);
	for (__u32 code = 0; code < 100; code++) {
		transact(other, BC_TRANSACTION, transaction_of(0, code, TF_ONE_WAY, NULL));
		READS(other, BR_TRANSACTION_PENDING_FROZEN);
	}
	if (ours())
		EXPECT_TRUE(shows(read_file(DEBUGFS "/failures"),
				  text("reason=bad_free .* from_pid=%d ", client->pid)));
	for (__u32 number = 100; number < 200; number++)
		ASSERT_EQ(-EINVAL, ask(other, _IO('b', number), shared(1)));
	log = read_file(DEBUGFS "/failed_transaction_log");
	EXPECT_TRUE(shows(log, record));
	EXPECT_EQ(0, count_matches(log, text("from %d:", other->pid)));
}

TEST_F(pair, the_transaction_log_keeps_each_threads_last)
{
	const char *from = text("^[0-9]+: call  from %d:", client->pid);

	round_trip(client, 0, server);
	round_trip(client, 0, server);
	EXPECT_EQ(ours() ? 1 : 2, count_matches(read_file(DEBUGFS "/transaction_log"), from));
}

TEST_F(pair, stats_counts_the_commands_of_live_processes)
{
	command(client, BC_DECREFS, NO_HANDLE);
	EXPECT_TRUE(shows(section("stats", client), "^  BC_DECREFS: 1$"));
	EXPECT_TRUE(shows(read_file(DEBUGFS "/stats"), "^BC_DECREFS: [0-9]+$"));
	bury(client);
	EXPECT_EQ(!ours(), count_matches(read_file(DEBUGFS "/stats"), "^BC_DECREFS: "));
}

TEST_F(pair, a_stalled_reader_of_a_processs_file_does_not_hold_up_its_death)
{
	struct actor *reader = spawn(0);
	const int file = open_file(reader, text(DEBUGFS "/proc/%d", server->pid), O_RDONLY);
	const struct stall stall = stall_new(reader);

	post(reader, ORDER_SYSCALL, ARGUMENTS(SYS_read, file, stall.page, 1));
	stall_await(stall);
	call(client, 0, 0, NULL);
	/* run_state() pins the server's memory, so a mapping could leave the last close to us. */
	must(remote(server, SYS_munmap, server->map, server->map_size));
	ASSERT_EQ(0, kill(server->pid, SIGKILL));
	if (!ours()) {
		ASSERT_TRUE(eventually(run_state(server) == 'D'));
		READS_NOTHING(client);
		stall_end(stall);
	}
	READS(client, BR_TRANSACTION_COMPLETE, BR_DEAD_REPLY);
	ASSERT_TRUE(eventually(run_state(server) == 'Z'));
	round_trip(client, 0, make_manager(process(), 0));
}
