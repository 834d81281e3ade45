// SPDX-License-Identifier: MIT
/* Services outlast their manager. Each test runs managers of its own, on another device. */
#include <poll.h>
#include <signal.h>
#include <stdatomic.h>

#include "peer.h"

static pid_t manager;

static bool has_manager(struct cbinder *connection)
{
	struct cbinder_object *found;
	int error = cbinder_service_check(connection, "manager", &found);

	cbinder_put(found);
	return !error;
}

/* A manager fails to start until the driver has let go of the last one. */
static void start_manager(const char *android)
{
	struct cbinder *connection;

	OK(setenv("BINDER_DEVICE", "/dev/hwbinder", true));
	OK(cbinder_open(NULL, &connection));
	for (manager = 0; !manager || !has_manager(connection); usleep(10000)) {
		if (manager && !waitpid(manager, NULL, WNOHANG))
			continue;
		manager = fork();
		if (!manager)
			_exit(execlp("binder-servicemanager", "manager", "-a", android, NULL));
	}
	cbinder_close(connection);
}

static void restart_manager(const char *android)
{
	kill_peer(manager);
	start_manager(android);
}

/* This process does not listen, so no cache answers. */
static pid_t await_server(const char *name)
{
	struct cbinder_object *service;
	pid_t server;

	if (!binder)
		OK(cbinder_open(NULL, &binder));
	OK(cbinder_service_get(binder, name, -1, &service));
	OK(cbinder_pid(service, &server));
	cbinder_put(service);
	return server;
}

TEST(a_service_comes_back_after_each_restart_of_the_manager)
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

/* Adds an object that only the library and the manager hold. */
static void add_and_let_go(struct cbinder *connection, const char *name)
{
	struct cbinder_object *object = cbinder_object_new(connection, &peer_class, NULL);

	OK(cbinder_service_add(connection, name, object));
	cbinder_put(object);
}

static struct cbinder *new_server(void)
{
	struct cbinder *server;

	OK(cbinder_open(NULL, &server));
	OK(cbinder_start(server, 1));
	return server;
}

TEST(a_service_that_only_the_manager_held_comes_back_and_goes_with_its_connection)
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

TEST(an_event_loop_brings_its_service_back)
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
TEST(a_service_that_lost_its_name_is_released_and_stays_away)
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

TEST(a_service_does_not_take_its_name_back_from_a_newcomer)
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

TEST(closing_does_not_wait_for_a_new_manager_that_hangs)
{
	struct cbinder *server;

	start_manager("14");
	OK(cbinder_open(NULL, &server));
	add_and_let_go(server, own_name());
	restart_manager("14");
	OK(kill(manager, SIGSTOP));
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

TEST(an_event_loop_releases_a_service_that_stays_away_on_its_own_thread)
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

TEST(a_client_follows_a_change_of_the_managers_version)
{
	static const char *const androids[] = { "16", "14", "15", "16", "15", "12", "11" };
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
