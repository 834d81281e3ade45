// SPDX-License-Identifier: MIT
/* Our own objects, and what they have in common with proxies. */
#include <unistd.h>

#include "internal.h"

/* As a minimum priority, the weakest nice value asks for nothing. */
#define NO_MINIMUM_PRIORITY	19

struct cbinder_object *cbinder_object_new(struct cbinder *binder,
					  const struct cbinder_class *kind, void *data)
{
	struct cbinder_object *object;

	if (!kind || kind->flags & ~CBINDER_NO_FDS) {
		errno = EINVAL;
		return NULL;
	}
	object = calloc(1, sizeof(*object));
	if (!object)
		return NULL;
	object->binder = cb_hold(binder);
	object->refs = 1;
	object->kind = kind;
	object->data = data;
	object->stability = CB_STABILITY_SYSTEM;
	return object;
}

struct cbinder_object *cbinder_get(struct cbinder_object *object)
{
	if (!object)
		return NULL;
	pthread_mutex_lock(&object->binder->lock);
	object->refs++;
	pthread_mutex_unlock(&object->binder->lock);
	return object;
}

static void free_object(struct cbinder_object *object)
{
	if (object->kind && object->kind->release)
		object->kind->release(object->data);
	cb_drop(object->binder);
	free(object);
}

void cbinder_put(struct cbinder_object *object)
{
	struct cbinder *binder;
	bool last, deferred;

	if (!object)
		return;
	binder = object->binder;
	pthread_mutex_lock(&binder->lock);
	last = !--object->refs;
	/* A program with an event loop expects no callback on any other thread. */
	deferred = last && object->kind && cb_in_background && binder->has_event_loop;
	if (deferred) {
		object->next_unreleased = binder->unreleased;
		binder->unreleased = object;
	} else if (last && !object->kind) {
		cb_proxy_detach(object);
	}
	pthread_mutex_unlock(&binder->lock);
	if (last && !deferred)
		free_object(object);
}

void cb_objects_release_deferred(struct cbinder *binder)
{
	struct cbinder_object *object, *next;

	pthread_mutex_lock(&binder->lock);
	object = binder->unreleased;
	binder->unreleased = NULL;
	pthread_mutex_unlock(&binder->lock);
	for (; object; object = next) {
		next = object->next_unreleased;
		free_object(object);
	}
}

void *cbinder_object_data(const struct cbinder_object *object, const struct cbinder_class *kind)
{
	return object && object->kind == kind ? object->data : NULL;
}

void cb_object_flatten(const struct cbinder_object *object, struct flat_binder_object *flat)
{
	memset(flat, 0, sizeof(*flat));
	if (!object->kind) {
		flat->hdr.type = BINDER_TYPE_HANDLE;
		flat->handle = object->handle;
		return;
	}
	flat->hdr.type = BINDER_TYPE_BINDER;
	flat->binder = (uintptr_t)object;
	flat->flags = NO_MINIMUM_PRIORITY;
	if (!(object->kind->flags & CBINDER_NO_FDS))
		flat->flags |= FLAT_BINDER_FLAG_ACCEPTS_FDS;
}

/*
 * The driver has taken a weak or a strong reference. Either keeps the object, so
 * that its address names nothing else for as long as the driver knows it.
 */
void cb_object_lend(struct cbinder_object *object)
{
	struct cbinder *binder = object->binder;

	pthread_mutex_lock(&binder->lock);
	if (!object->driver_refs++) {
		object->refs++;
		object->next_lent = binder->lent;
		object->lent_link = &binder->lent;
		if (binder->lent)
			binder->lent->lent_link = &object->next_lent;
		binder->lent = object;
	}
	pthread_mutex_unlock(&binder->lock);
}

void cb_object_unlend(struct cbinder_object *object)
{
	bool last;

	pthread_mutex_lock(&object->binder->lock);
	last = !--object->driver_refs;
	if (last) {
		*object->lent_link = object->next_lent;
		if (object->next_lent)
			object->next_lent->lent_link = object->lent_link;
	}
	pthread_mutex_unlock(&object->binder->lock);
	if (last)
		cbinder_put(object);
}

/* The device is closed, so nothing else changes the list. */
void cb_objects_unlend_all(struct cbinder *binder)
{
	binder->manager = NULL;
	while (binder->lent)
		cb_object_unlend(binder->lent);
}

int cbinder_become_manager(struct cbinder_object *object)
{
	struct flat_binder_object flat;
	int error;

	if (!object || !object->kind)
		return -EINVAL;
	cb_object_flatten(object, &flat);
	error = cb_thread_enter(object->binder) ?:
		cb_driver_ioctl(object->binder, BINDER_SET_CONTEXT_MGR_EXT, &flat);
	if (error)
		return error;

	/* The driver holds a manager for good, and never says so. */
	cb_object_lend(object);
	pthread_mutex_lock(&object->binder->lock);
	object->binder->manager = object;
	pthread_mutex_unlock(&object->binder->lock);
	return 0;
}

/* Runs a call on one of our objects. Returns 0 if @call->reply is to be sent. */
int cb_object_invoke(struct cbinder_call *call)
{
	const struct cbinder_class *kind = call->object->kind;
	int error;

	if (call->code == CB_PING)
		return 0;
	if (call->code == CB_INTERFACE)
		return cbinder_write_string(call->reply, kind->interface ?: "");
	if (call->code == CB_PID)
		return cbinder_write_i32(call->reply, getpid());
	if (call->code == CB_DUMP)
		return cb_dump_invoke(call);
	if (call->code < CBINDER_FIRST_CODE || call->code > CBINDER_LAST_CODE || !kind->transact)
		return -EBADMSG;
	if (kind->interface && cbinder_read_token(call->request, kind->interface))
		return -EPROTOTYPE;
	call->reply->old = call->request->old;

	error = kind->transact(call->object->data, call);
	if (error < 0)
		return error;
	return cbinder_parcel_error(call->request) ?: cbinder_parcel_error(call->reply);
}

static int call_directly(struct cbinder_object *object, uint32_t code, unsigned int flags,
			 const struct cbinder_parcel *request, struct cbinder_parcel **reply)
{
	struct cbinder_parcel view = *request;
	struct cbinder_call call = {
		.object = object,
		.request = &view,
		.reply = cbinder_parcel_new(),
		.code = code,
		.flags = flags,
		.pid = flags & CBINDER_ONEWAY ? 0 : getpid(),
		.uid = geteuid(),
	};
	struct cbinder_failure failure;
	int error;

	if (!call.reply)
		return cb_fail(CBINDER_FROM_LIBRARY, -ENOMEM, NULL);
	view.read_only = true;
	cbinder_parcel_rewind(&view);
	error = cb_object_invoke(&call);
	if (error || flags & CBINDER_ONEWAY)
		cbinder_parcel_free(call.reply);
	else
		*reply = call.reply;
	if (flags & CBINDER_ONEWAY)
		return cb_succeed();
	failure = cb_status_from_wire(cb_status_to_wire(error));
	failure.error = error;
	return cb_conclude(failure);
}

static int check_call(const struct cbinder_object *object, unsigned int flags,
		      const struct cbinder_parcel *request)
{
	if (!object)
		return cb_fail(CBINDER_FROM_LIBRARY, -EINVAL, "The object is NULL");
	if (flags & ~(CBINDER_ONEWAY | CBINDER_CLEAR))
		return cb_fail(CBINDER_FROM_LIBRARY, -EINVAL, "The call has an unknown flag");
	if (!request)
		return cb_fail(CBINDER_FROM_LIBRARY, -ENOMEM,
			       "The request is NULL; a call needs a parcel, even an empty one");
	if (cbinder_parcel_error(request))
		return cb_fail(CBINDER_FROM_LIBRARY, cbinder_parcel_error(request), NULL);
	if (request->objects && request->binder && request->binder != object->binder)
		return cb_fail(CBINDER_FROM_LIBRARY, -EXDEV, NULL);
	return 0;
}

static int call_proxy(struct cbinder_object *proxy, uint32_t code, unsigned int flags,
		      const struct cbinder_parcel *request, struct cbinder_parcel **reply)
{
	int error = cb_transact(proxy->binder, proxy->handle, code, flags, request, reply);

	if (error == -EPIPE && cbinder_last_failure().origin == CBINDER_FROM_DRIVER)
		proxy->unreachable = true;
	return error;
}

int cbinder_call(struct cbinder_object *object, uint32_t code, unsigned int flags,
		 const struct cbinder_parcel *request, struct cbinder_parcel **reply)
{
	struct cbinder_parcel *answer = NULL;
	int error = check_call(object, flags, request);

	if (!error && object->kind)
		error = call_directly(object, code, flags, request, &answer);
	else if (!error)
		error = call_proxy(object, code, flags, request, &answer);

	if (reply)
		*reply = answer;
	else
		cbinder_parcel_free(answer);
	return error;
}

static const struct cbinder_parcel nothing;

int cbinder_ping(struct cbinder_object *object)
{
	return cbinder_call(object, CB_PING, 0, &nothing, NULL);
}

int cbinder_interface(struct cbinder_object *object, char **interface)
{
	struct cbinder_parcel *reply;
	int error;

	*interface = NULL;
	error = cbinder_call(object, CB_INTERFACE, 0, &nothing, &reply);
	if (error)
		return error;
	error = cbinder_read_string(reply, interface);
	cbinder_parcel_free(reply);
	if (!*interface)
		return cb_fail(CBINDER_FROM_LIBRARY, error ?: -EPROTO,
			       "The object names no interface");
	return 0;
}

int cbinder_pid(struct cbinder_object *object, pid_t *pid)
{
	struct cbinder_parcel *reply;
	int32_t number;
	int error;

	*pid = 0;
	error = cbinder_call(object, CB_PID, 0, &nothing, &reply);
	if (error)
		return error;
	error = cbinder_read_i32(reply, &number);
	cbinder_parcel_free(reply);
	if (number <= 0)
		return cb_fail(CBINDER_FROM_LIBRARY, error ?: -EPROTO, "The object names no pid");
	*pid = number;
	return 0;
}
