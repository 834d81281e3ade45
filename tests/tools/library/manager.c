// SPDX-License-Identifier: MIT
/* binder-servicemanager, and the library's side of it. */
#include <pthread.h>
#include <stdio.h>

#include "peer.h"
#include "service/protocol.h"
#include "tests.h"

static const struct cbinder_class plain;

static struct cbinder_object *connect_as(uid_t uid)
{
	OK(setuid(uid));
	OK(cbinder_open(NULL, &binder));
	return cbinder_object_new(binder, &plain, NULL);
}

static bool is_listed(const char *name)
{
	bool found = false;
	char **names;

	OK(cbinder_service_list(binder, &names));
	for (size_t i = 0; names[i]; i++)
		found |= !strcmp(names[i], name);
	cbinder_names_free(names);
	return found;
}

/* Returns the exception's code, or the error of a call that got none. */
static int ask(uint32_t code, const char *name, struct cbinder_object *object)
{
	struct cbinder_parcel *request = cbinder_request_new(MANAGER_INTERFACE), *reply;
	struct cbinder_exception exception;
	struct cbinder_object *manager;
	int error;

	OK(cbinder_service_check(binder, "manager", &manager));
	cbinder_write_string(request, name);
	cbinder_write_object(request, object);
	error = cbinder_call(manager, code, 0, request, &reply);
	cbinder_read_exception(reply, &exception);
	return error ?: exception.code;
}

TEST_APART(the_manager_lists_itself)
{
	struct cbinder_object *manager, *own = connect_as(0);
	char *interface;

	CHECK(is_listed("manager"));
	OK(cbinder_service_check(binder, "manager", &manager));
	OK(cbinder_interface(manager, &interface));
	TEXT(MANAGER_INTERFACE, interface);
	SAME(-EPERM, cbinder_service_add(binder, "manager", own));
	SAME(-EBUSY, cbinder_become_manager(own));
}

TEST_APART(no_manager_is_econnrefused)
{
	struct cbinder_object *found;

	OK(cbinder_open("/dev/vndbinder", &binder));
	SAME(-ECONNREFUSED, cbinder_service_check(binder, "manager", &found));
	SAME(-ECONNREFUSED, cbinder_service_get(binder, "manager", 20, &found));
}

TEST_APART(a_name_is_up_to_127_plain_characters)
{
	struct cbinder_object *own = connect_as(0), *found;
	char name[129] = "";

	SAME(-EINVAL, cbinder_service_add(binder, "", own));
	SAME(-EINVAL, cbinder_service_add(binder, "a b", own));
	SAME(-EINVAL, cbinder_service_add(binder, "a\033[2J", own));
	SAME(-EINVAL, cbinder_service_add(binder, "caf\u00e9", own));
	SAME(-EINVAL, cbinder_service_add(binder, memset(name, 'x', 128), own));
	SAME(-ENOENT, cbinder_service_check(binder, name, &found));
	OK(cbinder_service_add(binder, name + 1, own));
	OK(cbinder_service_add(binder, "android.hardware.x-y.I_Z/0", own));
	OK(cbinder_service_check(binder, name + 1, &found));
	CHECK(found == own);
}

TEST_APART(another_user_cannot_take_a_live_name)
{
	struct cbinder_object *own;

	start_peer(1, 1000);
	own = connect_as(1001);
	SAME(-EPERM, cbinder_service_add(binder, own_name(), own));
	TEXT("The service manager refused: another user's service has that name",
	     cbinder_strerror(-EPERM));
	CHECK(find_peer() != own);
}

TEST_APART(the_same_user_or_root_can_replace_a_name)
{
	pid_t first = start_peer(1, 1000), second = start_peer(1, 1000), third = start_peer(1, 0);
	struct cbinder_object *peer;

	/* The deaths of those replaced must not take the name along. */
	kill_peer(first);
	kill_peer(second);
	peer = find_peer();
	OK(cbinder_ping(peer));
	kill_peer(third);
	SAME(-EPIPE, cbinder_ping(peer));
}

TEST_APART(a_dead_service_is_dropped_and_its_name_is_free)
{
	pid_t peer = start_peer(1, 1000);
	struct cbinder_object *own = connect_as(0);

	CHECK(is_listed(own_name()));
	kill_peer(peer);
	while (is_listed(own_name()))
		usleep(1000);
	OK(seteuid(1001));
	OK(cbinder_service_add(binder, own_name(), own));
}

static void *add_later(void *object)
{
	usleep(100000);
	OK(cbinder_service_add(binder, own_name(), object));
	return NULL;
}

TEST_APART(get_waits_for_a_service_and_check_does_not)
{
	struct cbinder_object *own = connect_as(0), *found;
	pthread_t thread;

	SAME(-ENOENT, cbinder_service_check(binder, own_name(), &found));
	SAME(-ENOENT, get_absent_service(own_name(), 3000));
	OK(pthread_create(&thread, NULL, add_later, own));
	OK(cbinder_service_get(binder, own_name(), -1, &found));
	CHECK(found == own);
}

TEST_APART(the_cache_answers_until_the_service_dies)
{
	pid_t first = start_peer(1, 0);
	struct cbinder_object *cached;
	static sem_t died;

	connect_as(0);
	OK(cbinder_start(binder, 1));
	cached = find_peer();
	OK(cbinder_watch(cached, post, &died));
	start_peer(1, 0);
	CHECK(find_peer() == cached);
	kill_peer(first);
	OK(sem_wait(&died));
	OK(cbinder_ping(find_peer()));
}

TEST_APART(a_process_that_does_not_listen_caches_nothing)
{
	pid_t first = start_peer(1, 0);

	find_peer();
	kill_peer(first);
	start_peer(1, 0);
	OK(cbinder_ping(find_peer()));
}

static int on_registration(void *notified, const struct cbinder_call *call)
{
	struct cbinder_object *service;
	char *name;

	cbinder_read_string(call->request, &name);
	OK(cbinder_read_object(call->request, &service));
	CHECK(service && call->code == MANAGER_CALLBACK_REGISTERED && call->flags & CBINDER_ONEWAY);
	TEXT(own_name(), name);
	return sem_post(notified);
}

TEST_APART(a_subscriber_hears_of_each_registration_until_it_leaves)
{
	static const struct cbinder_class kind = { MANAGER_CALLBACK_INTERFACE, on_registration };
	struct cbinder_object *own = connect_as(0), *callback;
	static sem_t notified;

	callback = cbinder_object_new(binder, &kind, &notified);
	CHECK(cbinder_poll_fd(binder) >= 0);
	OK(ask(MANAGER_SUBSCRIBE, own_name(), callback));
	OK(cbinder_service_add(binder, own_name(), own));
	OK(cbinder_service_add(binder, "unrelated", own));
	OK(ask(MANAGER_UNSUBSCRIBE, own_name(), callback));
	SAME(CBINDER_EX_ILLEGAL_STATE, ask(MANAGER_UNSUBSCRIBE, own_name(), callback));
	OK(cbinder_service_add(binder, own_name(), own));
	while (cbinder_dispatch(binder))
		;
	CHECK(!sem_trywait(&notified) && sem_trywait(&notified));

	/* A name that is there already is reported at once. */
	OK(ask(MANAGER_SUBSCRIBE, own_name(), callback));
	while (cbinder_dispatch(binder))
		;
	OK(sem_trywait(&notified));
}

static int32_t first_word_about(uint32_t code, const char *name)
{
	struct cbinder_parcel *request = cbinder_request_new(MANAGER_INTERFACE), *reply;
	struct cbinder_object *manager;
	int32_t word;

	OK(cbinder_service_check(binder, "manager", &manager));
	cbinder_write_string(request, name);
	OK(cbinder_call(manager, code, 0, request, &reply));
	OK(cbinder_read_exception(reply, NULL));
	OK(cbinder_read_i32(reply, &word));
	SAME(0, cbinder_parcel_unread(reply));
	return word;
}

TEST_APART(nothing_is_declared_in_a_manifest)
{
	connect_as(0);
	SAME(false, first_word_about(MANAGER_IS_DECLARED, "manager"));
	SAME(0, first_word_about(MANAGER_INSTANCES, "android.hardware.light.ILights"));
	SAME(-1, first_word_about(MANAGER_APEX, "manager"));
	SAME(0, first_word_about(MANAGER_APEX_NAMES, "com.android.art"));
	SAME(0, first_word_about(MANAGER_CONNECTION, "manager"));
}

/* Sends the arguments that @letters names: n a name, o an object, i a number. */
static int send_shape(uint32_t code, const char *letters, struct cbinder_object *object)
{
	struct cbinder_parcel *request = cbinder_request_new(MANAGER_INTERFACE), *reply;
	struct cbinder_exception exception;
	struct cbinder_object *manager;
	int error;

	OK(cbinder_service_check(binder, "manager", &manager));
	for (; *letters; letters++) {
		if (*letters == 'n')
			cbinder_write_string(request, own_name());
		else if (*letters == 'o')
			cbinder_write_object(request, object);
		else
			cbinder_write_i32(request, MANAGER_PRIORITY_ALL);
	}
	error = cbinder_call(manager, code, 0, request, &reply);
	cbinder_read_exception(reply, &exception);
	return error ?: exception.code;
}

TEST_APART(a_request_of_another_android_gets_a_status)
{
	struct cbinder_object *own = connect_as(0);

	SAME(-EBADMSG, send_shape(4, "noii", own));	/* 15 adds */
	SAME(-EBADMSG, send_shape(5, "noii", own));	/* 16 adds */
	SAME(-EBADMSG, send_shape(5, "i", own));	/* 15 lists */
	SAME(-EBADMSG, send_shape(6, "i", own));	/* 16 lists */
	SAME(-EBADMSG, send_shape(3, "n", own));	/* both check */
	SAME(-EBADMSG, send_shape(4, "n", own));	/* 16 checks for a union */
	SAME(-EBADMSG, send_shape(7, "no", own));	/* 16 subscribes */
	SAME(-EBADMSG, send_shape(16, "", own));	/* 16 asks for pids */
	SAME(-EBADMSG, send_shape(8, "noo", own));	/* 11 watches its clients */
	SAME(-EPROTO, send_shape(7, "noii", own));	/* nobody adds so, yet */
	CHECK(!is_listed(own_name()));
}

static int on_clients(void *told, const struct cbinder_call *call)
{
	struct cbinder_object *service;

	cbinder_read_object(call->request, &service);
	return cbinder_read_bool(call->request, told);
}

TEST_APART(a_service_can_be_removed_only_while_it_has_no_client)
{
	static const struct cbinder_class kind = { MANAGER_CLIENTS_INTERFACE, on_clients };
	struct cbinder_object *own, *found;
	bool has_clients = false;

	connect_as(0);
	own = cbinder_object_new(binder, &kind, &has_clients);
	SAME(CBINDER_EX_ILLEGAL_ARGUMENT, send_shape(MANAGER_WATCH_CLIENTS, "noo", own));
	OK(cbinder_service_add(binder, own_name(), own));
	SAME(CBINDER_EX_ILLEGAL_STATE, send_shape(MANAGER_UNREGISTER, "no", own));
	OK(send_shape(MANAGER_WATCH_CLIENTS, "noo", own));
	OK(send_shape(MANAGER_UNREGISTER, "no", own));
	CHECK(!is_listed(own_name()));

	OK(cbinder_service_add(binder, own_name(), own));
	OK(cbinder_service_check(binder, own_name(), &found));
	SAME(CBINDER_EX_ILLEGAL_STATE, send_shape(MANAGER_UNREGISTER, "no", own));
	CHECK(cbinder_poll_fd(binder) >= 0);
	while (!has_clients)
		CHECK(cbinder_dispatch(binder) >= 0);
}

TEST_APART(only_its_server_may_watch_or_remove_a_service)
{
	start_peer(1, 0);
	SAME(CBINDER_EX_UNSUPPORTED, send_shape(MANAGER_WATCH_CLIENTS, "noo", find_peer()));
	SAME(CBINDER_EX_UNSUPPORTED, send_shape(MANAGER_UNREGISTER, "no", find_peer()));
	CHECK(is_listed(own_name()));
}

TEST_APART(bad_requests_get_an_exception_or_an_error)
{
	struct cbinder_object *own = connect_as(0);

	SAME(CBINDER_EX_UNSUPPORTED, ask(99, "x", NULL));
	SAME(CBINDER_EX_UNSUPPORTED, ask(CBINDER_LAST_CODE, "x", NULL));
	SAME(CBINDER_EX_NULL_POINTER, ask(MANAGER_CHECK, NULL, NULL));
	SAME(CBINDER_EX_NULL_POINTER, ask(MANAGER_ADD, "x", NULL));
	SAME(CBINDER_EX_NULL_POINTER, ask(MANAGER_SUBSCRIBE, "x", NULL));
	SAME(-ENODATA, ask(MANAGER_ADD, own_name(), own));
	CHECK(!is_listed(own_name()));
}

TEST_APART(one_user_cannot_fill_the_manager)
{
	struct cbinder_object *own = connect_as(2000 + sizeof(long));
	char name[32];

	for (int i = 0; i <= 1000; i++) {
		snprintf(name, sizeof(name), "%s.%d", own_name(), i);
		SAME(i < 1000 ? 0 : -EREMOTEIO, cbinder_service_add(binder, name, own));
	}
	name[strlen(name) - 1] = '\0';
	OK(cbinder_service_add(binder, name, own));
}
