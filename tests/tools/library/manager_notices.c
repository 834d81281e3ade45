// SPDX-License-Identifier: MIT
/* Hearing that a service has appeared. */
#include <stdatomic.h>

#include "own_manager.h"
#include "service/protocol.h"
#include "shortage.h"
#include "tests.h"

static sem_t appeared;
static atomic_int appeared_server, appeared_thread;

static void note_appearance(void *data, const char *name, struct cbinder_object *service)
{
	pid_t server;

	TEXT(own_name(), name);
	OK(cbinder_pid(service, &server));
	appeared_server = server;
	appeared_thread = gettid();
	sem_post(data);
}

static void loop_until_server(pid_t server)
{
	while (appeared_server != server)
		loop_until(&appeared);
	SAME(gettid(), appeared_thread);
}

TEST_APART(a_notice_needs_no_manager_yet_and_outlasts_each_one)
{
	pid_t server;

	OK(cbinder_open("/dev/hwbinder", &binder));
	loop_until(NULL);
	OK(cbinder_service_watch(binder, own_name(), note_appearance, &appeared));
	start_manager("14");
	server = start_peer(1, 0);
	loop_until_server(server);
	kill_peer(server);
	restart_manager("16");
	loop_until_server(start_peer(1, 0));
}

TEST_APART(a_notice_tells_of_the_service_that_is_there_and_of_its_successor)
{
	pid_t first = start_peer(1, 0), second;

	OK(cbinder_open(NULL, &binder));
	OK(cbinder_start(binder, 1));
	find_peer();
	OK(cbinder_service_watch(binder, own_name(), note_appearance, &appeared));
	OK(sem_wait(&appeared));
	SAME(first, appeared_server);
	find_peer();
	second = start_peer(1, 0);
	OK(sem_wait(&appeared));
	SAME(second, appeared_server);

	/* The cache has let go of the first. */
	OK(cbinder_pid(find_peer(), &first));
	SAME(second, first);
}

static void withdraw_itself(void *data, const char *name, struct cbinder_object *service)
{
	OK(cbinder_service_unwatch(binder, name, withdraw_itself, data));
	sem_post(data);
}

TEST_APART(a_notice_that_is_withdrawn_runs_no_more)
{
	static sem_t once;

	start_peer(1, 0);
	OK(cbinder_open(NULL, &binder));
	SAME(-EINVAL, cbinder_service_watch(binder, "a b", note_appearance, NULL));
	OK(cbinder_service_watch(binder, own_name(), withdraw_itself, &once));
	OK(cbinder_service_watch(binder, own_name(), note_appearance, &appeared));
	loop_until(&once);
	SAME(-ENOENT, cbinder_service_unwatch(binder, own_name(), withdraw_itself, &once));
	loop_until_server(start_peer(1, 0));
	while (cbinder_dispatch(binder) > 0)
		;
	SAME(-1, sem_trywait(&once));
}

static atomic_bool callback_returned;

static void take_a_while(void *data, const char *name, struct cbinder_object *service)
{
	sem_post(data);
	sleep(1);
	callback_returned = true;
}

TEST_APART(withdrawing_a_notice_waits_for_its_callback)
{
	OK(cbinder_open(NULL, &binder));
	OK(cbinder_start(binder, 1));
	OK(cbinder_service_watch(binder, "manager", take_a_while, &appeared));
	OK(sem_wait(&appeared));
	OK(cbinder_service_unwatch(binder, "manager", take_a_while, &appeared));
	CHECK(callback_returned);
}

TEST_APART(neither_a_notice_nor_closing_waits_for_a_manager_that_hangs)
{
	start_manager("14");
	stop_peer(manager);
	OK(cbinder_open(NULL, &binder));
	OK(cbinder_service_watch(binder, own_name(), note_appearance, &appeared));
	/* If the library has not asked it by then, the test proves less, and still passes. */
	sleep(1);
	OK(cbinder_service_unwatch(binder, own_name(), note_appearance, &appeared));
	cbinder_close(binder);
}

static void post_appearance(void *data, const char *name, struct cbinder_object *service)
{
	sem_post(data);
}

TEST_APART(a_notice_comes_whichever_allocation_fails)
{
	OK(cbinder_open(NULL, &binder));
	loop_until(NULL);
	OK(cbinder_service_watch(binder, own_name(), post_appearance, &appeared));
	start_peer(1, 0);
	loop_until(&appeared);
	for (int after = 0; after < 4; after++) {
		start_peer(1, 0);
		fail_allocations(after, 1);
		loop_until(&appeared);
		fail_allocations(0, 0);
	}
}

static int refuse_subscribers(void *data, const struct cbinder_call *call)
{
	if (call->code == MANAGER_SUBSCRIBE)
		return cbinder_write_exception(call->reply, CBINDER_EX_SECURITY, 0, "no listeners");
	cbinder_write_ok(call->reply);
	return cbinder_write_object(call->reply, call->object);
}

static void expect_refusal(void *logged, const char *line)
{
	SAME(getpid(), gettid());
	TEXT("cannot watch for the service x: The service manager refused: no listeners", line);
	sem_post(logged);
}

TEST_APART(a_notice_that_is_refused_is_logged_on_the_loops_thread)
{
	static const struct cbinder_class kind = { MANAGER_INTERFACE, refuse_subscribers };
	static sem_t logged;

	if (!fork()) {
		become_manager(&kind);
		_exit(cbinder_serve(binder, 1));
	}
	OK(cbinder_open("/dev/hwbinder", &binder));
	cbinder_set_log(binder, expect_refusal, &logged);
	loop_until(NULL);
	OK(cbinder_service_watch(binder, "x", post_appearance, &appeared));
	loop_until(&logged);
}
