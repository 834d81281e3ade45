// SPDX-License-Identifier: MIT
//
// The addition, through libgbinder, whose methods always run in GLib's main loop.

#include <err.h>
#include <gbinder.h>

extern "C" {
#include "library.h"
}

#define PATIENCE_MS	10000

static GBinderClient *client;

static GBinderLocalReply *transact(GBinderLocalObject *object, GBinderRemoteRequest *request,
				   guint code, guint, int *status, void *)
{
	GBinderLocalReply *reply;
	GBinderReader reader;
	gint32 a, b;

	gbinder_remote_request_init_reader(request, &reader);
	if (code != CODE_ADD || g_strcmp0(gbinder_remote_request_interface(request), INTERFACE) ||
	    !gbinder_reader_read_int32(&reader, &a) || !gbinder_reader_read_int32(&reader, &b)) {
		*status = GBINDER_STATUS_FAILED;
		return NULL;
	}
	*status = GBINDER_STATUS_OK;
	reply = gbinder_local_object_new_reply(object);
	gbinder_local_reply_append_int32(reply, 0);
	return gbinder_local_reply_append_int32(reply, a + b);
}

static GBinderServiceManager *await_manager(void)
{
	GBinderServiceManager *manager = gbinder_servicemanager_new2(DEVICE, "aidl3", "aidl3");

	if (!gbinder_servicemanager_wait(manager, PATIENCE_MS))
		errx(1, "cannot reach the manager");
	return manager;
}

void library_serve(void (*ready)(void))
{
	GBinderServiceManager *manager = await_manager();
	GBinderLocalObject *object =
		gbinder_servicemanager_new_local_object(manager, INTERFACE, transact, NULL);

	if (gbinder_servicemanager_add_service_sync(manager, SERVICE, object))
		errx(1, "cannot add the service");
	ready();
	g_main_loop_run(g_main_loop_new(NULL, FALSE));
}

void library_connect(void)
{
	GBinderRemoteObject *service =
		gbinder_servicemanager_get_service_sync(await_manager(), SERVICE, NULL);

	client = gbinder_client_new(service, INTERFACE);
	if (!client)
		errx(1, "cannot get the service");
}

int library_add(int a, int b)
{
	GBinderLocalRequest *request = gbinder_client_new_request(client);
	GBinderRemoteReply *reply;
	GBinderReader reader;
	gint32 exception, sum;

	gbinder_local_request_append_int32(request, a);
	gbinder_local_request_append_int32(request, b);
	reply = gbinder_client_transact_sync_reply(client, CODE_ADD, request, NULL);
	gbinder_remote_reply_init_reader(reply, &reader);
	if (!gbinder_reader_read_int32(&reader, &exception) || exception ||
	    !gbinder_reader_read_int32(&reader, &sum))
		errx(1, "the call has failed");
	gbinder_local_request_unref(request);
	gbinder_remote_reply_unref(reply);
	return sum;
}
