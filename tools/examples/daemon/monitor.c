// SPDX-License-Identifier: MIT
/*
 * An example daemon, in systemd's event loop. It asks the alarm service for the time
 * every second, and its own service, "monitor", tells how that goes. It has one thread
 * and no lock, and neither a hung alarm server nor a new service manager stops it.
 *
 *   cc monitor.c -o monitor $(pkg-config --cflags --libs cbinder libsystemd)
 *   binderctl dump monitor
 */
#include <err.h>
#include <errno.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <systemd/sd-event.h>

#include <cbinder.h>

#include "../alarm.h"

#define INTERVAL_US	1000000
#define TIMEOUT_MS	3000

enum {
	/* -> string state */
	MONITOR_STATE = 1,
};

struct monitor {
	struct cbinder *binder;
	struct cbinder_object *alarm;
	uint64_t question;		/* the call that is pending, or 0 */
	const char *state;
};

static void must(int error, const char *what)
{
	if (error < 0)
		errx(1, "cannot %s: %s", what, cbinder_strerror(error));
}

static void set_state(struct monitor *monitor, const char *state)
{
	if (strcmp(monitor->state, state))
		printf("monitor: the alarm service is %s\n", state);
	monitor->state = state;
}

static void on_answer(void *data, int error, struct cbinder_parcel *reply)
{
	struct monitor *monitor = data;

	monitor->question = 0;
	if (error == -ETIMEDOUT)
		set_state(monitor, "hung");
	else if (error == -EPIPE)
		set_state(monitor, "dead");
	else if (error || cbinder_read_exception(reply, NULL))
		set_state(monitor, "failing");
	else
		set_state(monitor, "answering");
}

static void send_question(struct monitor *monitor)
{
	struct cbinder_parcel *request = cbinder_request_new(ALARM_INTERFACE);
	int error = cbinder_call_async(monitor->alarm, ALARM_NOW, 0, request, TIMEOUT_MS, on_answer,
				       monitor, &monitor->question);

	if (error)
		warnx("cannot ask the alarm service: %s", cbinder_strerror(error));
	cbinder_parcel_free(request);
}

static int on_timer(sd_event_source *timer, uint64_t now, void *data)
{
	struct monitor *monitor = data;

	if (monitor->alarm && !monitor->question)
		send_question(monitor);
	return sd_event_source_set_time_relative(timer, INTERVAL_US);
}

/* An answer from the service that had the name before would say nothing of this one. */
static void on_alarm_service(void *data, const char *name, struct cbinder_object *service)
{
	struct monitor *monitor = data;

	cbinder_cancel(monitor->binder, monitor->question);
	cbinder_put(monitor->alarm);
	monitor->alarm = cbinder_get(service);
	send_question(monitor);
}

static int on_call(void *data, const struct cbinder_call *call)
{
	const struct monitor *monitor = data;

	if (call->code != MONITOR_STATE)
		return -EBADMSG;
	cbinder_write_ok(call->reply);
	return cbinder_write_string(call->reply, monitor->state);
}

static int on_dump(void *data, const struct cbinder_call *call, int fd, char *const *arguments)
{
	const struct monitor *monitor = data;

	return dprintf(fd, "alarm: %s\n", monitor->state) < 0 ? -errno : 0;
}

static int on_binder(sd_event_source *source, int fd, uint32_t events, void *binder)
{
	must(cbinder_dispatch(binder), "listen");
	return 0;
}

/* The library adds the service again by itself whenever the manager restarts. */
static void offer_service(struct monitor *monitor)
{
	static const struct cbinder_class kind = { "example.IMonitor", on_call };
	struct cbinder_object *service = cbinder_object_new(monitor->binder, &kind, monitor);

	must(service ? cbinder_object_set_dump(service, on_dump) : -errno, "make the service");
	must(cbinder_service_add(monitor->binder, "monitor", service), "add the service");
	cbinder_put(service);
}

static void run_loop(struct monitor *monitor)
{
	int fd = cbinder_poll_fd(monitor->binder);
	sd_event_source *timer;
	sd_event *loop;

	must(fd, "listen");
	must(sd_event_new(&loop), "make the event loop");
	must(sd_event_add_signal(loop, NULL, SIGTERM, NULL, NULL), "wait for SIGTERM");
	must(sd_event_add_io(loop, NULL, fd, EPOLLIN, on_binder, monitor->binder), "listen");
	must(sd_event_add_time(loop, &timer, CLOCK_MONOTONIC, 0, 0, on_timer, monitor),
	     "start the timer");
	must(sd_event_source_set_enabled(timer, SD_EVENT_ON), "repeat the timer");
	must(sd_event_loop(loop), "run the event loop");
	sd_event_source_unref(timer);
	sd_event_unref(loop);
}

int main(void)
{
	struct monitor monitor = { .state = "absent" };
	sigset_t signals;

	setlinebuf(stdout);
	sigemptyset(&signals);
	sigaddset(&signals, SIGTERM);
	sigprocmask(SIG_BLOCK, &signals, NULL);

	must(cbinder_open(NULL, &monitor.binder), "open the device");
	cbinder_set_timeout(monitor.binder, 25000);
	offer_service(&monitor);
	must(cbinder_service_watch(monitor.binder, ALARM_SERVICE, on_alarm_service, &monitor),
	     "watch for the alarm service");
	run_loop(&monitor);

	cbinder_cancel(monitor.binder, monitor.question);
	cbinder_put(monitor.alarm);
	cbinder_close(monitor.binder);
	return 0;
}
