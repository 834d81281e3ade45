// SPDX-License-Identifier: MIT
/*
 * usage: duels ROUNDS POLLS
 *
 * Races between two threads that each have a CPU to themselves. Chaos is too crowded
 * for these: there no CPU is ever spare, so nobody polls. The calls go on until at
 * least POLLS busy polls have ended in work.
 */
#include <fcntl.h>
#include <pthread.h>
#include <sched.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mount.h>
#include <sys/syscall.h>
#include <sys/wait.h>
#include <unistd.h>

#include "party.h"
#include "service.h"
#include "tests.h"

#define OBJECTS 100

static __u64 rounds, polls;
static struct party owner;
static struct payload objects;
static atomic_bool go, reading;
static atomic_uint strays;

static void pin_to(pid_t pid, int cpu)
{
	cpu_set_t cpus = {};

	CPU_SET(cpu, &cpus);
	must(sched_setaffinity(pid, sizeof(cpus), &cpus));
}

/* Reads all that there is for this thread, and gives the number of BR_ACQUIREs. */
static unsigned int take_news(void)
{
	unsigned int acquires = 0;
	struct commands out = {};
	struct returns in;
	struct event event;

	while (write_read(&owner.device, &out, &in) != -EAGAIN) {
		while (next_event(&in, &event)) {
			if (event.code == BR_INCREFS)
				put(&out, BC_INCREFS_DONE, &event.node);
			if (event.code == BR_ACQUIRE) {
				put(&out, BC_ACQUIRE_DONE, &event.node);
				acquires++;
			}
		}
	}
	return acquires;
}

static void *read_as_pool_thread(void *unused)
{
	pin_to(0, 1);
	for (;;) {
		while (!go)
			;
		reading = true;
		strays += take_news();
		go = false;
	}
	return NULL;
}

/* Leaves a BR_DECREFS for each object in the owner's queue, as a BpBinder's end does. */
static void use_and_drop(struct party *holder)
{
	struct event call;

	put_call(&owner.out, 0, 0, TF_ONE_WAY, &objects);
	party_write(&owner);
	take_news();
	call = party_expect(holder, BR_TRANSACTION);
	for (__u32 handle = 1; handle <= OBJECTS; handle++)
		put_value(&holder->out, BC_INCREFS, handle);
	put_value(&holder->out, BC_FREE_BUFFER, call.txn.data.ptr.buffer);
	party_write(holder);
	take_news();
	for (__u32 handle = OBJECTS; handle; handle--)
		put_value(&holder->out, BC_DECREFS, handle);
	party_write(holder);
}

/* Only the sender keeps an object alive while it is on its way. */
TEST_APART(br_acquire_reaches_the_sender_while_the_pool_reads_older_news)
{
	struct party holder;
	pthread_t thread;

	party_open_manager(&holder);
	party_open(&owner);
	for (int i = 1; i <= OBJECTS; i++)
		payload_binder(&objects, BINDER_TYPE_BINDER, 0, 16 * i, i);
	pin_to(0, 0);
	must(-pthread_create(&thread, NULL, read_as_pool_thread, NULL));

	for (__u64 round = 0; round < rounds; round++) {
		use_and_drop(&holder);
		put_call(&owner.out, 0, 0, TF_ONE_WAY, &objects);
		reading = false;
		go = true;
		while (!reading)
			;
		party_write(&owner);
		while (go)
			;
		expect(take_news() == OBJECTS && !strays, "another thread read %u", strays);
		put_value(&holder.out, BC_FREE_BUFFER,
			  party_expect(&holder, BR_TRANSACTION).txn.data.ptr.buffer);
		party_write(&holder);
		take_news();
	}
}

static void ignore(int signal)
{
}

/* The code of a call says what the server does to the caller, who may be spinning. */
enum trouble { NONE, SIGNAL, DAWDLE, DIE };

static void make_trouble(const struct binder_transaction_data *call, struct commands *out,
			 struct payload *reply)
{
	payload_bytes(reply, to_pointer(call->data.ptr.buffer), call->data_size);
	if (call->code == SIGNAL)
		kill(call->sender_pid, SIGUSR1);
	else if (call->code == DAWDLE)
		usleep(100);
	else if (call->code == DIE)
		_exit(0);
}

static void call_and_check(const struct device *device, enum trouble trouble, __u64 mark)
{
	const struct event end = call_with(device, trouble, &mark, sizeof(mark));
	struct commands out = {};

	expect(end.code == BR_REPLY && end.txn.data_size == sizeof(mark) &&
	       !memcmp(to_pointer(end.txn.data.ptr.buffer), &mark, sizeof(mark)),
	       "a call ended in %s, or in another's reply", code_name(end.code));
	put_value(&out, BC_FREE_BUFFER, end.txn.data.ptr.buffer);
	must(write_read(device, &out, NULL));
}

static __u64 polls_won(void)
{
	return read_number(STATE_FILES "/stats", "busy polls: won ");
}

static __u64 polls_lost(void)
{
	return read_number(STATE_FILES "/stats", " lost ");
}

TEST_APART(polling_loses_no_reply_signal_or_death)
{
	struct patience patience = {};
	struct dice dice = { rounds };
	struct device device;
	__u64 calls = 0;

	sigaction(SIGUSR1, &(struct sigaction){ .sa_handler = ignore }, NULL);
	caller_open(&device, MIB);
	pin_to(0, 0);
	while (calls < 10 * rounds || (ours() && polls_won() < polls)) {
		const pid_t service = service_start(NULL, MIB, make_trouble);

		pin_to(service, 1);
		for (int i = 0; i < 100; i++, calls++)
			call_and_check(&device, one_in(&dice, 10) ? below(&dice, DIE) : NONE,
				       roll(&dice));
		expect(call_with(&device, DIE, NULL, 0).code == BR_DEAD_REPLY, "no death was told");
		while (waitpid(service, NULL, 0) < 0)
			;
		be_patient(&patience, "enough polls to end in work");
	}
	if (ours())
		printf("# figure: duels: calls=%llu polls_won=%llu polls_lost=%llu\n", calls,
		       polls_won(), polls_lost());
}

/* The kernel's struct sched_attr, which only some C libraries declare. */
struct schedule {
	__u32 size;
	__u32 policy;
	__u64 flags;
	__s32 nice;
	__u32 priority;
	__u64 runtime_ns;
	__u64 deadline_ns;
	__u64 period_ns;
};

static void nobody_polls_under(struct schedule schedule)
{
	const pid_t service = service_start(NULL, MIB, make_trouble);
	struct device device;
	__u64 before;

	skip_unless(ours(), "mainline's driver does not poll");
	caller_open(&device, MIB);
	schedule.size = sizeof(schedule);
	must(syscall(SYS_sched_setattr, service, &schedule, 0));
	must(syscall(SYS_sched_setattr, 0, &schedule, 0));
	before = polls_won() + polls_lost();
	for (__u64 call = 0; call < 20 * rounds; call++)
		call_and_check(&device, NONE, call);
	expect(polls_won() + polls_lost() == before, "a thread polled");
}

TEST_APART(fifo_threads_never_poll)
{
	nobody_polls_under((struct schedule){ .policy = SCHED_FIFO, .priority = 1 });
}

TEST_APART(deadline_threads_never_poll)
{
	const struct schedule most_of_a_cpu = {
		.policy = SCHED_DEADLINE, .runtime_ns = 80000000, .deadline_ns = 100000000,
	};

	nobody_polls_under(most_of_a_cpu);
}

static bool binderfs_is_listed(void)
{
	char *list = read_text(AT_FDCWD, "/proc/filesystems");
	const bool is_listed = strstr(list, "\tbinder\n");

	free(list);
	return is_listed;
}

static void mount_at_once(void)
{
	while (!binderfs_is_listed())
		;
	must(binderfs_mount("/mnt", NULL));
	must(umount("/mnt"));
}

static void open_at_once(void)
{
	while (access("/dev/binder", F_OK))
		;
	must(open("/dev/binder", O_RDWR));
}

/*
 * The further devices keep the load going long after the first has appeared. This test
 * is the last, since it leaves the module with other parameters.
 */
TEST_APART(what_shows_while_the_module_loads_can_be_used)
{
	skip_unless(ours(), "mainline's driver cannot be unloaded");
	for (int round = 0; round < 6; round++) {
		const int module = must(open("/binder_linux.ko", O_RDONLY));
		struct patience patience = {};
		int status;

		while (syscall(SYS_delete_module, "binder_linux", O_NONBLOCK))
			be_patient(&patience, "the module to be unused");
		if (!must(fork())) {
			(round % 2 ? open_at_once : mount_at_once)();
			exit(0);
		}
		must(syscall(SYS_finit_module, module, "devices=binder,a,b,c,d,e,f,g,h,i,j", 0));
		must(wait(&status));
		expect(!status, "round %d failed", round);
	}
}

int main(int argc, char **argv)
{
	expect(argc == 3, "usage: duels ROUNDS POLLS");
	rounds = parse_number(argv[1]);
	polls = parse_number(argv[2]);
	return run_tests(1, argv);
}
