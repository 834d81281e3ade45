// SPDX-License-Identifier: MIT
/*
 * What objects cost, and who pays. The guest's clock counts instructions, so
 * these times do not depend on the host.
 */
#include <dirent.h>
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <sys/prctl.h>
#include <sys/resource.h>
#include <unistd.h>

#include "bounds.h"
#include "service.h"
#include "tests.h"

#define FEW 10000
#define MANY 100000
#define SAMPLE 4096
/* Enough to dwarf the 100 KiB by which the machine's slab memory drifts. */
#define OPENS 4000
#define DEVICES 8000
#define MOUNT "/tmp/costs"

static struct party client, manager;

struct cost {
	__u64 instructions;
	__u64 bytes;
};

/* Frees handles from all over the table, and has as many made again. */
static __u64 time_churn(__u32 handles)
{
	const __u64 start = now_ns();

	for (__u32 i = 0; i < SAMPLE; i++) {
		put_value(&manager.out, BC_RELEASE, 1 + (__u64)i * handles / SAMPLE);
		if (i % PAYLOAD_OBJECTS == PAYLOAD_OBJECTS - 1) {
			party_write(&manager);
			party_expect(&client, 0);
			hand_over(&client, &manager, PAYLOAD_OBJECTS);
		}
	}
	return (now_ns() - start) / SAMPLE;
}

static struct cost grow_to(__u32 handles, __u32 from, __u64 baseline)
{
	struct cost cost;

	hand_over(&client, &manager, handles - from);
	cost.bytes = (cgroup_number("flat", "memory.current", "") - baseline) / handles;
	cost.instructions = time_churn(handles);
	printf("# figure: costs: with %u handles, each takes %llu instructions and %llu bytes\n",
	       handles, cost.instructions, cost.bytes);
	return cost;
}

TEST_APART(cost_per_handle_is_flat)
{
	struct cost few, many;
	__u64 baseline;

	set_allowance(0);
	enter_cgroup("flat");
	open_pair(&client, &manager);
	baseline = cgroup_number("flat", "memory.current", "");
	few = grow_to(FEW, 0, baseline);
	many = grow_to(MANY, FEW, baseline);
	expect(many.instructions < few.instructions * 5 / 4, "time grows with the table");
	expect(many.bytes < few.bytes * 5 / 4, "memory grows faster than the table");
}

static atomic_ullong longest_wait;

static void *keep_time(void *unused)
{
	must(sched_setscheduler(0, SCHED_FIFO, &(struct sched_param){ .sched_priority = 1 }));
	for (;;) {
		const __u64 start = now_ns();

		usleep(200);
		if (now_ns() - start > longest_wait)
			longest_wait = now_ns() - start;
	}
	return NULL;
}

static void close_with_many(struct party *first, struct party *second)
{
	pthread_t thread;
	__u64 start;

	open_pair(&client, &manager);
	hand_over(&client, &manager, MANY);
	watch_handles(&manager, BC_REQUEST_DEATH_NOTIFICATION, MANY);
	flood(&client, MANY / 2);
	must(-pthread_create(&thread, NULL, keep_time, NULL));

	start = now_ns();
	party_close(first);
	while (read_number(STATE_FILES "/stats", "proc: active ") > 1 && now_ns() - start < 1e9)
		usleep(100000);
	party_close(second);
	await_no_objects();
	printf("# figure: costs: the teardown kept the CPU for at most %llu instructions\n",
	       longest_wait);
	expect(longest_wait < 10000000, "the CPU was stalled");
}

TEST_APART(an_owners_teardown_stalls_no_cpu)
{
	close_with_many(&client, &manager);
}

TEST_APART(a_holders_teardown_stalls_no_cpu)
{
	close_with_many(&manager, &client);
}

static void make_handles(void)
{
	hand_over(&client, &manager, 30000);
}

static void make_notifications(void)
{
	watch_handles(&manager, BC_REQUEST_DEATH_NOTIFICATION, 30000);
	watch_handles(&manager, BC_REQUEST_FREEZE_NOTIFICATION, 30000);
}

static void make_calls(void)
{
	flood(&client, 4096);
}

static void make_opens_and_threads(void)
{
	must(setrlimit(RLIMIT_NOFILE, &(struct rlimit){ 2 * OPENS, 2 * OPENS }));
	for (int i = 0; i < OPENS; i++) {
		party_open(&client);
		party_write(&client);
	}
}

static void make_devices(void)
{
	char name[16];

	for (int i = 0; i < DEVICES; i++) {
		/* Each mount covers the last, which is full. */
		if (i % 1000 == 0)
			must(binderfs_mount(MOUNT, NULL));
		snprintf(name, sizeof(name), "%d", i);
		must(binderfs_add(MOUNT, name));
	}
}

/* The rest is the allocator's own waste, and its record of who is charged. */
static void expect_charged(const char *what, void (*make)(void))
{
	__s64 taken = -read_number("/proc/meminfo", "Slab:") * 1024;
	__s64 charged = -cgroup_number("charged", "memory.stat", "\nslab ");

	make();
	charged += cgroup_settled_number("charged", "\nslab ");
	taken += read_number("/proc/meminfo", "Slab:") * 1024;
	printf("# figure: costs: %s took %lld KiB, and %lld KiB were charged\n", what, taken >> 10,
	       charged >> 10);
	expect(taken > 0 && charged > taken * 85 / 100, "%s are not charged", what);
}

TEST_APART(objects_are_charged_to_their_cause)
{
	set_allowance(0);
	enter_cgroup("charged");
	open_pair(&client, &manager);
	expect_charged("handles", make_handles);
	expect_charged("notifications", make_notifications);
	expect_charged("calls", make_calls);
	expect_charged("opens", make_opens_and_threads);
	expect_charged("devices", make_devices);
}

TEST_APART(buffer_pages_are_charged_to_the_receiver)
{
	const size_t size = 3 * MIB;
	struct device device;
	pid_t service;

	set_allowance(0);
	cgroup_make("receiver", NO_LIMIT);
	service = service_start("receiver", LARGEST_MAP, NULL);
	enter_cgroup("sender");
	caller_open(&device, MIB);
	expect(is_answered(&device, 0, zeroes, size), "the call failed");
	expect(cgroup_number("receiver", "memory.peak", "") > size, "the receiver was not charged");
	expect(cgroup_number("sender", "memory.peak", "") < size / 2, "the sender was charged");
	service_stop(service);
}

/* Fills the oneway half with calls of @size, and gives the cost of each that then fails. */
static __u64 cost_of_refusal(size_t size)
{
	struct payload payload;
	unsigned int queued = 0;
	__u64 start;

	party_open_manager(&manager);
	party_open(&client);
	payload_reset(&payload);
	payload_bytes(&payload, zeroes, size);
	while (party_post(&client, 0, &payload) == BR_TRANSACTION_COMPLETE)
		queued++;
	expect_reason("no_oneway_space");
	start = now_ns();
	for (int i = 0; i < 200; i++)
		expect(party_post(&client, 0, &payload) == BR_FAILED_REPLY, "a call was taken");
	start = (now_ns() - start) / 200;
	printf("# figure: costs: behind %u calls, a refusal takes %llu instructions\n", queued,
	       start);
	party_close(&client);
	party_close(&manager);
	return start;
}

/* With 8 bytes each, they are as many as mainline takes. */
TEST_APART(a_refusal_costs_no_more_behind_a_long_queue)
{
	const __u64 behind_few = cost_of_refusal(200);

	expect(cost_of_refusal(8) < behind_few * 5 / 4, "it grows with the queue");
}

static void add_processes(int count)
{
	for (int i = 0; i < count; i++) {
		if (must(fork()))
			continue;
		must(prctl(PR_SET_PDEATHSIG, SIGKILL));
		must(device_open(&client.device, party_device, 0, 0));
		pause();
	}
	sleep(1);
}

enum task { FREEZING, READING, LISTING, TASKS };

static __u64 cost_of_freezing(void)
{
	struct binder_freeze_info freeze = { .pid = getpid() };
	const __u64 start = now_ns();

	for (int i = 0; i < 20; i++) {
		freeze.enable = !freeze.enable;
		must(device_ioctl(&client.device, BINDER_FREEZE, &freeze));
		must(device_ioctl(&client.device, BINDER_GET_FROZEN_INFO,
				  &(struct binder_frozen_status_info){ .pid = freeze.pid }));
	}
	return (now_ns() - start) / 20;
}

/* That of a listing is for each entry. */
static void time_tasks(__u64 costs[TASKS], int processes)
{
	/* It is so cheap that the work of one timer tick would show. */
	const __u64 first = cost_of_freezing(), second = cost_of_freezing();
	char path[64];
	__u64 start;
	DIR *dir;

	costs[FREEZING] = first < second ? first : second;
	snprintf(path, sizeof(path), MOUNT "/binder_logs/proc/%d", getpid());
	start = now_ns();
	for (int i = 0; i < 20; i++)
		free(read_text(AT_FDCWD, path));
	costs[READING] = (now_ns() - start) / 20;
	start = now_ns();
	for (dir = opendir(MOUNT "/binder_logs/proc"); readdir(dir);)
		;
	costs[LISTING] = (now_ns() - start) / processes;
	closedir(dir);
	printf("# figure: costs: among %d processes: freezing %llu, reading %llu, listing %llu\n",
	       processes, costs[FREEZING], costs[READING], costs[LISTING]);
}

TEST_APART(one_process_costs_no_more_among_many)
{
	__u64 few[TASKS], many[TASKS];

	must(binderfs_mount(MOUNT, "stats=global"));
	party_open(&client);
	add_processes(50);
	time_tasks(few, 50);
	add_processes(450);
	time_tasks(many, 500);
	for (enum task task = 0; task < TASKS; task++)
		expect(many[task] < few[task] * 3 / 2, "task %d grows with their number", task);
}

int main(int argc, char **argv)
{
	/* Slabs that earlier tests left half empty would hide what the first one takes. */
	return run_tests(argc, argv);
}
