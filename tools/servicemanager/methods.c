// SPDX-License-Identifier: MIT
#include <errno.h>
#include <string.h>

#include "clients.h"
#include "methods.h"
#include "parcel/parcel.h"

/*
 * For each user. A whole Android system has some 300 services. libcbinder
 * subscribes to each name that it adds, which leaves as many callbacks again.
 */
#define SERVICE_LIMIT	1000
#define CALLBACK_LIMIT	(2 * SERVICE_LIMIT)

int refuse(const struct request *request, enum cbinder_exception_code code, const char *why)
{
	if (request->call->request->old)
		return code == CBINDER_EX_SECURITY ? -EPERM : -EINVAL;
	return cbinder_write_exception(request->call->reply, code, 0, why);
}

static int refuse_entry(const struct request *request, int error)
{
	if (error == -EPIPE)
		return refuse(request, CBINDER_EX_ILLEGAL_STATE, "the object is dead");
	return error;
}

static int write_service(struct registry *registry, struct cbinder_parcel *parcel,
			 struct entry *service)
{
	if (!service)
		return cbinder_write_object(parcel, NULL);
	clients_expect(registry, service);
	return cbinder_write_object(parcel, service->object);
}

/* Oneway, so that no client can hold the manager up. */
static void notify(struct registry *registry, const struct entry *subscriber, struct entry *service)
{
	struct cbinder_parcel *parcel = cbinder_request_new(MANAGER_CALLBACK_INTERFACE);

	cbinder_write_string(parcel, service->name);
	write_service(registry, parcel, service);
	cbinder_call(subscriber->object, MANAGER_CALLBACK_REGISTERED, CBINDER_ONEWAY, parcel, NULL);
	cbinder_parcel_free(parcel);
}

static int look_up_old(struct registry *registry, const struct request *request)
{
	struct entry *service = registry_find(registry, request->name);

	return write_service(registry, request->call->reply, service);
}

static int look_up(struct registry *registry, const struct request *request)
{
	cbinder_write_ok(request->call->reply);
	return look_up_old(registry, request);
}

/* The union Service, with its parcelable ServiceWithMetadata. */
static int look_up_union(struct registry *registry, const struct request *request)
{
	struct entry *service = registry_find(registry, request->name);
	struct cbinder_parcel *reply = request->call->reply;
	size_t mark;

	cbinder_write_ok(reply);
	cbinder_write_bool(reply, true);	/* the union is not null */
	cbinder_write_i32(reply, MANAGER_SERVICE_TAG);
	cbinder_write_parcelable_begin(reply, &mark);
	write_service(registry, reply, service);
	cbinder_write_bool(reply, service && service->lazy);
	return cbinder_write_parcelable_end(reply, mark);
}

static int add(struct registry *registry, const struct request *request)
{
	const struct cbinder_call *call = request->call;
	struct entry **link = registry_service_link(registry, request->name);
	struct entry *old = registry_find(registry, request->name), *service;
	int error;

	if (!strcmp(request->name, MANAGER_OWN_NAME))
		return refuse(request, CBINDER_EX_SECURITY, "that is the manager's own name");
	if (old && call->uid != old->uid && call->uid != 0)
		return refuse(request, CBINDER_EX_SECURITY, "another user's service has that name");
	if ((!old || old->uid != call->uid) &&
	    count_entries(registry->services, call->uid) >= SERVICE_LIMIT)
		return refuse(request, CBINDER_EX_ILLEGAL_STATE, "this user has too many services");

	error = registry_insert(registry, link, request->name, request->object, call->uid,
				call->pid);
	if (error)
		return refuse_entry(request, error);
	service = *link;
	service->lazy = request->priority & MANAGER_LAZY;
	if (request->priority & MANAGER_PRIORITY_ALL)
		service->priority = request->priority;
	if (old)
		registry_remove(registry, &service->next);

	for (const struct entry *each = registry->subscribers; each; each = each->next) {
		if (!strcmp(each->name, service->name))
			notify(registry, each, service);
	}
	return cbinder_write_ok(call->reply);
}

static int32_t count_services(const struct registry *registry, int32_t priorities)
{
	int32_t count = 0;

	for (const struct entry *service = registry->services; service; service = service->next) {
		if (service->priority & priorities)
			count++;
	}
	return count;
}

static int list(struct registry *registry, const struct request *request)
{
	struct cbinder_parcel *reply = request->call->reply;

	cbinder_write_ok(reply);
	cbinder_write_i32(reply, count_services(registry, request->priority));
	for (const struct entry *service = registry->services; service; service = service->next) {
		if (service->priority & request->priority)
			cbinder_write_string(reply, service->name);
	}
	return 0;
}

/* One name for each call, until a status ends the list. Android 9 added the priorities. */
static int list_old(struct registry *registry, const struct request *request)
{
	int32_t priorities = MANAGER_PRIORITY_ALL, index = 0;

	if (cbinder_parcel_unread(request->call->request))
		cbinder_read_i32(request->call->request, &priorities);
	for (const struct entry *service = registry->services; service; service = service->next) {
		if (service->priority & priorities && index++ == request->index)
			return cbinder_write_string(request->call->reply, service->name);
	}
	return -ENOENT;
}

static int list_with_pids(struct registry *registry, const struct request *request)
{
	struct cbinder_parcel *reply = request->call->reply;
	size_t mark;

	cbinder_write_ok(reply);
	cbinder_write_i32(reply, count_services(registry, MANAGER_PRIORITY_ALL));
	for (const struct entry *service = registry->services; service; service = service->next) {
		cbinder_write_parcelable_begin(reply, &mark);
		cbinder_write_string(reply, service->name);
		cbinder_write_i32(reply, service->pid);
		cbinder_write_parcelable_end(reply, mark);
	}
	return 0;
}

/* Returns the callback's entry. Without one the request is answered, with the status @error. */
static struct entry *keep_callback(struct registry *registry, struct entry **callbacks,
				   const struct request *request, int *error)
{
	struct entry **link = callback_link(callbacks, request->name, request->callback);
	const struct cbinder_call *call = request->call;

	if (*link)
		return *link;
	if (request->callback == registry->self) {
		*error = refuse(request, CBINDER_EX_ILLEGAL_ARGUMENT, "the manager is no callback");
		return NULL;
	}
	if (count_entries(*callbacks, call->uid) >= CALLBACK_LIMIT) {
		*error = refuse(request, CBINDER_EX_ILLEGAL_STATE,
				"this user has too many callbacks");
		return NULL;
	}
	*error = registry_insert(registry, link, request->name, request->callback, call->uid,
				 call->pid);
	if (*error)
		*error = refuse_entry(request, *error);
	return *link;
}

static int subscribe(struct registry *registry, const struct request *request)
{
	struct entry *service = registry_find(registry, request->name), *subscriber;
	int error;

	subscriber = keep_callback(registry, &registry->subscribers, request, &error);
	if (!subscriber)
		return error;
	if (service)
		notify(registry, subscriber, service);
	return cbinder_write_ok(request->call->reply);
}

static int unsubscribe(struct registry *registry, const struct request *request)
{
	struct entry **link = callback_link(&registry->subscribers, request->name,
					    request->callback);

	if (!*link)
		return refuse(request, CBINDER_EX_ILLEGAL_STATE, "that callback is not registered");
	registry_remove(registry, link);
	return cbinder_write_ok(request->call->reply);
}

/*
 * Android answers these from its manifests, which plain Linux lacks. False, an empty
 * array and a null parcelable are all the same word.
 */
static int declare_nothing(struct registry *registry, const struct request *request)
{
	cbinder_write_ok(request->call->reply);
	return cbinder_write_i32(request->call->reply, 0);
}

static int name_no_apex(struct registry *registry, const struct request *request)
{
	cbinder_write_ok(request->call->reply);
	return cbinder_write_string(request->call->reply, NULL);
}

static bool names_service(const struct registry *registry, const struct request *request,
			  const struct entry *service)
{
	return service && service->object == request->object && service->object != registry->self;
}

static bool comes_from_server(const struct request *request, const struct entry *service)
{
	return service->pid == request->call->pid && service->uid == request->call->uid;
}

static int watch_clients(struct registry *registry, const struct request *request)
{
	struct entry *service = registry_find(registry, request->name);
	int error;

	if (!names_service(registry, request, service))
		return refuse(request, CBINDER_EX_ILLEGAL_ARGUMENT, "that is not the service");
	if (!comes_from_server(request, service))
		return refuse(request, CBINDER_EX_UNSUPPORTED, "only its server may watch it");
	if (!keep_callback(registry, &registry->watchers, request, &error))
		return error;
	return clients_watch(registry, service) ?: cbinder_write_ok(request->call->reply);
}

static int unregister(struct registry *registry, const struct request *request)
{
	struct entry *service = registry_find(registry, request->name);

	if (!names_service(registry, request, service))
		return refuse(request, CBINDER_EX_ILLEGAL_STATE, "that is not the service");
	if (!comes_from_server(request, service))
		return refuse(request, CBINDER_EX_UNSUPPORTED, "only its server may remove it");
	if (!clients_are_gone(registry, service))
		return refuse(request, CBINDER_EX_ILLEGAL_STATE, "the service may have clients");
	registry_remove(registry, registry_service_link(registry, request->name));
	return cbinder_write_ok(request->call->reply);
}

const struct method methods[MANAGER_METHODS] = {
	[MANAGER_GET]		= { look_up,		"n" },
	[MANAGER_CHECK]		= { look_up,		"n" },
	[MANAGER_GET_UNION]	= { look_up_union,	"n" },
	[MANAGER_CHECK_UNION]	= { look_up_union,	"n" },
	[MANAGER_ADD]		= { add,		"noap" },
	[MANAGER_LIST]		= { list,		"p" },
	[MANAGER_SUBSCRIBE]	= { subscribe,		"nc" },
	[MANAGER_UNSUBSCRIBE]	= { unsubscribe,	"nc" },
	[MANAGER_IS_DECLARED]	= { declare_nothing,	"n" },
	[MANAGER_INSTANCES]	= { declare_nothing,	"n" },
	[MANAGER_APEX]		= { name_no_apex,	"n" },
	[MANAGER_APEX_NAMES]	= { declare_nothing,	"n" },
	[MANAGER_CONNECTION]	= { declare_nothing,	"n" },
	[MANAGER_WATCH_CLIENTS]	= { watch_clients,	"noc" },
	[MANAGER_UNREGISTER]	= { unregister,		"no" },
	[MANAGER_DEBUG_INFO]	= { list_with_pids,	"" },
};

const struct method old_methods[MANAGER_LIST + 1] = {
	[MANAGER_GET]		= { look_up_old,	"n" },
	[MANAGER_CHECK]		= { look_up_old,	"n" },
	[MANAGER_ADD]		= { add,		"noa" },
	[MANAGER_LIST]		= { list_old,		"x" },
};
