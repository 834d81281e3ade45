// SPDX-License-Identifier: MIT
/* The lifetime of our own objects, and of proxies. */
#include <errno.h>
#include <stdlib.h>

#include "core/background.h"
#include "core/inbox.h"
#include "core/thread.h"
#include "object/class.h"
#include "object/object.h"
#include "parcel/dialect.h"

struct cbinder_object *cbinder_object_new(struct cbinder *binder,
					  const struct cbinder_class *kind, void *data)
{
	struct cbinder_object *object;

	if (!kind || !cb_class_is_valid(kind)) {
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
	object->stability = kind->flags & CBINDER_VINTF ? CB_STABILITY_VINTF : CB_STABILITY_SYSTEM;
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
	if (object->kind && object->kind->release) {
		cb_callback_begin();
		object->kind->release(object->data);
		cb_callback_end();
	}
	cb_drop(object->binder);
	free(object);
}

static void free_in_event_loop(struct cb_task *task)
{
	free_object(container_of(task, struct cbinder_object, release));
}

void cbinder_put(struct cbinder_object *object)
{
	struct cbinder *binder;
	bool last;

	if (!object)
		return;
	binder = object->binder;
	pthread_mutex_lock(&binder->lock);
	last = !--object->refs;
	if (last && !object->kind)
		object->detach(object);
	pthread_mutex_unlock(&binder->lock);
	if (!last)
		return;

	if (object->kind && cb_in_background && binder->has_event_loop) {
		object->release.run = free_in_event_loop;
		cb_inbox_post(binder, &object->release);
	} else {
		free_object(object);
	}
}

void *cbinder_object_data(const struct cbinder_object *object, const struct cbinder_class *kind)
{
	return object && object->kind == kind ? object->data : NULL;
}

/*
 * A weak reference of the driver's keeps the object as a strong one does, so that
 * its address names nothing else for as long as the driver knows it.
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

void cb_object_keep(struct cbinder_object *object)
{
	if (object && object->kind)
		cb_object_lend(object);
}

/* The device is closed, so nothing else changes the list. */
void cb_objects_unlend_all(struct cbinder *binder)
{
	binder->manager = NULL;
	while (binder->lent)
		cb_object_unlend(binder->lent);
}
