// SPDX-License-Identifier: MIT
/* The signal mask and the priority that a method runs with. */
#include <pthread.h>
#include <sched.h>
#include <sys/resource.h>

#include "peer.h"
#include "tests.h"

#define TELL_MASK	1
#define CRASH		2
#define TELL_PRIORITY	3

static int method(void *data, const struct cbinder_call *call)
{
	struct sched_param parameter;
	sigset_t mask;

	if (call->code == CRASH)
		__builtin_trap();
	if (call->code == TELL_MASK) {
		OK(pthread_sigmask(SIG_BLOCK, NULL, &mask));
		return cbinder_write_i32(call->reply, sigismember(&mask, SIGTERM) << 1 |
						      sigismember(&mask, SIGUSR1));
	}
	OK(sched_getparam(0, &parameter));
	cbinder_write_i32(call->reply, sched_getscheduler(0) & ~SCHED_RESET_ON_FORK);
	cbinder_write_i32(call->reply, parameter.sched_priority);
	return cbinder_write_i32(call->reply, getpriority(PRIO_PROCESS, 0));
}

static void block(int number)
{
	sigset_t set;

	sigemptyset(&set);
	sigaddset(&set, number);
	OK(pthread_sigmask(SIG_BLOCK, &set, NULL));
}

static void exit_with_42(int number)
{
	_exit(42);
}

/* Only threads of the library's are left to serve. */
static pid_t start_pool(void)
{
	static const struct cbinder_class kind = { PEER_INTERFACE, method };
	pid_t server = fork();

	if (!server) {
		block(SIGUSR1);
		signal(SIGILL, exit_with_42);
		signal(SIGTRAP, exit_with_42);
		OK(cbinder_open(NULL, &binder));
		OK(cbinder_start(binder, 4));
		OK(cbinder_service_add(binder, own_name(),
				       cbinder_object_new(binder, &kind, NULL)));
		pause();
	}
	OK(cbinder_open(NULL, &binder));
	OK(cbinder_service_get(binder, own_name(), -1, &(struct cbinder_object *) { NULL }));
	return server;
}

TEST_APART(a_method_runs_with_the_programs_signal_mask)
{
	start_pool();
	for (int i = 0; i < 5; i++)
		SAME(1, ask_peer(find_peer(), TELL_MASK, NULL, 0));
}

static void start_from_callback(void *second, struct cbinder_object *object)
{
	block(SIGUSR1);
	OK(cbinder_start(second, 1));
	sem_post(&released);
}

TEST_APART(a_pool_that_a_callback_starts_takes_the_mask_that_the_callback_has_set)
{
	static const struct cbinder_class kind = { PEER_INTERFACE, method };
	pid_t server = start_peer(1, 0);
	struct cbinder *second;

	OK(cbinder_open(NULL, &second));
	OK(cbinder_service_add(second, "second", cbinder_object_new(second, &kind, NULL)));
	OK(cbinder_watch(find_peer(), start_from_callback, second));
	OK(cbinder_start(binder, 1));
	kill_peer(server);
	OK(sem_wait(&released));
	SAME(1, ask_peer(find_service("second"), TELL_MASK, NULL, 0));
}

static void expect_open_mask(void *data, int error, struct cbinder_parcel *reply)
{
	sigset_t mask;

	OK(pthread_sigmask(SIG_BLOCK, NULL, &mask));
	SAME(0, sigismember(&mask, SIGUSR1));
	sem_post(&released);
}

static void call_with_a_signal_blocked(void *data, struct cbinder_object *dead)
{
	block(SIGUSR1);
	OK(cbinder_call_async(dead, PEER_WHO, 0, peer_request(NULL, 0), LONG_MS, expect_open_mask,
			      NULL, NULL));
}

TEST_APART(a_mask_that_a_callback_sets_for_a_while_sticks_to_no_other_thread)
{
	pid_t server = start_peer(1, 0);

	OK(cbinder_watch(find_peer(), call_with_a_signal_blocked, NULL));
	OK(cbinder_start(binder, 1));
	kill_peer(server);
	OK(sem_wait(&released));
}

TEST_APART(a_method_that_crashes_runs_the_programs_handler)
{
	pid_t server = start_pool();
	int status;

	SAME(-EPIPE, call_peer(find_peer(), CRASH, NULL, 0, NULL));
	SAME(server, waitpid(server, &status, 0));
	SAME(42, WEXITSTATUS(status));
}

TEST_APART(an_idle_pool_takes_no_signal_that_the_program_blocks_later)
{
	sigset_t pending;

	OK(cbinder_open(NULL, &binder));
	OK(cbinder_start(binder, 1));
	block(SIGTERM);
	OK(kill(getpid(), SIGTERM));
	cbinder_close(binder);
	OK(sigpending(&pending));
	CHECK(sigismember(&pending, SIGTERM));
}

static void expect_priority(unsigned int flags, int policy, int priority, int nice)
{
	const struct cbinder_class kind = { PEER_INTERFACE, method, .flags = flags };
	struct cbinder_parcel *reply;
	int32_t got[3];

	start_server(own_name(), &kind, 1, 0, NULL);
	OK(call_peer(find_peer(), TELL_PRIORITY, NULL, 0, &reply));
	OK(cbinder_read_raw(reply, got, sizeof(got)));
	SAME(policy, got[0]);
	SAME(priority, got[1]);
	SAME(nice, got[2]);
}

TEST_APART(a_class_can_name_a_minimum_priority)
{
	expect_priority(0, SCHED_OTHER, 0, 0);
	expect_priority(CBINDER_MIN_NICE(-7), SCHED_OTHER, 0, ours() ? -7 : 0);
	expect_priority(CBINDER_MIN_NICE(-7) | CBINDER_INHERIT_RT, SCHED_OTHER, 0,
			ours() ? -7 : 0);
	expect_priority(CBINDER_MIN_FIFO(30), ours() ? SCHED_FIFO : SCHED_OTHER,
			ours() ? 30 : 0, 0);
	expect_priority(CBINDER_MIN_RR(99), ours() ? SCHED_RR : SCHED_OTHER, ours() ? 99 : 0, 0);
	OK(setpriority(PRIO_PROCESS, 0, 10));
	expect_priority(CBINDER_MIN_NICE(4), SCHED_OTHER, 0, on_rust_driver() ? 10 : 4);
}

TEST_APART(only_a_class_that_asks_inherits_real_time)
{
	OK(sched_setscheduler(0, SCHED_FIFO | SCHED_RESET_ON_FORK, &(struct sched_param) { 20 }));
	expect_priority(0, SCHED_OTHER, 0, 0);
	expect_priority(CBINDER_INHERIT_RT, ours() ? SCHED_FIFO : SCHED_OTHER, ours() ? 20 : 0, 0);
}
