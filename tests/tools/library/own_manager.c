// SPDX-License-Identifier: MIT
/* Managers that a test runs for itself, on another device. */
#include "own_manager.h"

pid_t manager;

static bool has_manager(struct cbinder *connection)
{
	struct cbinder_object *found;
	int error = cbinder_service_check(connection, "manager", &found);

	cbinder_put(found);
	return !error;
}

/* A manager fails to start until the driver has let go of the last one. */
void start_manager(const char *android)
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

void restart_manager(const char *android)
{
	kill_peer(manager);
	start_manager(android);
}

void become_manager(const struct cbinder_class *kind)
{
	OK(cbinder_open("/dev/hwbinder", &binder));
	while (cbinder_become_manager(cbinder_object_new(binder, kind, NULL)))
		usleep(10000);
}

pid_t await_server(const char *name)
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

void add_and_let_go(struct cbinder *connection, const char *name)
{
	struct cbinder_object *object = cbinder_object_new(connection, &peer_class, NULL);

	OK(cbinder_service_add(connection, name, object));
	cbinder_put(object);
}
