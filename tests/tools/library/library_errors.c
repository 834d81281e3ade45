// SPDX-License-Identifier: MIT
/* Failures that share a number are told apart by their origin and their text. */
#include <pthread.h>
#include <stdio.h>

#include "peer.h"
#include "tests.h"

static void expect_failure(int error, enum cbinder_origin origin, const char *text, int line)
{
	struct cbinder_failure failure = cbinder_last_failure();

	expect_same(error, failure.error, "the error", __FILE__, line);
	expect_same(origin, failure.origin, "the origin", __FILE__, line);
	expect_text(text, failure.text, __FILE__, line);
	expect_text(text, cbinder_strerror(error), __FILE__, line);
}

#define FAILED(error, origin, text)	expect_failure(error, origin, text, __LINE__)

static struct cbinder_object *new_peer(void)
{
	start_peer(1, 0);
	return find_peer();
}

TEST_APART(a_missing_device_is_not_a_missing_service)
{
	SAME(-ENOENT, cbinder_open("/dev/absent", &binder));
	FAILED(-ENOENT, CBINDER_FROM_DRIVER, "There is no such binder device");
	OK(cbinder_open(NULL, &binder));
	TEXT(strerror(ENOENT), cbinder_strerror(-ENOENT));
	SAME(-ENOENT, get_absent_service("absent", 3000));
	FAILED(-ENOENT, CBINDER_FROM_LIBRARY, "No service has that name");
}

TEST_APART(a_null_request_is_called_that)
{
	SAME(-ENOMEM, cbinder_call(new_peer(), PEER_WHO, 0, NULL, NULL));
	FAILED(-ENOMEM, CBINDER_FROM_LIBRARY,
	       "The request is NULL; a call needs a parcel, even an empty one");
}

TEST_APART(the_enospc_of_a_method_is_not_the_transports)
{
	struct cbinder_parcel *request = cbinder_request_new(PEER_INTERFACE);
	struct cbinder_object *peer = new_peer();

	SAME(-ENOSPC, call_peer(peer, PEER_FAIL, NULL, -ENOSPC, NULL));
	FAILED(-ENOSPC, CBINDER_FROM_STATUS, "The method failed: No space left on device");
	cbinder_write_bytes(request, calloc(1, 1 << 20), 1 << 20);
	SAME(-ENOSPC, cbinder_call(peer, PEER_ECHO, 0, request, NULL));
	FAILED(-ENOSPC, CBINDER_FROM_DRIVER, "The receiver has no room for it");
	OK(cbinder_ping(peer));
	SAME(CBINDER_FROM_NOWHERE, cbinder_last_failure().origin);
}

TEST_APART(the_epipe_of_a_method_is_not_a_death)
{
	struct cbinder_object *peer = new_peer();
	struct cbinder_object *own = cbinder_object_new(binder, &peer_class, NULL);

	SAME(-EPIPE, call_peer(peer, PEER_FAIL, NULL, -EPIPE, NULL));
	FAILED(-EPIPE, CBINDER_FROM_STATUS, "The method failed: Broken pipe");
	SAME(-EPIPE, call_peer(own, PEER_FAIL, NULL, -EPIPE, NULL));
	FAILED(-EPIPE, CBINDER_FROM_STATUS, "The method failed: Broken pipe");
	SAME(-EPIPE, call_peer(peer, PEER_DIE, NULL, 0, NULL));
	FAILED(-EPIPE, CBINDER_FROM_DRIVER, "The object's process has died");
}

TEST_APART(a_status_is_not_an_exception)
{
	struct cbinder_parcel *thrown = cbinder_parcel_new();

	SAME(-EREMOTEIO, call_peer(new_peer(), PEER_FAIL, NULL, INT32_MIN + 8, NULL));
	FAILED(-EREMOTEIO, CBINDER_FROM_STATUS, "The method failed: An argument is null");
	SAME(INT32_MIN + 8, cbinder_last_failure().status);
	cbinder_write_exception(thrown, CBINDER_EX_PARCELABLE, 0, "x");
	SAME(-EREMOTEIO, cbinder_read_exception(thrown, NULL));
	FAILED(-EREMOTEIO, CBINDER_FROM_EXCEPTION, "The object answered with an exception");
	SAME(CBINDER_EX_PARCELABLE, cbinder_last_failure().status);
}

static void *fail_elsewhere(void *unused)
{
	SAME(0, cbinder_last_failure().error);
	SAME(-EINVAL, cbinder_ping(NULL));
	return NULL;
}

TEST_APART(each_thread_has_its_own_last_failure)
{
	pthread_t thread;

	SAME(-ENOTTY, cbinder_open("/dev/null", &binder));
	OK(pthread_create(&thread, NULL, fail_elsewhere, NULL));
	OK(pthread_join(thread, NULL));
	FAILED(-ENOTTY, CBINDER_FROM_DRIVER, "Not a binder device");
}

TEST_APART(no_status_on_the_wire_reads_as_a_death)
{
	struct cbinder_object *peer = new_peer();

	SAME(-EPIPE, call_peer(peer, PEER_FAIL, NULL, -EPIPE, NULL));
	SAME(-ESTRPIPE, cbinder_last_failure().status);
	SAME(-EREMOTEIO, call_peer(peer, PEER_FAIL, NULL, INT32_MIN + 2, NULL));
	SAME(-ESTRPIPE, cbinder_last_failure().status);
	SAME(-ESTRPIPE, call_peer(peer, PEER_FAIL, NULL, -ESTRPIPE, NULL));
}

/* Mainline has no limit on the depth. */
TEST_APART(the_drivers_limits_are_not_called_a_disk_quota)
{
	struct cbinder_object *peer = new_peer();
	int error = call_peer(peer, PEER_BOUNCE, cbinder_object_new(binder, &peer_class, NULL), 300,
			      NULL);

	SAME(ours() ? -EDQUOT : 0, error);
	CHECK(!strstr(cbinder_strerror(error), "Disk"));
	OK(cbinder_ping(peer));
	CHECK(strstr(cbinder_strerror(-EDQUOT), "limit on objects, threads or nested calls"));
}

static char last_line[400];
static int lines;

static void keep_line(void *data, const char *line)
{
	snprintf(last_line, sizeof(last_line), "%s", line);
	lines++;
}

static void expect_logged(struct cbinder_object *own, struct cbinder_parcel *request,
			  const char *why)
{
	SAME(-EPROTOTYPE, cbinder_call(own, PEER_WHO, 0, request, NULL));
	CHECK(strstr(last_line, "refused a call to test.IPeer from uid 0, pid "));
	TEXT(why, strstr(last_line, ": ") + 2);
}

TEST_APART(a_refused_token_is_logged_as_text_and_not_too_often)
{
	struct cbinder_parcel *foreign = cbinder_parcel_new();
	struct cbinder_object *own;

	OK(cbinder_open(NULL, &binder));
	cbinder_set_log(binder, keep_line, NULL);
	own = cbinder_object_new(binder, &peer_class, NULL);
	expect_logged(own, cbinder_request_new("a\n\033b"), "its token is for \"a??b\"");
	expect_logged(own, cbinder_parcel_new(), "it has no token for that interface");
	cbinder_write_i64(foreign, -1);
	cbinder_write_i32(foreign, 0x5245434f);
	cbinder_write_string(foreign, PEER_INTERFACE);
	expect_logged(own, foreign, "its token has the unknown header 0x5245434f");
	for (int i = 0; i < 1000; i++)
		cbinder_call(own, PEER_WHO, 0, foreign, NULL);
	CHECK(lines >= 10 && lines < 25);
}
