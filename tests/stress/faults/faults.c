// SPDX-License-Identifier: MIT
/*
 * usage: faults SEED STRIDE
 *
 * Fails each allocation and user copy in turn; see faults.h. Loading a module is
 * slow, so of those in its init, one in STRIDE is tried.
 */
#include <fcntl.h>
#include <poll.h>
#include <stdlib.h>
#include <string.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/mount.h>
#include <sys/stat.h>
#include <sys/syscall.h>
#include <unistd.h>

#include "faults.h"
#include "tests.h"
#include "uapi/binder_capture.h"

#define CAPTURE "/dev/" BINDER_CAPTURE_NAME
#define MOUNT "/tmp/faults"
#define FAILSLAB "/sys/kernel/debug/failslab"
#define NEVER 1000000
#define SMALLEST_OBJECT 32

static struct dice dice;
static unsigned int stride;

static struct {
	int control;
	unsigned int nth;
	unsigned int remaining;
	bool error;
	unsigned int rounds;
	unsigned int errors;
} fault;

/*
 * One fault leaves the code that cleans up after it all the memory it wants.
 * In a famine the countdown is in bytes, and after it all slab allocations
 * fail until the system call returns.
 */
static struct {
	bool on;
	int switch_fd;		/* opened beforehand, since opening allocates */
} famine;

static void set_number(int fd, unsigned int number)
{
	char text[16];

	must(pwrite(fd, text, snprintf(text, sizeof(text), "%u", number), 0));
}

void bring_famine(void)
{
	famine.on = true;
	famine.switch_fd = must(open("/proc/thread-self/make-it-fail", O_RDWR | O_CLOEXEC));
	write_text(FAILSLAB "/task-filter", "Y");
	write_text(FAILSLAB "/probability", "100");
}

void arm(void)
{
	if (!fault.remaining)
		return;
	if (famine.on) {
		write_number(FAILSLAB "/space", fault.remaining);
		write_number(FAILSLAB "/times", NEVER);
		set_number(famine.switch_fd, 1);
	} else {
		set_number(fault.control, fault.remaining);
	}
}

static unsigned int stop_famine(void)
{
	set_number(famine.switch_fd, 0);
	if (read_number(FAILSLAB "/times", "") < NEVER)
		return 0;
	return read_number(FAILSLAB "/space", "");
}

/* Reading the count and clearing it are user copies too, which may be the ones to fail. */
static unsigned int stop_countdown(void)
{
	char text[16] = {};

	if (pread(fault.control, text, sizeof(text) - 1, 0) < 0)
		return 1;
	while (pwrite(fault.control, "0", 1, 0) < 0)
		;
	return strtoul(text, NULL, 10);
}

long disarm(long result)
{
	const int error = result == -1 ? errno : -result;
	const bool armed = fault.remaining;

	if (armed)
		fault.remaining = famine.on ? stop_famine() : stop_countdown();
	if (result < 0 && error != EAGAIN) {
		expect(armed && !fault.remaining, "'%s' without a fault", strerror(error));
		fault.error = true;
	}
	return result;
}

void note_refusal(void)
{
	expect(!fault.remaining, "a call failed without a fault");
	fault.error = true;
}

bool error_seen(void)
{
	return fault.error;
}

static void tell_round(int status, void *unused)
{
	if (status)
		printf("# in round %u\n", fault.nth);
}

unsigned int play_round(void (*scenario)(const void *), const void *argument, unsigned int nth)
{
	if (!fault.nth) {
		fault.control = must(open("/proc/thread-self/fail-nth", O_RDWR | O_CLOEXEC));
		on_exit(tell_round, NULL);
	}
	fault.nth = nth;
	fault.remaining = nth;
	fault.error = false;
	scenario(argument);
	fault.rounds += !fault.remaining;
	fault.errors += fault.error;
	return fault.remaining;
}

void report_rounds(void)
{
	printf("# figure: faults: injected=%u errors=%u\n", fault.rounds, fault.errors);
	expect(fault.errors, "no fault had any effect");
}

static void exhaust(void (*scenario)(const void *), const void *argument)
{
	const unsigned int step = famine.on ? SMALLEST_OBJECT : 1;

	for (unsigned int nth = 1; !play_round(scenario, argument, nth); nth += step)
		;
}

void play_all_rounds(void (*scenario)(const void *), const void *argument)
{
	exhaust(scenario, argument);
	report_rounds();
}

static void expect_calls_to_work(void)
{
	struct party client, manager;

	party_open_manager(&manager);
	party_open(&client);
	party_ping(&client, &manager);
	party_close(&client);
	party_close(&manager);
}

static void open_scenario(const void *unused)
{
	struct party client = {}, manager;
	struct device *device = &client.device;

	party_open_manager(&manager);
	do {
		device->fd = faulty(open(party_device, O_RDWR | O_NONBLOCK));
	} while (device->fd < 0);
	device->map_size = default_map_size();
	do {
		device->map = (void *)faulty((long)mmap(NULL, device->map_size, PROT_READ,
							MAP_PRIVATE, device->fd, 0));
	} while (device->map == MAP_FAILED);
	faulty(poll(&(struct pollfd){ .fd = device->fd, .events = POLLIN }, 1, 0));
	party_ping(&client, &manager);
	party_close(&client);
	party_close(&manager);
}

TEST_APART(open_mmap_and_poll_survive_each_fault)
{
	play_all_rounds(open_scenario, NULL);
}

static void ioctl_scenario(const void *argument)
{
	const __u32 request = *(const __u32 *)argument;
	const bool takes_pid = request == BINDER_FREEZE || request == BINDER_GET_FROZEN_INFO;
	const bool makes_manager = request == BINDER_SET_CONTEXT_MGR ||
				   request == BINDER_SET_CONTEXT_MGR_EXT;
	struct party client, manager;
	const struct device *subject = &client.device;
	__u32 words[8];

	await_no_objects();
	party_open(&client);
	if (!makes_manager)
		party_open_manager(&manager);
	do {
		memset(words, 0, sizeof(words));
		words[0] = takes_pid ? getpid() : 0;
		if (request == BINDER_GET_NODE_INFO_FOR_REF) {
			words[0] = party_introduce(&client, &manager, 1);
			subject = &manager.device;
		}
	} while (faulty(device_ioctl(subject, request, words)));

	if (!makes_manager) {
		party_ping(&client, &manager);
		party_close(&manager);
	}
	party_close(&client);
}

TEST_APART(ioctls_survive_each_fault)
{
	static const __u32 requests[] = {
		BINDER_SET_MAX_THREADS, BINDER_SET_CONTEXT_MGR, BINDER_SET_CONTEXT_MGR_EXT,
		BINDER_THREAD_EXIT, BINDER_VERSION, BINDER_GET_NODE_DEBUG_INFO,
		BINDER_GET_NODE_INFO_FOR_REF, BINDER_FREEZE, BINDER_GET_FROZEN_INFO,
		BINDER_ENABLE_ONEWAY_SPAM_DETECTION, BINDER_GET_EXTENDED_ERROR,
	};

	for (size_t i = 0; i < ARRAY_LENGTH(requests); i++)
		exhaust(ioctl_scenario, &requests[i]);
	report_rounds();
}

static void mount_scenario(const void *unused)
{
	mkdir(MOUNT, 0755);
	while (faulty(mount("binder", MOUNT, "binder", 0, "stats=global,max=4")))
		;
	must(access(MOUNT "/features/extended_error", R_OK));
	must(access(MOUNT "/binder_logs/snapshot", R_OK));
	must(access(MOUNT "/vndbinder", R_OK));
	must(binderfs_add(MOUNT, "fourth"));
	must(umount(MOUNT));
}

TEST_APART(mount_survives_each_fault)
{
	play_all_rounds(mount_scenario, NULL);
}

static void add_scenario(const void *unused)
{
	/* If only the copy of its numbers failed, the device may exist. */
	if (faulty(binderfs_add(MOUNT, "added")) && access(party_device, F_OK))
		must(binderfs_add(MOUNT, "added"));
	expect_calls_to_work();
	must(unlink(party_device));
}

TEST_APART(adding_a_device_survives_each_fault)
{
	party_device = MOUNT "/added";
	must(binderfs_mount(MOUNT, NULL));
	play_all_rounds(add_scenario, NULL);
	must(umount(MOUNT));
}

static void read_scenario(const void *path)
{
	static char text[1 << 16];
	const int fd = faulty(open(path, O_RDONLY));

	if (fd < 0)
		return;
	while (faulty(read(fd, text, sizeof(text))) > 0)
		;
	close(fd);
}

TEST_APART(state_files_survive_each_fault)
{
	struct party client, manager;
	char own[64];

	party_open_manager(&manager);
	party_open(&client);
	party_introduce(&client, &manager, 1);
	party_post(&client, 0, NULL);
	snprintf(own, sizeof(own), STATE_FILES "/proc/%d", getpid());

	exhaust(read_scenario, own);
	exhaust(read_scenario, STATE_FILES "/state");
	exhaust(read_scenario, STATE_FILES "/failures");
	play_all_rounds(read_scenario, STATE_FILES "/snapshot");
	party_collect(&manager);
	party_ping(&client, &manager);
}

static void capture_scenario(const void *unused)
{
	struct binder_capture_setup setup = { .ring_size = BINDER_CAPTURE_MIN_RING };
	struct binder_capture_record records[3];
	ssize_t size;
	int fd;

	do {
		fd = faulty(open(CAPTURE, O_RDONLY | O_NONBLOCK));
	} while (fd < 0);
	while (faulty(ioctl(fd, BINDER_CAPTURE_START, &setup)))
		;
	expect_calls_to_work();
	do {
		size = faulty(read(fd, records, sizeof(records)));
	} while (size < 0 && errno != EAGAIN);
	expect(size == 2 * sizeof(*records), "a call and its reply took %zd bytes", size);
	close(fd);
}

TEST_APART(a_capture_survives_each_fault)
{
	play_all_rounds(capture_scenario, NULL);
}

TEST_APART(plain_calls_survive_each_fault)
{
	try_plain_calls();
}

TEST_APART(large_calls_survive_each_fault)
{
	try_large_calls();
}

TEST_APART(calls_with_objects_survive_each_fault)
{
	try_calls_with_objects();
}

TEST_APART(oneway_calls_survive_each_fault)
{
	try_oneway_calls();
}

TEST_APART(commands_survive_each_fault)
{
	try_commands();
}

TEST_APART(calls_with_objects_survive_a_famine)
{
	bring_famine();
	try_calls_with_objects();
}

TEST_APART(commands_survive_a_famine)
{
	bring_famine();
	try_commands();
}

static bool init_was_called;

/* The kernel logs each init that it calls, if it was booted with initcall_debug. */
static bool log_tells_of_init(int log)
{
	bool found = false;
	char line[1024];
	ssize_t size;

	while ((size = read(log, line, sizeof(line))) > 0)
		found |= memmem(line, size, ";calling ", 9) && memmem(line, size, "binder", 6);
	return found;
}

static void unload(void)
{
	struct patience patience = {};

	while (syscall(SYS_delete_module, "binder_linux", O_NONBLOCK))
		be_patient(&patience, "the module to be unused");
}

static void init_scenario(const void *unused)
{
	const int module = must(open("/binder_linux.ko", O_RDONLY));
	const int log = must(open("/dev/kmsg", O_RDONLY | O_NONBLOCK));
	char *filesystems;

	must(lseek(log, 0, SEEK_END));
	if (!faulty(syscall(SYS_finit_module, module, "", 0))) {
		expect_calls_to_work();
		unload();
	}
	init_was_called = log_tells_of_init(log);
	filesystems = read_text(AT_FDCWD, "/proc/filesystems");
	expect(access(party_device, F_OK) && !strstr(filesystems, "binder") &&
	       access(STATE_FILES, F_OK) && access(CAPTURE, F_OK),
	       "the module left something behind");
	free(filesystems);
	close(log);
	close(module);
}

/* Init comes last in loading a module, so the rounds count down until they are before it. */
TEST_APART(init_survives_each_fault)
{
	unsigned int nth;

	unload();
	play_round(init_scenario, NULL, NEVER);
	nth = NEVER - play_round(init_scenario, NULL, NEVER) - below(&dice, stride);
	expect(init_was_called, "this needs initcall_debug");
	/* The slab allocator prints a backtrace when it cannot make a cache. */
	mute_console(true);
	for (; init_was_called && nth > stride; nth -= stride)
		play_round(init_scenario, NULL, nth);
	mute_console(false);
	must(syscall(SYS_finit_module, must(open("/binder_linux.ko", O_RDONLY)), "", 0));
	expect_calls_to_work();
	report_rounds();
}

int main(int argc, char **argv)
{
	expect(argc == 3, "usage: faults SEED STRIDE");
	dice.state = parse_number(argv[1]);
	stride = parse_number(argv[2]);
	write_text(FAILSLAB "/ignore-gfp-wait", "N");
	write_text(FAILSLAB "/verbose", "0");
	write_text("/sys/kernel/debug/fail_page_alloc/ignore-gfp-wait", "N");
	write_text("/sys/kernel/debug/fail_page_alloc/ignore-gfp-highmem", "N");
	write_text("/sys/kernel/debug/fail_page_alloc/min-order", "0");
	write_text("/sys/kernel/debug/fail_page_alloc/verbose", "0");
	write_text("/sys/kernel/debug/fail_usercopy/verbose", "0");
	return run_tests(1, argv);
}
