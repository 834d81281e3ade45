// SPDX-License-Identifier: MIT
/* What a process leaves unread, unfreed or unreleased is at no other's expense, charged or not. */
#include <fcntl.h>
#include <sched.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "cgroup.h"
#include "party.h"
#include "service.h"
#include "tests.h"

#define CALLS		4000
#define PROCESSES	20

static const char *victim;
static __u64 slab_before;

static __u64 slab_of_victim(void)
{
	return cgroup_settled_number(victim, "\nslab ");
}

/* One record of 32 bytes for each call would show. */
static bool victim_has_grown(void)
{
	const __s64 growth = slab_of_victim() - slab_before;

	printf("# figure: neglect: %s: %s grew by %lld KiB\n", getenv("DRIVER"), victim,
	       growth / KIB);
	return growth >= CALLS * 32;
}

static pid_t start_victim(const char *name, service_hook *hook)
{
	pid_t service;

	victim = name;
	cgroup_make(name, NO_LIMIT);
	service = service_start(name, MIB, hook);
	slab_before = slab_of_victim();
	return service;
}

static __u32 first_handle(const struct binder_transaction_data *call)
{
	struct flat_binder_object object = {};

	if (transaction_object(call, 0))
		memcpy(&object, transaction_object(call, 0), sizeof(object));
	return object.handle;
}

static void send_object(const struct device *device, __u32 flags, bool waits)
{
	struct commands out = {};
	struct payload payload;

	payload_reset(&payload);
	payload_binder(&payload, BINDER_TYPE_BINDER, 0, 8, 8);
	put_call(&out, 0, 0, flags | TF_ACCEPT_FDS, &payload);
	if (!waits)
		must(write_read(device, &out, NULL));
	else
		expect(converse(device, &out).code == BR_REPLY, "a call failed");
}

/* Like many services, it also tells a listener of each request. */
static void reply_richly(const struct binder_transaction_data *call, struct commands *out,
			 struct payload *reply)
{
	static __u32 listener;

	if (first_handle(call)) {
		listener = first_handle(call);
		put_value(out, BC_ACQUIRE, listener);
	}
	put_call(out, listener, 0, TF_ONE_WAY, NULL);
	for (int i = 0; i < 4; i++)
		payload_handle(reply, BINDER_TYPE_HANDLE, listener);
	payload_fd(reply, STDIN_FILENO);
	payload_fd(reply, STDIN_FILENO);
}

TEST_APART(unfreed_replies_and_unread_callbacks_cost_the_server_nothing)
{
	const pid_t service = start_victim("replier", reply_richly);
	struct device listener, client;
	int first_fd;

	caller_open(&listener, MIB);
	send_object(&listener, 0, true);
	caller_open(&client, MIB);
	first_fd = client.fd + 1;
	for (int i = 0; i < CALLS; i++) {
		expect(call_with(&client, 0, NULL, 0).code == BR_REPLY, "call %d failed", i);
		must(close_range(first_fd, ~0U, 0));
	}
	expect(!victim_has_grown(), "the server pays");
	service_stop(service);
}

static void reply_badly(const struct binder_transaction_data *call, struct commands *out,
			struct payload *reply)
{
	payload_handle(reply, BINDER_TYPE_HANDLE, 77);
}

TEST_APART(unread_errors_cost_the_server_nothing)
{
	const pid_t service = start_victim("bungler", reply_badly);
	struct party client;
	struct device pacer;

	party_open(&client);
	caller_open(&pacer, MIB);
	for (int i = 0; i < CALLS; i++) {
		put_call(&client.out, 0, 0, 0, NULL);
		party_write(&client);
		/* The server has one thread, so it has now failed the client's call too. */
		expect(!is_answered(&pacer, 0, NULL, 0), "a bad reply was delivered");
	}
	expect(!victim_has_grown(), "the server pays");
	service_stop(service);
}

/* Each call comes from a thread that the driver has not seen before. */
static void post_and_leave(const struct device *device)
{
	struct commands out = {};

	put_call(&out, 0, 0, TF_ONE_WAY, NULL);
	must(write_read(device, &out, NULL));
	must(device_ioctl(device, BINDER_THREAD_EXIT, NULL));
}

TEST_APART(unread_oneway_calls_cost_their_sender_nothing)
{
	const pid_t service = service_start(NULL, MIB, NULL);
	struct device sender;

	service_pause(service);
	victim = "poster";
	cgroup_make(victim, NO_LIMIT);
	cgroup_move(victim, 0);
	caller_open(&sender, MIB);
	slab_before = slab_of_victim();
	for (int i = 0; i < CALLS; i++)
		post_and_leave(&sender);
	expect(!victim_has_grown(), "the sender pays");
	if (ours())
		expect(read_number(STATE_FILES "/stats", "transaction: active ") == CALLS,
		       "the calls are not queued");
	service_stop(service);
}

static void keep_handle(const struct binder_transaction_data *call, struct commands *out,
			struct payload *reply)
{
	put_value(out, BC_ACQUIRE, first_handle(call));
}

/* What a process leaves with the manager before it exits. */
enum legacy { HANDLE, ONEWAY_CALL, SYNCHRONOUS_CALL };

static int visit(void *argument)
{
	const enum legacy *legacy = argument;
	struct device device;

	caller_open(&device, MIB);
	send_object(&device, *legacy == ONEWAY_CALL ? TF_ONE_WAY : 0, *legacy == HANDLE);
	return 0;
}

/* Few namespaces are allowed, so each visitor waits for those before to be freed. */
static void visit_from_own_namespaces(enum legacy legacy)
{
	static max_align_t stack[4096];
	struct patience patience = {};
	int status;
	pid_t pid;

	while ((pid = clone(visit, stack + ARRAY_LENGTH(stack),
			    CLONE_NEWUSER | CLONE_NEWPID | SIGCHLD, &legacy)) < 0)
		be_patient(&patience, "the namespaces of dead processes to go");
	must(waitpid(pid, &status, 0));
	expect(!status, "a visitor failed");
}

static __u64 dying_cgroups(void)
{
	write_text("/proc/sys/vm/drop_caches", "3");
	return cgroup_number(NULL, "cgroup.stat", "nr_dying_descendants ");
}

static void expect_visitors_to_leave_nothing(enum legacy legacy)
{
	const __u64 dying = dying_cgroups();
	struct patience patience = {};

	write_text("/proc/sys/user/max_user_namespaces", "4");
	write_text("/proc/sys/user/max_pid_namespaces", "4");
	for (int i = 0; i < PROCESSES; i++) {
		cgroup_make("visitor", NO_LIMIT);
		cgroup_move("visitor", 0);
		visit_from_own_namespaces(legacy);
		cgroup_move(NULL, 0);
		cgroup_remove("visitor");
	}
	/* A CPU's stock of charge can hold on to a few. */
	while (dying_cgroups() > dying + PROCESSES / 2)
		be_patient(&patience, "the cgroups of dead processes to go");
}

TEST_APART(a_stale_handle_keeps_no_cgroup_and_no_namespace)
{
	const pid_t service = service_start(NULL, MIB, keep_handle);

	expect_visitors_to_leave_nothing(HANDLE);
	service_stop(service);
}

TEST_APART(an_unread_call_keeps_no_cgroup_and_no_namespace)
{
	struct party manager;

	party_open_manager(&manager);
	expect_visitors_to_leave_nothing(ONEWAY_CALL);
	for (int i = 0; i < PROCESSES; i++)
		party_collect(&manager);
	expect_visitors_to_leave_nothing(SYNCHRONOUS_CALL);
	party_collect(&manager);
}

int main(int argc, char **argv)
{
	set_allowance(0);
	return run_tests(argc, argv);
}
