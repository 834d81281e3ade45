// SPDX-License-Identifier: MIT
/* libcbinder in Debian's own libuv, GLib and sd-event. */
#include <glib-unix.h>
#include <systemd/sd-event.h>
#include <uv.h>

#include "peer.h"
#include "tests.h"

static struct cbinder_object *peer;
static pid_t peer_pid;
static int completions;
static bool finished;

static void on_death(void *data, struct cbinder_object *object)
{
	SAME(getpid(), gettid());
	finished = true;
}

/* The callee is killed only after this loop has gone back to sleep. */
static void on_reply(void *expected, int error, struct cbinder_parcel *reply)
{
	SAME(getpid(), gettid());
	SAME((intptr_t)expected, error);
	if (++completions == 2 && !fork()) {
		sleep(1);
		_exit(kill(peer_pid, SIGKILL));
	}
}

static void begin(enum peer_code code, int timeout_ms, intptr_t expected)
{
	OK(cbinder_call_async(peer, code, 0, peer_request(NULL, 0), timeout_ms, on_reply,
			      (void *)expected, NULL));
}

/* By now the loop has done to the fd whatever it does. */
static void on_service(void *data, const char *name, struct cbinder_object *service)
{
	peer = cbinder_get(service);
	OK(cbinder_watch(peer, on_death, NULL));
	for (int i = 0; i < 10; i++)
		SAME(i + 1, ask_peer(peer, PEER_COUNT, NULL, i));
	SAME(-ETIMEDOUT, call_peer_timed(peer, PEER_HANG, NULL, 0, SHORT_MS));
	SAME(3, ask_peer(peer, PEER_BOUNCE, cbinder_object_new(binder, &peer_class, NULL), 3));
	begin(PEER_WHO, LONG_MS, 0);
	begin(PEER_HANG, SHORT_MS, -ETIMEDOUT);
}

/* The story: a service appears, answers, hangs and dies. Returns the fd for the loop. */
static int begin_story(void)
{
	peer_pid = start_peer(4, 0);
	OK(cbinder_open(NULL, &binder));
	OK(cbinder_service_watch(binder, own_name(), on_service, NULL));
	return cbinder_poll_fd(binder);
}

static void dispatch(void)
{
	CHECK(cbinder_dispatch(binder) >= 0);
}

static void on_libuv(uv_poll_t *handle, int status, int events)
{
	OK(status);
	dispatch();
	if (finished)
		uv_poll_stop(handle);
}

TEST_APART(the_library_works_in_libuv)
{
	int fd = begin_story();
	uv_poll_t handle;

	OK(uv_poll_init(uv_default_loop(), &handle, fd));
	OK(uv_poll_start(&handle, UV_READABLE, on_libuv));
	OK(uv_run(uv_default_loop(), UV_RUN_DEFAULT));
	CHECK(finished);
}

static gboolean on_glib(int fd, unsigned int condition, void *loop)
{
	dispatch();
	if (finished)
		g_main_loop_quit(loop);
	return G_SOURCE_CONTINUE;
}

TEST_APART(the_library_works_in_glib)
{
	int fd = begin_story();
	void *loop = g_main_loop_new(NULL, false);

	g_unix_fd_add(fd, G_IO_IN, on_glib, loop);
	g_main_loop_run(loop);
	CHECK(finished);
}

static int on_sd_event(sd_event_source *source, int fd, uint32_t events, void *edge_triggered)
{
	while (cbinder_dispatch(binder) > 0 && edge_triggered)
		;
	return finished ? sd_event_exit(sd_event_source_get_event(source), 0) : 0;
}

static void run_sd_event(uint32_t events)
{
	int fd = begin_story();
	sd_event *loop;

	CHECK(sd_event_new(&loop) >= 0);
	OK(sd_event_add_io(loop, NULL, fd, events, on_sd_event, events & EPOLLET ? loop : NULL));
	OK(sd_event_loop(loop));
	CHECK(finished);
}

TEST_APART(the_library_works_in_sd_event)
{
	run_sd_event(EPOLLIN);
}

TEST_APART(the_library_works_in_an_edge_triggered_loop)
{
	run_sd_event(EPOLLIN | EPOLLET);
}
