// SPDX-License-Identifier: MIT
/*
 * An example client. It asks the time, sets an alarm and waits for the ring. With
 * --watch it then stays until the server dies.
 */
#include <err.h>
#include <errno.h>
#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <cbinder.h>

#include "alarm.h"

static bool rang, died;

static void must(int error, const char *what)
{
	if (error < 0)
		errx(1, "cannot %s: %s", what, cbinder_strerror(error));
}

static int on_ring(void *data, const struct cbinder_call *call)
{
	char *label;

	if (call->code != LISTENER_RING)
		return -EBADMSG;
	if (cbinder_read_string(call->request, &label) || !label)
		return -EINVAL;
	printf("alarm-client: called back: %s\n", label);
	free(label);
	rang = true;
	return 0;
}

static void on_death(void *data, struct cbinder_object *object)
{
	puts("alarm-client: the server has died");
	died = true;
}

static const struct cbinder_class listener_class = {
	.interface = LISTENER_INTERFACE,
	.transact = on_ring,
};

static void ask_the_time(struct cbinder_object *alarm)
{
	struct cbinder_parcel *request = cbinder_request_new(ALARM_INTERFACE), *reply;
	int64_t now;

	must(cbinder_call(alarm, ALARM_NOW, 0, request, &reply), "ask the time");
	cbinder_read_exception(reply, NULL);
	must(cbinder_read_i64(reply, &now), "read the time");
	printf("alarm-client: the server's clock says %lld ms\n", (long long)now);
	cbinder_parcel_free(request);
	cbinder_parcel_free(reply);
}

static void set_an_alarm(struct cbinder_object *alarm, struct cbinder_object *listener)
{
	struct cbinder_parcel *request = cbinder_request_new(ALARM_INTERFACE), *reply;

	cbinder_write_i32(request, 200);
	cbinder_write_string(request, "tea is ready");
	cbinder_write_object(request, listener);
	cbinder_write_fd(request, STDOUT_FILENO);
	must(cbinder_call(alarm, ALARM_SET, 0, request, &reply), "set an alarm");
	must(cbinder_read_exception(reply, NULL), "set an alarm");
	cbinder_parcel_free(request);
	cbinder_parcel_free(reply);
}

int main(int argc, char **argv)
{
	bool watch = argc > 1 && !strcmp(argv[1], "--watch");
	const char *device = argv[1 + watch];
	struct pollfd events = { .events = POLLIN };
	struct cbinder_object *alarm, *listener;
	struct cbinder *binder;

	if (argc > 2 + watch || (device && device[0] == '-'))
		errx(2, "usage: alarm-client [--watch] [DEVICE]");
	setlinebuf(stdout);
	must(cbinder_open(device, &binder), "open the device");
	events.fd = cbinder_poll_fd(binder);
	must(events.fd, "listen");
	must(cbinder_service_get(binder, ALARM_SERVICE, 10000, &alarm), "find the alarm service");
	must(cbinder_watch(alarm, on_death, NULL), "watch the server");
	printf("alarm-client: pid %d found \"%s\"\n", getpid(), ALARM_SERVICE);

	ask_the_time(alarm);
	listener = cbinder_object_new(binder, &listener_class, NULL);
	set_an_alarm(alarm, listener);
	while (!died && (watch || !rang)) {
		poll(&events, 1, -1);
		must(cbinder_dispatch(binder), "listen");
	}

	cbinder_put(listener);
	cbinder_put(alarm);
	cbinder_close(binder);
	return !rang;
}
