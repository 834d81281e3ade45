// SPDX-License-Identifier: MIT
/* Services outlast their manager. Each test runs managers of its own, on another device. */
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>

#include "own_manager.h"
#include "shortage.h"
#include "tests.h"

TEST_APART(a_service_comes_back_after_each_restart_of_the_manager)
{
	pid_t server;

	start_manager("14");
	server = start_peer(1, 0);
	SAME(server, await_server(own_name()));
	restart_manager("14");
	SAME(server, await_server(own_name()));
	restart_manager("16");
	SAME(server, await_server(own_name()));
	restart_manager("15");
	SAME(server, await_server(own_name()));
}

static struct cbinder *new_server(void)
{
	struct cbinder *server;

	OK(cbinder_open(NULL, &server));
	OK(cbinder_start(server, 1));
	return server;
}

TEST_APART(a_service_that_only_the_manager_held_comes_back_and_goes_with_its_connection)
{
	struct cbinder *server;

	start_manager("14");
	server = new_server();
	add_and_let_go(server, own_name());
	restart_manager("14");
	SAME(getpid(), await_server(own_name()));
	SAME(-1, sem_trywait(&released));
	kill_peer(manager);
	cbinder_close(server);
	OK(sem_trywait(&released));
}

TEST_APART(an_event_loop_brings_its_service_back)
{
	struct pollfd events = { .events = POLLIN };
	struct cbinder_object *found;
	struct cbinder *server;

	start_manager("14");
	OK(cbinder_open(NULL, &server));
	add_and_let_go(server, own_name());
	restart_manager("14");
	events.fd = cbinder_poll_fd(server);
	OK(cbinder_open(NULL, &binder));
	while (cbinder_service_check(binder, own_name(), &found)) {
		poll(&events, 1, 10);
		CHECK(cbinder_dispatch(server) >= 0);
	}
}

/* Names come back newest first, so the one that was added first shows that all were tried. */
TEST_APART(a_service_that_lost_its_name_is_released_and_stays_away)
{
	struct cbinder_object *found;
	struct cbinder *server;
	pid_t successor;

	start_manager("14");
	server = new_server();
	add_and_let_go(server, "first");
	add_and_let_go(server, own_name());
	successor = start_peer(1, 0);
	OK(sem_wait(&released));
	kill_peer(successor);
	restart_manager("14");
	await_server("first");
	SAME(-ENOENT, cbinder_service_check(binder, own_name(), &found));
}

TEST_APART(a_service_does_not_take_its_name_back_from_a_newcomer)
{
	struct cbinder *server;
	pid_t newcomer;

	start_manager("14");
	OK(cbinder_open(NULL, &server));
	add_and_let_go(server, own_name());
	restart_manager("14");
	newcomer = start_peer(1, 0);
	OK(cbinder_start(server, 1));
	OK(sem_wait(&released));
	SAME(newcomer, await_server(own_name()));
}

TEST_APART(closing_does_not_wait_for_a_new_manager_that_hangs)
{
	struct cbinder *server;

	start_manager("14");
	OK(cbinder_open(NULL, &server));
	add_and_let_go(server, own_name());
	restart_manager("14");
	stop_peer(manager);
	OK(cbinder_start(server, 1));
	/* If the library has not asked it by then, the test proves less, and still passes. */
	sleep(1);
	cbinder_close(server);
	OK(sem_trywait(&released));
}

static atomic_int releaser;

static void note_releaser(void *data)
{
	releaser = gettid();
}

TEST_APART(an_event_loop_releases_a_service_that_stays_away_on_its_own_thread)
{
	const struct cbinder_class kind = { "test.INoted", peer_class.transact, note_releaser };
	struct pollfd events = { .events = POLLIN };
	struct cbinder_object *object;
	struct cbinder *server;

	start_manager("14");
	OK(cbinder_open(NULL, &server));
	object = cbinder_object_new(server, &kind, NULL);
	OK(cbinder_service_add(server, own_name(), object));
	cbinder_put(object);
	restart_manager("14");
	start_peer(1, 0);
	events.fd = cbinder_poll_fd(server);
	while (!releaser) {
		while (cbinder_dispatch(server) > 0)
			;
		poll(&events, 1, 10);
	}
	SAME(gettid(), releaser);
}

TEST_APART(a_client_follows_a_change_of_the_managers_version)
{
	static const char *const androids[] = { "16", "14", "15-bare", "16", "15", "12", "11" };
	char **names;

	start_manager("13");
	await_server("manager");
	for (size_t i = 0; i < sizeof(androids) / sizeof(*androids); i++) {
		restart_manager(androids[i]);
		OK(cbinder_service_list(binder, &names));
		TEXT("manager", names[0]);
		SAME(manager, await_server("manager"));
	}
}

TEST_APART(a_time_limit_holds_while_the_manager_is_stopped)
{
	struct cbinder_object *found;
	char **names;

	start_manager("14");
	stop_peer(manager);
	OK(cbinder_open(NULL, &binder));
	SAME(-ETIMEDOUT, cbinder_service_get(binder, "absent", SHORT_MS, &found));
	TEXT("The service manager does not answer", cbinder_strerror(-ETIMEDOUT));
	SAME(-ETIMEDOUT, cbinder_service_get(binder, "absent", 0, &found));
	cbinder_set_timeout(binder, SHORT_MS);
	SAME(-ETIMEDOUT, cbinder_service_check(binder, "absent", &found));
	SAME(-ETIMEDOUT, cbinder_service_list(binder, &names));
	SAME(-ETIMEDOUT, cbinder_service_add(binder, own_name(),
					     cbinder_object_new(binder, &peer_class, NULL)));
	OK(kill(manager, SIGCONT));
	SAME(0, cbinder_service_get(binder, "manager", LONG_MS, &found));
}

static void allow_threads_again(int number)
{
	allow_threads(true);
}

static void come_back_after_a_lack_of_threads(bool in_loop)
{
	pid_t server;

	start_manager("14");
	server = fork();
	if (!server) {
		OK(setuid(3001));
		OK(cbinder_open(NULL, &binder));
		signal(SIGUSR1, allow_threads_again);
		allow_threads(false);
		add_and_let_go(binder, own_name());
		if (!in_loop)
			_exit(cbinder_serve(binder, 1));
		for (int fd = cbinder_poll_fd(binder);; cbinder_dispatch(binder))
			poll(&(struct pollfd) { fd, POLLIN }, 1, -1);
	}
	SAME(server, await_server(own_name()));
	restart_manager("14");
	SAME(-ENOENT, get_absent_service(own_name(), 2000));
	OK(kill(server, SIGUSR1));
	SAME(server, await_server(own_name()));
}

TEST_APART(a_pools_service_comes_back_once_threads_can_be_had_again)
{
	come_back_after_a_lack_of_threads(false);
}

TEST_APART(a_loops_service_comes_back_once_threads_can_be_had_again)
{
	come_back_after_a_lack_of_threads(true);
}

static int arm_failure(void *data, const struct cbinder_call *call)
{
	struct cbinder_object *none;
	int32_t after;

	cbinder_read_object(call->request, &none);
	cbinder_read_i32(call->request, &after);
	fail_allocations(after, 1);
	return 0;
}

/* A comeback makes some twenty allocations. */
TEST_APART(a_service_comes_back_whichever_allocation_fails)
{
	static const struct cbinder_class kind = { PEER_INTERFACE, arm_failure };
	struct cbinder_object *service;

	start_manager("14");
	start_server(own_name(), &kind, 1, 0, NULL);
	service = find_peer();
	for (int after = 0; after < 25; after++) {
		/* The last failure may not have been reached yet, and can strike this call. */
		while (call_peer(service, PEER_FAIL, NULL, after, NULL))
			;
		restart_manager("14");
		OK(cbinder_service_get(binder, own_name(), -1, &service));
	}
}

TEST_APART(a_service_that_lost_its_name_is_released_whichever_allocation_fails)
{
	OK(cbinder_open(NULL, &binder));
	loop_until(NULL);
	for (int after = 0; after < 6; after++) {
		add_and_let_go(binder, own_name());
		start_peer(1, 0);
		fail_allocations(after, 1);
		loop_until(&released);
		fail_allocations(0, 0);
	}
}
