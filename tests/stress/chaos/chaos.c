// SPDX-License-Identifier: MIT
/*
 * usage: chaos SEED ACTS
 *
 * The supervisor: it starts the workers, does ACTS things to them, and checks
 * that every call has come to its end. See chaos.h.
 */
#include <dirent.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/mount.h>
#include <sys/prctl.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cgroup.h"
#include "chaos.h"
#include "hog.h"
#include "watcher.h"

#define ARENA "/tmp/arena"
#define SCRATCH "/tmp/scratch"
/* Cgroups. */
#define HOME "home"
#define ICEBOX "icebox"

struct ledger *ledger;

static struct dice dice;
static int logs;

void open_arena(struct device *device, int flags)
{
	char path[32];

	snprintf(path, sizeof(path), "/proc/self/fd/%d", DEVICE_FD);
	must(device_open(device, path, flags, MAP_BYTES));
}

static pid_t fork_dependant(void)
{
	const pid_t child = must(fork());

	if (!child)
		prctl(PR_SET_PDEATHSIG, SIGKILL);
	return child;
}

static void spawn(struct slot *slot)
{
	const pid_t child = fork_dependant();

	if (!child) {
		cgroup_move(HOME, 0);
		worker_exec(slot - ledger->slots);
	}
	slot->pid = child;
}

static void reap(pid_t pid)
{
	int status;

	must(waitpid(pid, &status, 0));
	expect(!status || status == SIGKILL, "process %d ended with status %#x", pid, status);
}

static void watch(struct patience *patience, const char *awaited)
{
	int status;
	const pid_t ended = must(waitpid(-1, &status, WNOHANG));

	expect(!ended, "process %d ended with status %#x", ended, status);
	be_patient(patience, awaited);
}

/* No worker is harmed before it has shown progress, or a kill could hide a hang. */
static void await_progress(const struct slot *slot)
{
	struct patience patience = {};
	__u32 rounds;

	while (slot->registered != slot->life)
		watch(&patience, "a worker to register");
	rounds = slot->rounds;
	while (slot->rounds == rounds)
		watch(&patience, "a call to end");
}

static void let_time_pass(void)
{
	usleep(below(&dice, 40000));
}

static void do_kill(struct slot *slot)
{
	slot->life++;
	must(kill(slot->pid, SIGKILL));
	reap(slot->pid);
	spawn(slot);
}

static void do_unmap(struct slot *slot)
{
	slot->life++;
	must(kill(slot->pid, ORDER_UNMAP));
	reap(slot->pid);
	spawn(slot);
}

static void do_exec(struct slot *slot)
{
	slot->life++;
	must(kill(slot->pid, ORDER_EXEC));
}

static void do_fork(struct slot *slot)
{
	must(kill(slot->pid, ORDER_FORK));
}

static void do_interrupt(struct slot *slot)
{
	const struct dirent *entry;
	char path[32];
	DIR *threads;

	snprintf(path, sizeof(path), "/proc/%d/task", slot->pid);
	threads = opendir(path);
	expect(threads, "%s: %m", path);
	while ((entry = readdir(threads))) {
		if (entry->d_name[0] != '.')
			tgkill(slot->pid, parse_number(entry->d_name), SIGUSR1);
	}
	closedir(threads);
}

static void do_stop(struct slot *slot)
{
	must(kill(slot->pid, SIGSTOP));
	let_time_pass();
	if (one_in(&dice, 4))
		do_kill(slot);
	else
		must(kill(slot->pid, SIGCONT));
}

static void do_freeze_cgroup(struct slot *slot)
{
	cgroup_move(ICEBOX, slot->pid);
	let_time_pass();
	cgroup_move(HOME, slot->pid);
}

static void do_freeze(struct slot *slot)
{
	struct binder_freeze_info request = { .pid = slot->pid, .enable = 1, .timeout_ms = 500 };
	struct device device;
	int error;

	open_arena(&device, 0);
	slot->freezes++;
	error = device_ioctl(&device, BINDER_FREEZE, &request);
	expect(!error || error == -EAGAIN, "freezing: %s", strerror(-error));
	await_progress(&ledger->slots[(slot - ledger->slots + 1) % WORKERS]);
	if (one_in(&dice, 4)) {
		do_kill(slot);
	} else {
		request.enable = 0;
		must(device_ioctl(&device, BINDER_FREEZE, &request));
	}
	slot->freezes++;
	device_close(&device);
}

static void do_shrink(struct slot *slot)
{
	write_text("/proc/sys/vm/drop_caches", "2");
}

/* Meanwhile all that is new is charged, and new pages go with their buffers. */
static void do_without_allowance(struct slot *slot)
{
	const __u64 kibibytes = read_number(ALLOWANCE, "");

	set_allowance(0);
	do_shrink(slot);
	await_progress(slot);
	do_kill(slot);
	set_allowance(kibibytes * 1024);
}

/* In both of these the calls go on, and a worker fails on any that ends in ENOMEM. */
static void do_exhaust_machine(struct slot *slot)
{
	hog_start(NULL);
	hog_is_killed(true);
}

/*
 * The hog is large enough to give memory back before it stops counting as a victim.
 * With no victim at all, any system call in the cgroup could fail.
 */
static void do_exhaust_cgroup(struct slot *slot)
{
	cgroup_limit(HOME, cgroup_number(HOME, "memory.current", "") + (48 << 20));
	hog_start(HOME);
	hog_is_killed(true);
	cgroup_limit(HOME, NO_LIMIT);
}

static void do_read_state(struct slot *slot)
{
	static const char *const files[] = {
		"state", "stats", "transactions", "transaction_log", "failed_transaction_log",
		"snapshot", "failures",
	};
	char path[32];

	snprintf(path, sizeof(path), "proc/%d", slot->pid);
	free(read_text(logs, path));
	free(read_text(logs, files[below(&dice, ARRAY_LENGTH(files))]));
}

/* A whole mount comes and goes, with a call in its device that nobody reads. */
static void do_unmount(struct slot *slot)
{
	struct commands out = {};
	struct device device;

	must(binderfs_mount(SCRATCH, "stats=global"));
	must(binderfs_add(SCRATCH, "brief"));
	must(device_open(&device, SCRATCH "/brief", 0, MAP_BYTES));
	must(device_become_manager(&device, 0, 0, 0));
	if (one_in(&dice, 2))
		must(unlink(SCRATCH "/brief"));
	must(umount2(SCRATCH, MNT_DETACH));
	put_call(&out, 0, 0, TF_ONE_WAY, NULL);
	must(write_read(&device, &out, NULL));
	device_close(&device);
}

static struct act {
	const char *name;
	void (*run)(struct slot *slot);
	bool is_slow;
	unsigned int count;
} acts[] = {
	{ .name = "kills", .run = do_kill },
	{ .name = "unmaps", .run = do_unmap },
	{ .name = "execs", .run = do_exec },
	{ .name = "forks", .run = do_fork },
	{ .name = "signals", .run = do_interrupt },
	{ .name = "stops", .run = do_stop },
	{ .name = "cgroup_freezes", .run = do_freeze_cgroup },
	{ .name = "freezes", .run = do_freeze },
	{ .name = "shrinks", .run = do_shrink },
	{ .name = "no_allowances", .run = do_without_allowance },
	{ .name = "machine_ooms", .run = do_exhaust_machine, .is_slow = true },
	{ .name = "cgroup_ooms", .run = do_exhaust_cgroup, .is_slow = true },
	{ .name = "state_reads", .run = do_read_state },
	{ .name = "unmounts", .run = do_unmount },
};

/* A slow act takes as long as dozens of others, so it comes less often. */
static struct act *draw_act(void)
{
	struct act *act;

	do {
		act = &acts[below(&dice, ARRAY_LENGTH(acts))];
	} while (act->is_slow && !one_in(&dice, 5));
	return act;
}

static void map_ledger(void)
{
	ledger = mmap(NULL, sizeof(*ledger), PROT_READ | PROT_WRITE, MAP_SHARED, LEDGER_FD, 0);
	expect(ledger != MAP_FAILED, "mapping the ledger: %m");
}

static void set_the_stage(__u64 seed)
{
	must(dup2(must(memfd_create("ledger", MFD_CLOEXEC)), LEDGER_FD));
	must(ftruncate(LEDGER_FD, sizeof(*ledger)));
	map_ledger();
	ledger->seed = seed;
	dice.state = seed;

	must(binderfs_mount(ARENA, "stats=global"));
	must(binderfs_add(ARENA, "arena"));
	must(dup2(must(open(ARENA "/arena", O_PATH | O_CLOEXEC)), DEVICE_FD));
	logs = must(open(ARENA "/binder_logs", O_PATH | O_CLOEXEC));
	cgroup_make(HOME, NO_LIMIT);
	cgroup_make(ICEBOX, NO_LIMIT);
	write_text(CGROUPS "/" ICEBOX "/cgroup.freeze", "1");
	spare_from_oom();
	leave_free(200);
}

/* With the harm over, all that was accepted between living workers has to arrive. */
static void settle(void)
{
	struct patience patience = {};

	for (size_t i = 0; i < WORKERS; i++)
		await_progress(&ledger->slots[i]);
	ledger->stop = true;
	for (const struct slot *from = ledger->slots; from < ledger->slots + WORKERS; from++) {
		while (!from->stopped)
			watch(&patience, "a last call to end");
		for (size_t to = 0; to < WORKERS; to++) {
			const __u64 live = stream_of(from->life, ledger->slots[to].life);

			while (in_stream(from->sent[to], live) &&
			       from->served[to] != from->sent[to])
				watch(&patience, "a oneway call to arrive");
		}
	}
	while (ledger->tallies[TALLY_DEATHS] != ledger->tallies[TALLY_REGISTRATIONS] - WORKERS)
		watch(&patience, "one notice of each death");
}

static void report(void)
{
	static const char *const names[TALLIES] = {
		[TALLY_REPLIES] = "replies",
		[TALLY_NESTED] = "nested",
		[TALLY_CALLBACKS] = "callbacks",
		[TALLY_ONEWAY] = "oneway",
		[TALLY_FDS] = "fds",
		[TALLY_DEAD] = "dead_replies",
		[TALLY_FROZEN] = "frozen_replies",
		[TALLY_NO_SPACE] = "no_space",
		[TALLY_INTERRUPTED] = "interrupted",
		[TALLY_THREAD_EXITS] = "thread_exits",
		[TALLY_REGISTRATIONS] = "processes",
		[TALLY_DEATHS] = "deaths",
	};

	printf("# figure: chaos calls:");
	for (size_t i = 0; i < TALLIES; i++)
		printf(" %s=%lu", names[i], ledger->tallies[i]);
	printf("\n# figure: chaos acts:");
	for (size_t i = 0; i < ARRAY_LENGTH(acts); i++)
		printf(" %s=%u", acts[i].name, acts[i].count);
	printf("\n");
}

static void supervise(__u64 count)
{
	const pid_t manager = fork_dependant();
	struct patience patience = {};

	if (!manager)
		manager_main();
	while (!ledger->managed)
		watch(&patience, "the manager");
	for (struct slot *slot = ledger->slots; slot < ledger->slots + WORKERS; slot++) {
		slot->life = 1;
		spawn(slot);
	}

	for (__u64 i = 0; i < count; i++) {
		/* The first ones go in turn, so that even a short run has them all. */
		struct act *act = i < ARRAY_LENGTH(acts) ? &acts[i] : draw_act();
		struct slot *slot = &ledger->slots[below(&dice, WORKERS)];

		await_progress(slot);
		act->run(slot);
		act->count++;
		if (i == count / 2)
			must(umount2(ARENA, MNT_DETACH));
	}
	settle();

	for (struct slot *slot = ledger->slots; slot < ledger->slots + WORKERS; slot++) {
		slot->life++;
		must(kill(slot->pid, SIGKILL));
	}
	for (size_t i = 0; i < WORKERS; i++)
		reap(ledger->slots[i].pid);
	must(kill(manager, SIGKILL));
	reap(manager);
}

int main(int argc, char **argv)
{
	expect(argc == 3, "usage: chaos SEED ACTS");
	if (!strcmp(argv[1], "worker")) {
		map_ledger();
		worker_main(parse_number(argv[2]));
	}
	watcher_start(parse_number(argv[1]));
	set_the_stage(parse_number(argv[1]));
	supervise(parse_number(argv[2]));
	watcher_stop();
	report();
	await_no_objects();
	return 0;
}
