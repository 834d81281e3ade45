// SPDX-License-Identifier: MIT
/* Within the allowance a cgroup meets what it would on mainline. A hoarder spends only its own. */
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/swap.h>
#include <unistd.h>

#include "bounds.h"
#include "hog.h"
#include "service.h"
#include "tests.h"

#define DISK		"/dev/nullb0"
#define SWAP		"/dev/ram0"
#define LARGE		(900 * KIB)
#define USER		1000

#define ALLOWANCE_MIB	16
#define HOARDS		6
#define HOARD_MIB	6

static atomic_uint *ready;
static int lifeline[2];

/* Returns true in a new process, which is to end in stay(). */
static bool in_child(const char *cgroup)
{
	if (!ready) {
		ready = mmap(NULL, sizeof(*ready), PROT_READ | PROT_WRITE,
			     MAP_SHARED | MAP_ANONYMOUS, -1, 0);
		must(pipe(lifeline));
	}
	if (must(fork()))
		return false;
	close(lifeline[1]);
	lifeline[1] = -1;
	if (cgroup)
		cgroup_move(cgroup, 0);
	return true;
}

[[gnu::noreturn]] static void stay(void)
{
	char byte;

	_exit(read(lifeline[0], &byte, 1));
}

[[gnu::noreturn]] static void report_and_stay(void)
{
	++*ready;
	stay();
}

static void await_reports(unsigned int count)
{
	struct patience patience = {};

	while (*ready < count)
		be_patient(&patience, "a process to get its buffers");
	*ready = 0;
}

static const char *numbered(const char *stem, unsigned int number)
{
	static char name[32];

	snprintf(name, sizeof(name), "%s%u", stem, number);
	return name;
}

static __u64 charged_to(const char *cgroup)
{
	return cgroup_number(cgroup, "memory.current", "");
}

TEST_APART(the_allowance_is_an_eighth_of_a_small_machine)
{
	const __s64 eighth = read_number("/proc/meminfo", "MemTotal:") / 8;

	skip_unless(ours(), "mainline has no allowance");
	expect(llabs((__s64)read_number(ALLOWANCE, "") - eighth) < 1024, "it is not %lld", eighth);
}

TEST_APART(a_large_call_to_a_full_cgroup_goes_through_and_kills_nobody)
{
	struct device device;
	pid_t service;

	cgroup_make("full", NO_LIMIT);
	service = service_start("full", MIB, NULL);
	caller_open(&device, MIB);
	expect(is_answered(&device, 0, NULL, 0), "a call failed");
	cgroup_limit("full", charged_to("full") + 256 * KIB);
	expect(is_answered(&device, 0, zeroes, LARGE), "the call failed");
	expect(!cgroup_number("full", "memory.events", "oom "), "the OOM killer was started");
	service_stop(service);
}

/* A service and its caller, in a new cgroup. Returns the fd for order_call(). */
static int start_pair(const char *cgroup)
{
	struct device device;
	int orders[2];
	char byte;

	cgroup_make(cgroup, NO_LIMIT);
	service_start(cgroup, MIB, NULL);
	must(pipe(orders));
	if (!in_child(cgroup))
		return orders[1];
	close(orders[1]);
	caller_open(&device, MIB);
	while (read(orders[0], &byte, 1) == 1) {
		expect(is_answered(&device, LARGE, zeroes, LARGE), "a call failed");
		++*ready;
	}
	stay();
}

static void order_call(int orders)
{
	must(write(orders, "", 1));
	await_reports(1);
}

/* The first call touches all that the second needs, so only the driver could charge anything. */
TEST_APART(a_call_above_memory_high_is_not_throttled)
{
	const int orders = start_pair("high");
	__u64 before;

	order_call(orders);
	write_number(CGROUPS "/high/memory.high", charged_to("high") / 2);
	before = cgroup_number("high", "memory.events", "high ");
	order_call(orders);
	expect(cgroup_number("high", "memory.events", "high ") == before, "it was throttled");
}

/* The service sleeps in its read, so a call finds its read buffer swapped out. */
TEST_APART(no_call_fails_in_a_container_that_is_swapped_out)
{
	int orders;

	skip_unless(!access(SWAP, F_OK), "the kernel has no RAM disk");
	must(swapon(SWAP, 0));
	orders = start_pair("swapped");
	order_call(orders);
	for (int i = 0; i < 20; i++) {
		/* This empties each CPU's batch of new pages, which reclaim would miss. */
		write_number("/proc/sys/vm/compact_memory", 1);
		write_number(CGROUPS "/swapped/memory.high", 0);
		write_number(CGROUPS "/swapped/memory.high", NO_LIMIT);
		expect(cgroup_number("swapped", "memory.swap.current", ""), "nothing was swapped");
		order_call(orders);
	}
	must(swapoff(SWAP));
}

/* A charge could fail while an OOM victim exits. */
TEST_APART(calls_objects_and_notices_are_not_charged)
{
	struct party client, manager;
	__u64 before;

	enter_cgroup("busy");
	open_pair(&client, &manager);
	hand_over(&client, &manager, 100);
	before = cgroup_settled_number("busy", "\nkernel ");

	hand_over(&client, &manager, 5000);
	watch_handles(&manager, BC_REQUEST_DEATH_NOTIFICATION, 5000);
	flood(&client, 5000);
	expect(cgroup_settled_number("busy", "\nkernel ") < before + 64 * KIB, "they were charged");
}

static __u64 free_pages(void)
{
	char *stats = read_text(AT_FDCWD, STATE_FILES "/stats");
	__u64 sum = 0;

	for (const char *at = stats; (at = strstr(at, "\n  pages: ")); at++)
		sum += strtoull(strchr(at + strlen("\n  pages: "), ':') + 1, NULL, 10);
	free(stats);
	return sum;
}

/* With clean page cache to take, reclaim never becomes urgent. */
TEST_APART(idle_apps_give_their_free_pages_back_under_ordinary_pressure)
{
	const unsigned int apps = 16;
	const int disk = open(DISK, O_RDONLY);
	struct device device;
	__u64 before;

	skip_unless(disk >= 0, "the kernel has no null_blk");
	service_start(NULL, MIB, NULL);
	for (unsigned int i = 0; i < apps; i++) {
		cgroup_make(numbered("app", i), NO_LIMIT);
		if (in_child(numbered("app", i))) {
			caller_open(&device, MIB);
			expect(is_answered(&device, LARGE, NULL, 0), "a call failed");
			report_and_stay();
		}
		await_reports(1);
	}
	before = free_pages();
	expect(before * getpagesize() >= apps * LARGE, "only %llu pages were kept", before);
	leave_free(64);
	for (int i = 0; i < 512; i++)
		expect(read(disk, zeroes, MIB) == MIB, "reading the disk: %m");
	printf("# figure: allowance: %s: %llu of %llu free pages are left\n", getenv("DRIVER"),
	       free_pages(), before);
	expect(free_pages() < before / 2, "they were not given back");
}

/* While writeback is stalled, the writer's own charges fail and invoke the OOM killer. */
static void write_dirty_pages(int disk, size_t bytes)
{
	for (size_t written = 0; written < bytes;) {
		const ssize_t size = write(disk, zeroes, MIB);

		expect(size > 0 || errno == ENOMEM, "writing the disk: %m");
		if (size > 0)
			written += size;
	}
}

TEST_APART(no_call_fails_in_a_container_full_of_dirty_pages)
{
	const int disk = open(DISK, O_WRONLY);
	struct device device;

	skip_unless(disk >= 0, "the kernel has no null_blk");
	spare_from_oom();
	mute_oom_killer();
	cgroup_make("dirty", 16 * MIB);
	service_start("dirty", 4 * MIB, NULL);
	if (in_child("dirty")) {
		write_dirty_pages(disk, 64 * MIB);
		report_and_stay();
	}
	caller_open(&device, MIB);
	for (size_t calls = 1; !*ready; calls++)
		expect(is_answered(&device, 0, zeroes, calls % 40 * 100 * KIB), "a call failed");
	unmute_and_look_for_splats();
}

[[gnu::noreturn]] static void hold_a_hoard(void)
{
	struct device device;

	for (int i = 0; i < HOARD_MIB / 3; i++) {
		caller_open(&device, 4 * MIB);
		expect(call_with(&device, 3 * MIB, NULL, 0).code == BR_REPLY, "a call failed");
	}
	report_and_stay();
}

/* The current process stays behind, and a child goes on in the new namespaces. */
static void enter_namespaces(int flags)
{
	must(unshare(flags | CLONE_NEWPID));
	if (must(fork()))
		stay();
}

/* Each hoard has its own cgroup and namespaces, and in a container its own uid too. */
static void start_hoards(const char *stem, uid_t uid_step)
{
	for (unsigned int i = 0; i < HOARDS; i++) {
		if (!in_child(numbered(stem, i)))
			continue;
		must(setuid(USER + i * uid_step));
		enter_namespaces(CLONE_NEWUSER);
		hold_a_hoard();
	}
}

static void prepare_hoards(const char *stem)
{
	skip_unless(ours(), "mainline has no allowance");
	set_allowance(ALLOWANCE_MIB * MIB);
	must(chmod("/dev/binder", 0666));
	service_start(NULL, MIB, NULL);
	for (unsigned int i = 0; i <= HOARDS; i++)
		cgroup_make(numbered(stem, i), NO_LIMIT);
}

static void expect_hoards_to_be_charged(const char *stem)
{
	__u64 sum = 0;

	await_reports(HOARDS);
	for (unsigned int i = 0; i < HOARDS; i++)
		sum += charged_to(numbered(stem, i));
	expect(sum >= (HOARDS * HOARD_MIB - ALLOWANCE_MIB) * MIB, "only %llu was charged", sum);
}

/* The neighbour has the last of the cgroups. */
static void expect_neighbour_to_be_uncharged(const char *stem, bool in_container, uid_t uid)
{
	if (in_child(numbered(stem, HOARDS))) {
		if (in_container)
			enter_namespaces(0);
		must(setuid(uid));
		hold_a_hoard();
	}
	await_reports(1);
	expect(charged_to(numbered(stem, HOARDS)) < 2 * MIB, "the neighbour was charged");
}

TEST_APART(a_container_that_hoards_is_charged_and_its_neighbour_is_not)
{
	prepare_hoards("box");
	if (in_child(NULL)) {
		enter_namespaces(0);
		start_hoards("box", 1);
		stay();
	}
	expect_hoards_to_be_charged("box");
	expect_neighbour_to_be_uncharged("box", true, USER);
}

TEST_APART(a_user_who_hoards_is_charged_and_another_is_not)
{
	prepare_hoards("user");
	start_hoards("user", 0);
	expect_hoards_to_be_charged("user");
	expect_neighbour_to_be_uncharged("user", false, USER + 1);
}

TEST_APART(a_service_that_hoards_leaves_half_of_its_tenants_allowance)
{
	prepare_hoards("unit");
	for (unsigned int i = 0; i < HOARDS; i++) {
		if (in_child("unit0"))
			hold_a_hoard();
	}
	expect_hoards_to_be_charged("unit");
	expect_neighbour_to_be_uncharged("unit", false, 0);
}

TEST_APART(free_pages_do_not_use_up_the_allowance)
{
	struct device device;

	prepare_hoards("tidy");
	cgroup_move("tidy0", 0);
	for (int i = 0; i < 10; i++) {
		caller_open(&device, 4 * MIB);
		expect(is_answered(&device, 3 * MIB, NULL, 0), "a call failed");
	}
	expect(cgroup_number("tidy0", "memory.peak", "") < 2 * MIB, "a buffer was charged");
}

TEST_APART(a_flood_of_empty_calls_stops_short_of_its_victims_allowance)
{
	struct party flooder;
	struct device device;
	pid_t service;
	int sent = 0;

	skip_unless(ours(), "mainline has no allowance");
	set_allowance(ALLOWANCE_MIB * MIB);
	cgroup_make("victim", NO_LIMIT);
	service = service_start("victim", MIB, NULL);
	service_pause(service);
	party_open(&flooder);
	while (party_post(&flooder, 0, NULL) == BR_TRANSACTION_COMPLETE)
		sent++;
	expect_reason("too_many_buffers");
	expect(sent > 2 * 4096, "only %d calls were taken", sent);
	must(kill(service, SIGCONT));
	caller_open(&device, MIB);
	expect(is_answered(&device, 0, zeroes, 400 * KIB), "a synchronous call failed");
	expect(cgroup_number("victim", "memory.peak", "") < MIB, "the victim was charged");
}

int main(int argc, char **argv)
{
	return run_tests(argc, argv);
}
