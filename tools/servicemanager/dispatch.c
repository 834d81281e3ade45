// SPDX-License-Identifier: MIT
/*
 * Finds the method that a call means. A client for another Android sends the code
 * of another method, which only the arguments give away. Such a call is refused
 * with a status, because libgbinder takes an exception for success.
 */
#include <err.h>
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "clients.h"
#include "dispatch.h"
#include "methods.h"
#include "parcel/parcel.h"

enum fit {
	FITS,
	HAS_NULL,
	BROKEN,		/* the parcel has the error */
	TOO_LONG,
};

static void clear_request(struct request *request)
{
	free(request->name);
	free(request->permission);
	cbinder_put(request->object);
	cbinder_put(request->callback);
	*request = (struct request) { .call = request->call };
}

/* The parcelable CallerContext: a security label, a pid and a uid. */
static bool read_subject(struct cbinder_parcel *parcel, int32_t *uid)
{
	bool present;
	size_t mark;
	char *label;
	int32_t pid;

	if (cbinder_read_parcelable_begin(parcel, &mark, &present) || !present)
		return false;
	cbinder_read_string(parcel, &label);
	free(label);
	cbinder_read_i32(parcel, &pid);
	cbinder_read_i32(parcel, uid);
	return !cbinder_read_parcelable_end(parcel, mark);
}

/* Returns false for a null, and for what cannot be read. */
static bool read_argument(struct cbinder_parcel *parcel, char letter, struct request *request)
{
	switch (letter) {
	case 'n':
		return !cbinder_read_string(parcel, &request->name) && request->name;
	case 'o':
		return !cbinder_read_object(parcel, &request->object) && request->object;
	case 'c':
		return !cbinder_read_object(parcel, &request->callback) && request->callback;
	case 'a':
		return !cbinder_read_i32(parcel, &request->allow_isolated);
	case 'p':
		return !cbinder_read_i32(parcel, &request->priority);
	case 's':
		return read_subject(parcel, &request->subject);
	case 'm':
		return !cbinder_read_string(parcel, &request->permission) && request->permission;
	default:
		return !cbinder_read_i32(parcel, &request->index);
	}
}

static enum fit read_arguments(const struct method *method, struct request *request)
{
	struct cbinder_parcel *parcel = request->call->request;

	for (const char *letter = method->arguments; *letter; letter++) {
		if (!read_argument(parcel, *letter, request))
			return cbinder_parcel_error(parcel) ? BROKEN : HAS_NULL;
	}
	return cbinder_parcel_unread(parcel) ? TOO_LONG : FITS;
}

static void start_over(struct request *request)
{
	clear_request(request);
	cbinder_parcel_rewind(request->call->request);
	cbinder_read_token(request->call->request, MANAGER_INTERFACE);
}

static const struct method *method_in(int android, uint32_t code)
{
	enum manager_method method = cb_manager_method(android, code);

	return method == MANAGER_NO_METHOD ? NULL : &methods[method];
}

/* Lists the versions of Android whose clients send such a call, as "15 or 16". */
static void find_senders(struct request *request, char *versions, size_t size)
{
	size_t length = 0;

	*versions = '\0';
	for (int android = ANDROID_OLDEST; android <= ANDROID_NEWEST; android++) {
		const struct method *method = method_in(android, request->call->code);

		start_over(request);
		if (method && read_arguments(method, request) == FITS)
			length += snprintf(versions + length, size - length, "%s%d",
					   length ? " or " : "", android);
	}
	start_over(request);
}

/* Clients try again and again, so each method's number is logged once. */
static bool is_for_another_android(struct registry *registry, struct request *request)
{
	char versions[(ANDROID_NEWEST - ANDROID_OLDEST + 1) * sizeof(" or 16")];
	const struct cbinder_call *call = request->call;

	find_senders(request, versions, sizeof(versions));
	if (!*versions)
		return false;
	if (!(registry->logged_misfits & 1U << call->code))
		warnx("refused pid %d, whose method %u is not Android %d's; it needs --android %s",
		      call->pid, call->code, registry->release.android, versions);
	registry->logged_misfits |= 1U << call->code;
	return true;
}

/* Extra bytes are ignored, but not an extra object: the call may be another version's add. */
static int run_method(struct registry *registry, const struct method *method,
		      const struct request *request, enum fit fit)
{
	struct cbinder_parcel *parcel = request->call->request;

	if (fit == BROKEN)
		return cbinder_parcel_error(parcel);
	if (fit == HAS_NULL)
		return refuse(request, CBINDER_EX_NULL_POINTER, "an argument is null");
	if (fit == TOO_LONG && parcel->objects && !parcel->old)
		return -EPROTO;
	if ((request->object || request->callback) && !cb_is_service_name(request->name))
		return refuse(request, CBINDER_EX_ILLEGAL_ARGUMENT,
			      "a name is 1 to 127 of the characters A-Z a-z 0-9 _ - . /");
	return method->run(registry, request);
}

static int dispatch_old(struct registry *registry, struct request *request)
{
	const struct method *method;

	if (request->call->code > MANAGER_LIST)
		return -EBADMSG;
	method = &old_methods[request->call->code];
	return run_method(registry, method, request, read_arguments(method, request));
}

static int dispatch(struct registry *registry, struct request *request)
{
	const struct method *method = method_in(registry->release.android, request->call->code);

	if (method && read_arguments(method, request) == FITS)
		return run_method(registry, method, request, FITS);
	if (is_for_another_android(registry, request))
		return -EBADMSG;
	if (!method)
		return refuse(request, CBINDER_EX_UNSUPPORTED, "this manager lacks that method");
	return run_method(registry, method, request, read_arguments(method, request));
}

static int transact(void *data, const struct cbinder_call *call)
{
	struct request request = { .call = call };
	struct registry *registry = data;
	int error;

	pthread_mutex_lock(&registry->lock);
	if (call->request->old)
		error = dispatch_old(registry, &request);
	else
		error = dispatch(registry, &request);
	pthread_mutex_unlock(&registry->lock);
	clear_request(&request);
	return error;
}

static void release(void *data)
{
	struct registry *registry = data;

	clients_stop(registry);
	registry_clear(registry);
	pthread_mutex_destroy(&registry->lock);
	free(registry);
}

static const struct cbinder_class manager_class = {
	.interface = MANAGER_INTERFACE,
	.transact = transact,
	.release = release,
	.flags = CBINDER_NO_FDS,
};

struct cbinder_object *manager_new(struct cbinder *binder, struct release android)
{
	struct registry *registry = calloc(1, sizeof(*registry));
	struct record own = { .role = SERVICE, .uid = geteuid(), .pid = getpid() };
	struct cbinder_object *self;

	if (!registry)
		return NULL;
	self = cbinder_object_new(binder, &manager_class, registry);
	if (!self) {
		free(registry);
		return NULL;
	}
	registry->self = self;
	registry->release = android;
	pthread_mutex_init(&registry->lock, NULL);
	own.object = self;
	if (!registry_add(registry, MANAGER_OWN_NAME, &own)) {
		cbinder_put(self);
		return NULL;
	}
	return self;
}
