// SPDX-License-Identifier: GPL-2.0
/* The tracepoints that trace viewers read. */
#include <sys/resource.h>

#include "selftest.h"

/* A driver that is built in keeps the system's usual name, even when it is switched off. */
static char *event_file(const char *name)
{
	const bool beside = !access(TRACING "/events/binder_linux", F_OK);

	need(!access(TRACING "/events", F_OK), "CONFIG_EVENT_TRACING");
	return text(TRACING "/events/%s/%s", beside ? "binder_linux" : "binder", name);
}

/* Each as NAME:SIZE, without those that all events have. */
static char *fields_of(const char *event)
{
	char *fields = "", *line, *rest = read_file(event_file(text("binder_%s/format", event)));

	while ((line = strsep(&rest, "\n"))) {
		long size;

		if (!strstr(line, "field:") || strstr(line, " common_"))
			continue;
		size = number_in(line, "size:([0-9]+)");
		fields = text("%s%s:%ld ", fields, strrchr(strtok(line, ";"), ' ') + 1, size);
	}
	return fields;
}

static void start_tracing(void)
{
	const char *enable = event_file("enable");

	must(write_file(TRACING "/trace", ""));
	must(write_file(enable, "1"));
}

static char *stop_tracing(void)
{
	must(write_file(event_file("enable"), "0"));
	return read_file(TRACING "/trace");
}

#define TRACED(trace, actor, ...) \
	EXPECT_TRUE(shows(trace, text("-%d .*: binder_%s", (actor)->tid, text(__VA_ARGS__))))

static char *trace_a_call(void)
{
	start_tracing();
	begin_read(server);
	call_sized(client, TF_ACCEPT_FDS, 12);
	if (!reads(server, CODES(BR_TRANSACTION)))
		fail("nothing to trace");
	finish_call(server, client);
	return stop_tracing();
}

TEST_F(stage, tracepoints_have_the_fields_that_viewers_read)
{
	const char *call = "^debug_id:4 target_node:4 to_proc:4 to_thread:4 reply:4 code:4 flags:4";
	const char *buffer = "^debug_id:4 data_size:8 offsets_size:8 extra_buffers_size:8 ";

	EXPECT_TRUE(shows(fields_of("transaction"), call));
	EXPECT_TRUE(shows(fields_of("transaction_received"), "^debug_id:4 "));
	EXPECT_TRUE(shows(fields_of("transaction_alloc_buf"), buffer));
	EXPECT_TRUE(shows(fields_of("transaction_buffer_release"), buffer));
	EXPECT_TRUE(shows(fields_of("command"), "^cmd:4 "));
	EXPECT_TRUE(shows(fields_of("return"), "^cmd:4 "));
	EXPECT_TRUE(shows(fields_of("ioctl"), "^cmd:4 arg:8 "));
	EXPECT_TRUE(shows(fields_of("ioctl_done"), "^ret:4 "));
	EXPECT_TRUE(shows(fields_of("write_done"), "^ret:4 "));
	EXPECT_TRUE(shows(fields_of("read_done"), "^ret:4 "));
	EXPECT_TRUE(shows(fields_of("transaction_fd_send"), "^debug_id:4 fd:4 offset:8 "));
	EXPECT_TRUE(shows(fields_of("transaction_fd_recv"), "^debug_id:4 fd:4 offset:8 "));
	EXPECT_TRUE(shows(fields_of("transaction_node_to_ref"),
			  "^debug_id:4 node_debug_id:4 node_ptr:8 ref_debug_id:4 ref_desc:4 "));
	EXPECT_TRUE(shows(fields_of("transaction_ref_to_node"),
			  "^debug_id:4 ref_debug_id:4 ref_desc:4 node_debug_id:4 node_ptr:8 "));
	EXPECT_STREQ(text("debug_id:4 node_debug_id:4 src_ref_debug_id:4 src_ref_desc:4 %s",
			  "dest_ref_debug_id:4 dest_ref_desc:4 "),
		     fields_of("transaction_ref_to_ref"));
	EXPECT_TRUE(shows(fields_of("wait_for_work"),
			  "^proc_work:1 transaction_stack:1 thread_todo:1 "));
}

TEST_F(pair, a_call_can_be_followed_by_its_id)
{
	const char *trace = trace_a_call();
	const long id = number_in(trace, "binder_transaction: transaction=([0-9]+) .*reply=0");

	TRACED(trace, client, "transaction: transaction=%ld dest_node=[1-9][0-9]* dest_proc=%d ",
	       id, server->pid);
	TRACED(trace, client, "transaction: .* reply=0 flags=0x10 code=%#x$", CODE);
	TRACED(trace, client, "transaction_alloc_buf: transaction=%ld data_size=12 ", id);
	TRACED(trace, server, "transaction_received: transaction=%ld$", id);
	TRACED(trace, server, "transaction_buffer_release: transaction=%ld ", id);
}

TEST_F(pair, a_transaction_is_traced_as_received_before_its_return)
{
	const char *trace = trace_a_call();

	for (int i = 0; i < 2; i++) {
		const struct actor *reader = i ? client : server;
		const char *line = text("-%d [^\n]*: binder_", reader->tid);

		EXPECT_TRUE(shows(trace, text("%stransaction_received(.*\n)+.*%sreturn: .* %s$",
					      line, line, i ? "BR_REPLY" : "BR_TRANSACTION")));
	}
}

/* A real-time reader would wait there for any other thread's mmap() or mprotect(). */
TEST_F(pair, reading_a_new_buffer_does_not_take_mmap_lock)
{
	const char *event = TRACING "/events/mmap_lock/mmap_lock_start_locking/enable";
	const binder_uintptr_t byte = to_address(shared(1));
	struct utsname kernel;

	if (uname(&kernel) || strverscmp(kernel.release, "6.7") < 0 || access(event, W_OK))
		SKIP(return, "this kernel faults under mmap_lock, or does not trace it");
	must(carry_out(server, ORDER_COPY, ARGUMENTS(byte, byte, 1)));
	call_sized(client, 0, 64);
	READS(server, BR_TRANSACTION);
	must(write_file(TRACING "/trace", ""));
	must(write_file(event, "1"));
	EXPECT_EQ(0, carry_out(server, ORDER_COPY, ARGUMENTS(byte, server->map, 1)));
	map_device(client, 64 * KIB, PROT_READ, MAP_PRIVATE);
	must(write_file(event, "0"));
	EXPECT_TRUE(shows(read_file(TRACING "/trace"), text("-%d .*mmap_lock", client->tid)));
	EXPECT_EQ(0, count_matches(read_file(TRACING "/trace"), text("-%d ", server->tid)));
}

TEST_F(pair, a_reply_names_the_thread_that_it_goes_to)
{
	const char *trace = trace_a_call();
	const long id = number_in(trace, "binder_transaction: transaction=([0-9]+) .*reply=1");

	TRACED(trace, server, "transaction: .* dest_node=0 dest_proc=%d dest_thread=%d reply=1",
	       client->pid, client->tid);
	TRACED(trace, client, "transaction_received: transaction=%ld$", id);
}

TEST_F(pair, ioctls_commands_returns_and_waits_are_traced)
{
	const char *trace = trace_a_call();

	TRACED(trace, client, "ioctl: cmd=%#x arg=0x", BINDER_WRITE_READ);
	TRACED(trace, client, "ioctl_done: ret=0$");
	TRACED(trace, client, "write_done: ret=0$");
	TRACED(trace, client, "read_done: ret=0$");
	TRACED(trace, client, "command: cmd=%#x BC_TRANSACTION$", BC_TRANSACTION);
	TRACED(trace, client, "return: cmd=%#x BR_REPLY$", BR_REPLY);
	TRACED(trace, server, "wait_for_work: proc_work=1 transaction_stack=0 thread_todo=0$");
}

TEST_F(pair, an_object_is_traced_as_it_leaves_travels_on_and_comes_home)
{
	struct actor *other = process();
	__u32 first, second;
	const char *trace;
	long node, ref;

	start_tracing();
	first = publish(client, server, OBJECT, 0);
	second = look_up(other, server, first);
	call(client, 0, 0, NULL);
	READS(server, BR_TRANSACTION);
	reply(server, 0, with_handle(first));
	trace = stop_tracing();
	node = number_in(trace, "node_to_ref: .* node=([0-9]+)");
	ref = number_in(trace, "node_to_ref: .* dest_ref=([1-9][0-9]*)");

	TRACED(trace, client, "transaction_node_to_ref: .* src_ptr=0x0*%x ==> .* dest_desc=%u$",
	       OBJECT, first);
	TRACED(trace, server,
	       "transaction_ref_to_ref: .* node=%ld src_ref=%ld src_desc=%u ==> %s dest_desc=%u$",
	       node, ref, first, "dest_ref=[1-9][0-9]*", second);
	TRACED(trace, server,
	       "transaction_ref_to_node: .* node=%ld src_ref=%ld src_desc=%u ==> dest_ptr=0x0*%x$",
	       node, ref, first, OBJECT);
}

TEST_F(pair, an_fd_is_traced_at_both_ends)
{
	const int fd = new_file(client);
	const char *trace;
	long offset;

	start_tracing();
	call(client, 0, 0, with_fd(fd));
	READS(server, BR_TRANSACTION);
	trace = stop_tracing();
	offset = *(binder_size_t *)peek(server, server->txn.data.ptr.offsets, 8) +
		 offsetof(struct binder_fd_object, fd);
	TRACED(trace, client, "transaction_fd_send: .* src_fd=%d offset=%ld$", fd, offset);
	TRACED(trace, server, "transaction_fd_recv: .* dest_fd=%d offset=%ld$",
	       received_object(server, 0).fd.fd, offset);
}

TEST_F(pair, no_tracepoint_holds_a_payload)
{
	static const char secret[] = "a secret of the caller's";
	const struct payload *payload = with_bytes(secret, sizeof(secret));
	const int cpus = sysconf(_SC_NPROCESSORS_CONF);
	size_t total = 0;
	char page[65536];
	ssize_t size;

	start_tracing();
	call(client, 0, 0, payload);
	READS(server, BR_TRANSACTION);
	reply(server, 0, payload);
	stop_tracing();
	for (int cpu = 0; cpu < cpus; cpu++) {
		const int raw = open(text(TRACING "/per_cpu/cpu%d/trace_pipe_raw", cpu),
				     O_RDONLY | O_NONBLOCK);

		while ((size = read(raw, page, sizeof(page))) > 0) {
			EXPECT_FALSE(memmem(page, size, secret, 8));
			total += size;
		}
	}
	EXPECT_GT(total, 0);
}

TEST_F(pair, a_priority_that_is_lent_and_given_back_is_traced)
{
	const char *trace, *change = "set_priority: proc=%d thread=%d old=%d => new=%d desired=%d$";

	ASSERT_EQ(0, setpriority(PRIO_PROCESS, client->tid, -7));
	trace = trace_a_call();
	if (!ours()) {
		EXPECT_EQ(0, count_matches(trace, "binder_set_priority"));
		return;
	}
	TRACED(trace, server, change, server->pid, server->tid, 120, 113, 113);
	TRACED(trace, server, change, server->pid, server->tid, 113, 120, 120);
}

TEST_F(pair, a_failure_is_traced_with_its_reason)
{
	start_tracing();
	call(client, NO_HANDLE, 0, NULL);
	EXPECT_EQ(ours(), count_matches(stop_tracing(), "binder_transaction_failed: .*bad_handle"));
}
