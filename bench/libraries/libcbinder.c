// SPDX-License-Identifier: MIT
/* The addition, through our library. */
#include <err.h>
#include <errno.h>

#include <cbinder.h>

#include "library.h"

#define PATIENCE_MS	10000

static struct cbinder_object *service;

static void must(int error, const char *what)
{
	if (error)
		errx(1, "cannot %s: %s", what, cbinder_strerror(error));
}

static int transact(void *data, const struct cbinder_call *call)
{
	int a, b;

	(void)data;
	if (call->code != CODE_ADD)
		return -EBADMSG;
	cbinder_read_i32(call->request, &a);
	cbinder_read_i32(call->request, &b);
	cbinder_write_ok(call->reply);
	return cbinder_write_i32(call->reply, a + b);
}

static struct cbinder *open_and_get(const char *name)
{
	struct cbinder *binder;

	must(cbinder_open(DEVICE, &binder), "open the device");
	must(cbinder_service_get(binder, name, PATIENCE_MS, &service), "get a service");
	return binder;
}

void library_serve(void (*ready)(void))
{
	static const struct cbinder_class kind = { .interface = INTERFACE, .transact = transact };
	struct cbinder *binder = open_and_get("manager");

	must(cbinder_service_add(binder, SERVICE, cbinder_object_new(binder, &kind, NULL)),
	     "add the service");
	ready();
	must(cbinder_serve(binder, 1), "serve");
}

void library_connect(void)
{
	open_and_get(SERVICE);
}

int library_add(int a, int b)
{
	struct cbinder_parcel *request = cbinder_request_new(INTERFACE), *reply;
	int sum;

	cbinder_write_i32(request, a);
	cbinder_write_i32(request, b);
	must(cbinder_call(service, CODE_ADD, 0, request, &reply), "call");
	cbinder_read_exception(reply, NULL);
	must(cbinder_read_i32(reply, &sum), "read the reply");
	cbinder_parcel_free(request);
	cbinder_parcel_free(reply);
	return sum;
}
