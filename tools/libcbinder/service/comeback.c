// SPDX-License-Identifier: MIT
/*
 * Adds our services, and adds them again when the service manager has restarted. The
 * old one's death starts a thread, which waits for the new one and ends when all are back.
 *
 * A service whose name was given to another must stay away, and must be released.
 * So we subscribe to each name, and the manager says who has it.
 */
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "core/error.h"
#include "core/thread.h"
#include "object/object.h"
#include "service/cache.h"
#include "service/comeback.h"
#include "service/manager.h"

/* A name that we have added. It stays in the list until the connection is closed. */
struct cb_added {
	struct cb_added *next;
	struct cbinder_object *object;		/* NULL while the name is not ours */
	struct cbinder_object *manager;		/* the one that it was added to */
	bool subscribed;
	char name[];
};

/* The caller holds the lock. */
static struct cb_added *find_added(struct cbinder *binder, const char *name)
{
	struct cb_added *added = binder->comeback.added;

	while (added && strcmp(added->name, name))
		added = added->next;
	return added;
}

/* The caller holds the lock, and puts the result after it. */
static struct cbinder_object *exchange_reference(struct cbinder_object **slot,
						 struct cbinder_object *object)
{
	struct cbinder_object *old = *slot;

	if (object)
		object->refs++;
	*slot = object;
	return old;
}

static struct cbinder_object *only_own(struct cbinder_object *object)
{
	return object && object->kind ? object : NULL;
}

/* The manager's notices arrive in order, so the latest names the present holder. */
static int name_was_given(void *data, const struct cbinder_call *call)
{
	struct cbinder_object *object, *old = NULL;
	struct cbinder *binder = data;
	struct cb_added *added;
	char *name;

	if (call->code != MANAGER_CALLBACK_REGISTERED)
		return -EBADMSG;
	cbinder_read_string(call->request, &name);
	if (!cbinder_read_object(call->request, &object) && name) {
		pthread_mutex_lock(&binder->lock);
		added = find_added(binder, name);
		if (added)
			old = exchange_reference(&added->object, only_own(object));
		pthread_mutex_unlock(&binder->lock);
	}
	cbinder_put(old);
	cbinder_put(object);
	free(name);
	return 0;
}

static struct cb_added *next_unsubscribed(struct cbinder *binder)
{
	static const struct cbinder_class kind = {
		.interface = MANAGER_CALLBACK_INTERFACE,
		.transact = name_was_given,
		.flags = CBINDER_NO_FDS,
	};
	struct cb_added *added;

	pthread_mutex_lock(&binder->lock);
	added = binder->comeback.added;
	while (added && added->subscribed)
		added = added->next;
	if (added) {
		added->subscribed = true;
		if (!binder->comeback.callback)
			binder->comeback.callback = cbinder_object_new(binder, &kind, binder);
	}
	pthread_mutex_unlock(&binder->lock);
	return added;
}

/*
 * Only once the process listens, or the manager's answers would pile up. The
 * requests are oneway, so that a busy manager cannot keep a server from starting.
 */
void cb_comeback_subscribe(struct cbinder *binder)
{
	struct cb_added *added;

	while (binder->listening && (added = next_unsubscribed(binder))) {
		struct cbinder_parcel *request = cbinder_request_new(MANAGER_INTERFACE), *none;

		cbinder_write_string(request, added->name);
		cbinder_write_object(request, binder->comeback.callback);
		cb_manager_call(binder, MANAGER_SUBSCRIBE, CBINDER_ONEWAY, request, &none);
		cbinder_parcel_free(request);
	}
}

/* The caller holds the lock. */
static bool is_lost(const struct cb_added *added)
{
	return added->object && added->manager->dead;
}

/* Gives a reference in @object. If nothing is lost, marks the thread as ended under the lock. */
static struct cb_added *next_lost(struct cbinder *binder, struct cbinder_object **object)
{
	struct cb_added *added;

	pthread_mutex_lock(&binder->lock);
	added = binder->stopping ? NULL : binder->comeback.added;
	while (added && !is_lost(added))
		added = added->next;
	if (added) {
		*object = added->object;
		added->object->refs++;
	} else {
		binder->comeback.running = false;
	}
	pthread_mutex_unlock(&binder->lock);
	return added;
}

static void give_up(struct cbinder *binder, struct cb_added *added)
{
	struct cbinder_object *old = NULL;

	pthread_mutex_lock(&binder->lock);
	if (is_lost(added))
		old = exchange_reference(&added->object, NULL);
	pthread_mutex_unlock(&binder->lock);
	cbinder_put(old);
}

/* Whoever has added the name to the new manager meanwhile keeps it. */
static int add_if_vacant(struct cbinder *binder, const char *name, struct cbinder_object *object)
{
	struct cbinder_object *holder;
	int error = cb_manager_look_up(binder, name, &holder);

	if (error == -ENOENT || holder == object)
		error = cbinder_service_add(binder, name, object);
	else if (!error)
		error = cb_fail(CBINDER_FROM_LIBRARY, -EEXIST, NULL);
	cbinder_put(holder);
	return error;
}

static bool is_still_lost(struct cbinder *binder, const struct cb_added *added,
			  const struct cbinder_object *object)
{
	bool lost;

	pthread_mutex_lock(&binder->lock);
	lost = is_lost(added) && added->object == object;
	pthread_mutex_unlock(&binder->lock);
	return lost;
}

/* Returns false if it is too early: there is no manager yet, or the program is adding. */
static bool try_to_bring_back(struct cbinder *binder, struct cb_added *added,
			      struct cbinder_object *object)
{
	bool answered = true;

	if (pthread_rwlock_trywrlock(&binder->comeback.adding))
		return false;
	if (is_still_lost(binder, added, object) && add_if_vacant(binder, added->name, object)) {
		answered = cbinder_last_failure().origin != CBINDER_FROM_DRIVER;
		if (answered)
			give_up(binder, added);
	}
	pthread_rwlock_unlock(&binder->comeback.adding);
	return answered;
}

static void *bring_back(void *data)
{
	const struct timespec pause = { .tv_nsec = CB_MANAGER_PAUSE_MS * 1000000 };
	struct cbinder *binder = data;
	struct cbinder_object *object;
	struct cb_added *added;

	cb_in_background = true;
	while ((added = next_lost(binder, &object))) {
		if (!try_to_bring_back(binder, added, object))
			nanosleep(&pause, NULL);
		cbinder_put(object);
	}
	return NULL;
}

static void manager_died(void *data, struct cbinder_object *manager)
{
	struct cbinder *binder = manager->binder;
	bool started = false, had_thread;
	pthread_t thread, old_thread;

	pthread_mutex_lock(&binder->lock);
	had_thread = binder->comeback.joinable;
	old_thread = binder->comeback.thread;
	if (!binder->comeback.running && !binder->stopping)
		started = !cb_thread_start(&thread, bring_back, binder);
	if (started) {
		binder->comeback.thread = thread;
		binder->comeback.running = true;
		binder->comeback.joinable = true;
	}
	pthread_mutex_unlock(&binder->lock);
	if (started && had_thread)
		pthread_join(old_thread, NULL);
}

/* The caller holds the lock. */
static struct cb_added *new_added(struct cbinder *binder, const char *name)
{
	struct cb_added *added = calloc(1, sizeof(*added) + strlen(name) + 1);

	if (!added)
		return NULL;
	memcpy(added->name, name, strlen(name));
	added->next = binder->comeback.added;
	binder->comeback.added = added;
	return added;
}

/* @object is @name now. Nothing comes back to a @manager that is NULL or our own. */
static void note_added(struct cbinder *binder, const char *name, struct cbinder_object *object,
		       struct cbinder_object *manager)
{
	struct cbinder_object *old_object = NULL, *old_manager = NULL;
	bool watchable = manager && !manager->kind, moved = false;
	struct cb_added *added;

	object = watchable ? only_own(object) : NULL;
	pthread_mutex_lock(&binder->lock);
	added = find_added(binder, name);
	if (!added && object)
		added = new_added(binder, name);
	if (added) {
		old_object = exchange_reference(&added->object, object);
		moved = watchable && added->manager != manager;
	}
	if (moved) {
		old_manager = exchange_reference(&added->manager, manager);
		added->subscribed = false;
	}
	pthread_mutex_unlock(&binder->lock);

	if (moved && cbinder_watch(manager, manager_died, NULL) == -EPIPE)
		manager_died(NULL, manager);
	cb_comeback_subscribe(binder);
	cbinder_put(old_manager);
	cbinder_put(old_object);
}

/*
 * The manager is identified anew each time. One of another version may have taken
 * its place, and could take our request for another method and call it a success.
 */
int cbinder_service_add(struct cbinder *binder, const char *name, struct cbinder_object *object)
{
	struct cbinder_parcel *request, *reply = NULL;
	struct cbinder_failure outcome;
	struct cbinder_object *manager;
	int error;

	if (!name || !object)
		return cb_fail(CBINDER_FROM_LIBRARY, -EINVAL, "The name or the object is NULL");
	if (object->binder != binder)
		return cb_fail(CBINDER_FROM_LIBRARY, -EXDEV, NULL);
	request = cbinder_request_new(MANAGER_INTERFACE);
	cbinder_write_string(request, name);
	cbinder_write_object(request, object);
	cbinder_write_bool(request, false);
	cbinder_write_i32(request, MANAGER_PRIORITY_DEFAULT);
	if (!cb_in_background)
		pthread_rwlock_rdlock(&binder->comeback.adding);
	error = cb_manager_identify(binder, &manager) ?:
		cb_manager_call(binder, MANAGER_ADD, 0, request, &reply);
	outcome = cbinder_last_failure();
	cbinder_parcel_free(request);
	cbinder_parcel_free(reply);

	cb_cache_forget(binder, name);
	if (!error)
		note_added(binder, name, object, manager);
	if (!cb_in_background)
		pthread_rwlock_unlock(&binder->comeback.adding);
	cbinder_put(manager);
	return cb_conclude(outcome);
}

void cb_comeback_join(struct cbinder *binder)
{
	if (binder->comeback.joinable)
		cb_thread_join(binder, binder->comeback.thread);
}

void cb_comeback_clear(struct cbinder *binder)
{
	struct cb_added *added;

	while ((added = binder->comeback.added)) {
		binder->comeback.added = added->next;
		cbinder_put(added->object);
		cbinder_put(added->manager);
		free(added);
	}
	cbinder_put(binder->comeback.callback);
}
