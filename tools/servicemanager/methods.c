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

/* Adds a record for the caller. Without one the request is answered, with the status @error. */
static struct record *add_record(struct registry *registry, const struct request *request,
				 enum role role, int *error)
{
	const struct record model = {
		.role = role,
		.object = role == SERVICE ? request->object : request->callback,
		.uid = request->call->uid,
		.pid = request->call->pid,
	};
	struct record *record = registry_add(registry, request->name, &model);

	*error = record ? 0 : -errno;
	if (*error == -EPIPE)
		*error = refuse(request, CBINDER_EX_ILLEGAL_STATE, "the object is dead");
	return record;
}

static int write_service(struct cbinder_parcel *parcel, struct record *service)
{
	if (!service)
		return cbinder_write_object(parcel, NULL);
	clients_expect(service);
	return cbinder_write_object(parcel, service->object);
}

/* Oneway, so that no client can hold the manager up. */
static void notify(const struct record *subscriber, struct record *service)
{
	struct cbinder_parcel *parcel = cbinder_request_new(MANAGER_CALLBACK_INTERFACE);

	cbinder_write_string(parcel, service->name->text);
	write_service(parcel, service);
	cbinder_call(subscriber->object, MANAGER_CALLBACK_REGISTERED, CBINDER_ONEWAY, parcel, NULL);
	cbinder_parcel_free(parcel);
}

static int look_up_old(struct registry *registry, const struct request *request)
{
	struct record *service = registry_find(registry, request->name, SERVICE);

	return write_service(request->call->reply, service);
}

static int look_up(struct registry *registry, const struct request *request)
{
	cbinder_write_ok(request->call->reply);
	return look_up_old(registry, request);
}

/* The union Service, which holds a parcelable ServiceWithMetadata unless it is bare. */
static int look_up_union(struct registry *registry, const struct request *request)
{
	struct record *service = registry_find(registry, request->name, SERVICE);
	struct cbinder_parcel *reply = request->call->reply;
	size_t mark;

	cbinder_write_ok(reply);
	cbinder_write_bool(reply, true);	/* the union is not null */
	cbinder_write_i32(reply, MANAGER_SERVICE_TAG);
	if (registry->release.bare_union)
		return write_service(reply, service);
	cbinder_write_parcelable_begin(reply, &mark);
	write_service(reply, service);
	cbinder_write_bool(reply, service && service->lazy);
	return cbinder_write_parcelable_end(reply, mark);
}

/* Returns why @uid may not add a service of that name, or NULL. */
static const char *why_forbidden(struct registry *registry, const char *name, uid_t uid)
{
	const struct record *old = registry_find(registry, name, SERVICE);

	if (!strcmp(name, MANAGER_OWN_NAME))
		return "that is the manager's own name";
	if (old && uid != old->uid && uid != 0)
		return "another user's service has that name";
	return NULL;
}

static int add(struct registry *registry, const struct request *request)
{
	const struct cbinder_call *call = request->call;
	struct record *old = registry_find(registry, request->name, SERVICE), *service;
	const char *why = why_forbidden(registry, request->name, call->uid);
	int error;

	if (why)
		return refuse(request, CBINDER_EX_SECURITY, why);
	if ((!old || old->uid != call->uid) &&
	    registry_count(registry, call->uid, SERVICE) >= SERVICE_LIMIT)
		return refuse(request, CBINDER_EX_ILLEGAL_STATE, "this user has too many services");

	service = add_record(registry, request, SERVICE, &error);
	if (!service)
		return error;
	service->lazy = request->priority & MANAGER_LAZY;
	if (request->priority & MANAGER_PRIORITY_ALL)
		service->priority = request->priority;
	if (old)
		registry_remove(old);

	for (struct record *each = service->name->records[SUBSCRIBER]; each; each = each->next)
		notify(each, service);
	return cbinder_write_ok(call->reply);
}

/* Android asks its SELinux policy. Here anyone may find and list, and add() has the one rule. */
static int check_access(struct registry *registry, const struct request *request)
{
	bool allowed = !strcmp(request->permission, "find") || !strcmp(request->permission, "list");

	if (!strcmp(request->permission, "add"))
		allowed = !why_forbidden(registry, request->name, request->subject);
	cbinder_write_ok(request->call->reply);
	return cbinder_write_bool(request->call->reply, allowed);
}

/* A walk over the services of some priorities. */
struct listing {
	struct cbinder_parcel *reply;
	int32_t priorities;
	int32_t count;
	int32_t wanted;		/* the index of the one name that an old client asks for */
};

static void count_one(struct record *service, void *data)
{
	struct listing *listing = data;

	if (service->priority & listing->priorities)
		listing->count++;
}

static void write_name(struct record *service, void *data)
{
	struct listing *listing = data;

	if (service->priority & listing->priorities)
		cbinder_write_string(listing->reply, service->name->text);
}

static void write_name_if_wanted(struct record *service, void *data)
{
	struct listing *listing = data;

	if (service->priority & listing->priorities && listing->count++ == listing->wanted)
		cbinder_write_string(listing->reply, service->name->text);
}

static void write_name_and_pid(struct record *service, void *data)
{
	struct listing *listing = data;
	size_t mark;

	cbinder_write_parcelable_begin(listing->reply, &mark);
	cbinder_write_string(listing->reply, service->name->text);
	cbinder_write_i32(listing->reply, service->pid);
	cbinder_write_parcelable_end(listing->reply, mark);
}

static int write_array(struct registry *registry, const struct request *request, int32_t priorities,
		       void (*write_element)(struct record *service, void *data))
{
	struct listing listing = { request->call->reply, priorities };

	registry_each_service(registry, count_one, &listing);
	cbinder_write_ok(listing.reply);
	cbinder_write_i32(listing.reply, listing.count);
	registry_each_service(registry, write_element, &listing);
	return 0;
}

static int list(struct registry *registry, const struct request *request)
{
	return write_array(registry, request, request->priority, write_name);
}

/* One name for each call, until a status ends the list. Android 9 added the priorities. */
static int list_old(struct registry *registry, const struct request *request)
{
	struct listing listing = {
		.reply = request->call->reply,
		.priorities = MANAGER_PRIORITY_ALL,
		.wanted = request->index,
	};

	if (cbinder_parcel_unread(request->call->request))
		cbinder_read_i32(request->call->request, &listing.priorities);
	registry_each_service(registry, write_name_if_wanted, &listing);
	return listing.wanted >= 0 && listing.wanted < listing.count ? 0 : -ENOENT;
}

static int list_with_pids(struct registry *registry, const struct request *request)
{
	return write_array(registry, request, MANAGER_PRIORITY_ALL, write_name_and_pid);
}

static struct record *find_callback(struct registry *registry, const struct request *request,
				    enum role role)
{
	struct record *record = registry_find(registry, request->name, role);

	while (record && record->object != request->callback)
		record = record->next;
	return record;
}

/* The same as add_record(), for a callback that may be there already. */
static struct record *keep_callback(struct registry *registry, const struct request *request,
				    enum role role, int *error)
{
	struct record *record = find_callback(registry, request, role);

	if (record)
		return record;
	if (request->callback == registry->self) {
		*error = refuse(request, CBINDER_EX_ILLEGAL_ARGUMENT, "the manager is no callback");
		return NULL;
	}
	if (registry_count(registry, request->call->uid, role) >= CALLBACK_LIMIT) {
		*error = refuse(request, CBINDER_EX_ILLEGAL_STATE,
				"this user has too many callbacks");
		return NULL;
	}
	return add_record(registry, request, role, error);
}

static int subscribe(struct registry *registry, const struct request *request)
{
	struct record *service = registry_find(registry, request->name, SERVICE), *subscriber;
	int error;

	subscriber = keep_callback(registry, request, SUBSCRIBER, &error);
	if (!subscriber)
		return error;
	if (service)
		notify(subscriber, service);
	return cbinder_write_ok(request->call->reply);
}

static int unsubscribe(struct registry *registry, const struct request *request)
{
	struct record *subscriber = find_callback(registry, request, SUBSCRIBER);

	if (!subscriber)
		return refuse(request, CBINDER_EX_ILLEGAL_STATE, "that callback is not registered");
	registry_remove(subscriber);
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
			  const struct record *service)
{
	return service && service->object == request->object && service->object != registry->self;
}

static bool comes_from_server(const struct request *request, const struct record *service)
{
	return service->pid == request->call->pid && service->uid == request->call->uid;
}

static int watch_clients(struct registry *registry, const struct request *request)
{
	struct record *service = registry_find(registry, request->name, SERVICE);
	int error;

	if (!names_service(registry, request, service))
		return refuse(request, CBINDER_EX_ILLEGAL_ARGUMENT, "that is not the service");
	if (!comes_from_server(request, service))
		return refuse(request, CBINDER_EX_UNSUPPORTED, "only its server may watch it");
	error = clients_start(registry);
	if (error || !keep_callback(registry, request, WATCHER, &error))
		return error;
	clients_watch(service);
	return cbinder_write_ok(request->call->reply);
}

static int unregister(struct registry *registry, const struct request *request)
{
	struct record *service = registry_find(registry, request->name, SERVICE);

	if (!names_service(registry, request, service))
		return refuse(request, CBINDER_EX_ILLEGAL_STATE, "that is not the service");
	if (!comes_from_server(request, service))
		return refuse(request, CBINDER_EX_UNSUPPORTED, "only its server may remove it");
	if (!clients_are_gone(service))
		return refuse(request, CBINDER_EX_ILLEGAL_STATE, "the service may have clients");
	registry_remove(service);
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
	[MANAGER_CHECK_ACCESS]	= { check_access,	"snm" },
};

const struct method old_methods[MANAGER_LIST + 1] = {
	[MANAGER_GET]		= { look_up_old,	"n" },
	[MANAGER_CHECK]		= { look_up_old,	"n" },
	[MANAGER_ADD]		= { add,		"noa" },
	[MANAGER_LIST]		= { list_old,		"x" },
};
