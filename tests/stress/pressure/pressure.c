// SPDX-License-Identifier: MIT
/*
 * usage: pressure EPISODES
 *
 * Calls go on while the machine or a cgroup runs out of memory. Mainline charges no
 * cgroup for buffers and so fails no call; nor may we. Then, with no allowance: what is
 * charged comes back, and a sender kills nobody.
 */
#include <poll.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#include "bounds.h"
#include "hog.h"
#include "service.h"
#include "tests.h"

#define JOB 4

static __u64 episodes;

static bool objects_are_answered(const struct device *device)
{
	static binder_uintptr_t address;
	struct commands out = {};
	struct payload payload;
	struct event end;

	payload_reset(&payload);
	for (int i = 0; i < 8; i++)
		payload_binder(&payload, BINDER_TYPE_BINDER, 0, ++address, 0);
	put_call(&out, 0, 0, 0, &payload);
	end = converse(device, &out);
	if (end.code == BR_REPLY)
		put_value(&out, BC_FREE_BUFFER, end.txn.data.ptr.buffer);
	must(write_read(device, &out, NULL));
	/* As a pool thread would, it reads what has become of its objects. */
	for (struct pollfd ready = { device->fd, POLLIN, 0 }; must(poll(&ready, 1, 0));)
		must(write_read(device, NULL, &(struct returns){}));
	return end.code == BR_REPLY;
}

static void call_beside_hogs(const char *what, const char *of_service, const char *of_caller,
			     const char *of_hog)
{
	unsigned int calls = 0, failed = 0;
	struct device device;
	pid_t service;

	spare_from_oom();
	service = service_start(of_service, default_map_size(), NULL);
	cgroup_move(of_caller, 0);
	caller_open(&device, default_map_size());
	for (__u64 i = 0; i < episodes; i++) {
		hog_start(of_hog);
		do {
			const size_t size = calls % 8 ? 64 : 100 * KIB;

			if (calls++ % 8 == 4 ? !objects_are_answered(&device) :
					       !is_answered(&device, size, zeroes, size))
				failed++;
			usleep(200);
		} while (!hog_is_killed(false));
	}
	printf("# figure: pressure: %s: %s: %u of %u calls failed in %llu episodes\n",
	       getenv("DRIVER"), what, failed, calls, episodes);
	expect(!failed, "calls failed");
	service_stop(service);
}

TEST_APART(no_call_fails_while_the_machine_runs_out_of_memory)
{
	leave_free(48);
	call_beside_hogs("machine", NULL, NULL, NULL);
}

TEST_APART(no_call_fails_while_the_servers_cgroup_runs_out_of_memory)
{
	cgroup_make("server", 32 * MIB);
	call_beside_hogs("server's cgroup", "server", NULL, "server");
}

TEST_APART(no_call_fails_while_a_container_runs_out_of_memory)
{
	cgroup_make("container", 32 * MIB);
	call_beside_hogs("shared cgroup", "container", "container", "container");
}

static void do_job(const struct binder_transaction_data *call, struct commands *out,
		   struct payload *reply)
{
	void *memory;

	if (call->code != JOB)
		return;
	memory = mmap(NULL, 5 * MIB, PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
	expect(memory != MAP_FAILED, "mmap: %m");
	memset(memory, 1, 5 * MIB);
	munmap(memory, 5 * MIB);
}

TEST_APART(a_cgroup_gets_its_free_buffer_pages_back)
{
	struct device device;
	pid_t service;

	set_allowance(0);
	cgroup_make("tight", 8 * MIB);
	service = service_start("tight", 4 * MIB, do_job);
	caller_open(&device, MIB);
	for (int i = 0; i < 3; i++) {
		expect(is_answered(&device, 0, zeroes, 4 * MIB), "the large call failed");
		expect(is_answered(&device, JOB, NULL, 0), "the server's own job no longer fits");
	}
	service_stop(service);
}

TEST_APART(a_refused_call_leaves_no_page_charged)
{
	struct device device;
	pid_t service;
	__u64 before;

	set_allowance(0);
	cgroup_make("refusing", NO_LIMIT);
	service = service_start("refusing", 4 * MIB, NULL);
	caller_open(&device, MIB);
	expect(is_answered(&device, 0, NULL, 0), "a call failed");
	before = cgroup_number("refusing", "memory.current", "");
	expect(!is_answered(&device, 0, NULL, 4 * MIB), "unreadable data was delivered");
	/* Each CPU keeps 256 KiB of charge in stock. */
	expect(cgroup_number("refusing", "memory.current", "") <= before + 512 * KIB,
	       "the receiver still pays");
	/* That is the caller's first page. */
	if (ours())
		expect(read_number(STATE_FILES "/stats", "page: active ") == 1, "pages are left");
	service_stop(service);
}

TEST_APART(a_refused_call_leaves_no_table_of_handles_charged)
{
	static struct flat_binder_object objects[30000];
	static binder_size_t offsets[ARRAY_LENGTH(objects)];
	const struct binder_transaction_data txn = {
		.data_size = sizeof(objects),
		.offsets_size = sizeof(offsets),
		.data.ptr = { to_address(objects), to_address(offsets) },
	};
	struct commands out = {};
	struct device device;
	pid_t service;
	__u64 before;

	/* The last one has no type. */
	for (size_t i = 0; i < ARRAY_LENGTH(objects); i++) {
		offsets[i] = i * sizeof(*objects);
		objects[i].binder = i + 1;
		objects[i].hdr.type = i + 1 < ARRAY_LENGTH(objects) ? BINDER_TYPE_BINDER : 0;
	}
	cgroup_make("tables", NO_LIMIT);
	service = service_start("tables", MIB, NULL);
	caller_open(&device, MIB);
	before = cgroup_settled_number("tables", "\nkernel ");
	put(&out, BC_TRANSACTION, &txn);
	expect(converse(&device, &out).code == BR_FAILED_REPLY, "a bad object was delivered");
	expect(cgroup_settled_number("tables", "\nkernel ") < before + 128 * KIB,
	       "the receiver still pays");
	service_stop(service);
}

TEST_APART(with_no_allowance_a_flood_of_empty_calls_stops_at_4096)
{
	struct party flooder;
	struct device device;
	pid_t service;
	int sent = 0;

	set_allowance(0);
	cgroup_make("flooded", 8 * MIB);
	service = service_start("flooded", MIB, do_job);
	service_pause(service);
	party_open(&flooder);
	/* Their records would take more than half of it. */
	while (sent < 12000 && party_post(&flooder, 0, NULL) == BR_TRANSACTION_COMPLETE)
		sent++;
	expect(sent == (ours() ? 4096 : 12000), "%d calls were taken", sent);
	if (ours())
		expect_reason("too_many_buffers");
	must(kill(service, SIGCONT));
	caller_open(&device, MIB);
	expect(is_answered(&device, JOB, NULL, 0), "the server's own job no longer fits");
	service_stop(service);
}

TEST_APART(beyond_the_allowance_a_call_to_a_full_cgroup_fails_and_kills_nobody)
{
	struct device device;
	pid_t service;
	__u64 limit;

	set_allowance(0);
	cgroup_make("full", NO_LIMIT);
	service = service_start("full", 4 * MIB, NULL);
	caller_open(&device, MIB);
	expect(is_answered(&device, 0, NULL, 0), "a call failed");
	limit = cgroup_number("full", "memory.current", "") + 256 * KIB;
	cgroup_limit("full", limit);

	expect(is_answered(&device, 0, zeroes, 3 * MIB) == !ours(), "the limit did not hold");
	if (ours())
		expect_reason("no_memory");
	expect(cgroup_number("full", "memory.peak", "") <= limit, "it was overdrawn");
	expect(is_answered(&device, 0, NULL, 0), "the next call failed");
	expect(!cgroup_number("full", "memory.events", "oom "), "the OOM killer was started");
	service_stop(service);
}

TEST_APART(a_receiver_that_has_moved_is_charged_where_it_is)
{
	struct device device;
	pid_t service;

	set_allowance(0);
	cgroup_make("launcher", 2 * MIB);
	cgroup_make("roomy", NO_LIMIT);
	service = service_start("launcher", 4 * MIB, NULL);
	cgroup_move("roomy", service);
	caller_open(&device, MIB);
	expect(is_answered(&device, 0, zeroes, 3 * MIB), "the old cgroup's limit held");
	cgroup_remove("launcher");
	expect(is_answered(&device, 0, zeroes, 3 * MIB), "the removed cgroup's limit held");
	expect((cgroup_number("roomy", "memory.peak", "") >= 3 * MIB) == ours(), "who paid?");
	service_stop(service);
}

int main(int argc, char **argv)
{
	expect(argc == 2, "usage: pressure EPISODES");
	episodes = parse_number(argv[1]);
	return run_tests(1, argv);
}
