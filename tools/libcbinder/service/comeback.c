// SPDX-License-Identifier: MIT
/*
 * Adds our services, and adds them again when the service manager has restarted. The
 * old one's death starts a duty, which waits for the new one and ends when all are back.
 *
 * A service whose name was given to another must stay away, and must be released.
 * So we subscribe to each name, and the manager says who has it.
 */
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/inbox.h"
#include "object/object.h"
#include "service/cache.h"
#include "service/comeback.h"
#include "service/duty.h"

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

/* A manager tells a new subscriber who has the name, so this makes up for a lost notice. */
static void subscribe_again(struct cbinder *binder)
{
	pthread_mutex_lock(&binder->lock);
	for (struct cb_added *added = binder->comeback.added; added; added = added->next)
		added->subscribed = false;
	pthread_mutex_unlock(&binder->lock);
	cb_retry_later(binder);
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
	if (cbinder_parcel_error(call->request) == -ENOMEM)
		subscribe_again(binder);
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

/* The request is oneway, so that a busy manager cannot keep a server from starting. */
static int subscribe(struct cbinder *binder, const char *name)
{
	struct cb_asker asker = { binder, CB_NO_LIMIT };
	struct cbinder_object *callback;

	pthread_mutex_lock(&binder->lock);
	callback = binder->comeback.callback;
	pthread_mutex_unlock(&binder->lock);
	if (!callback)
		return -ENOMEM;
	return cb_manager_subscribe(&asker, MANAGER_SUBSCRIBE, CBINDER_ONEWAY, name, callback);
}

/* Only once the process listens, or the manager's answers would pile up. */
static void subscribe_to_all(struct cbinder *binder)
{
	struct cb_added *added;

	while (binder->listening && (added = next_unsubscribed(binder))) {
		int error = subscribe(binder, added->name);

		if (error != -ENOMEM && error != -ENOSPC)
			continue;
		pthread_mutex_lock(&binder->lock);
		added->subscribed = false;
		pthread_mutex_unlock(&binder->lock);
		cb_retry_later(binder);
		return;
	}
}

/* The caller holds the lock. */
static bool is_lost(const struct cb_added *added)
{
	return added->object && added->manager->dead;
}

static void manager_died(void *data, struct cbinder_object *manager)
{
	cb_duty_start(&manager->binder->comeback.duty);
}

/*
 * Notes that @object has the name of @fresh now, and lists or frees @fresh. Nothing comes
 * back to a @manager that is NULL or our own.
 */
static void note_added(struct cbinder *binder, struct cb_added *fresh,
		       struct cbinder_object *object, struct cbinder_object *manager)
{
	struct cbinder_object *old_object = NULL, *old_manager = NULL;
	bool watchable = manager && !manager->kind, lost;
	struct cb_added *added;

	object = watchable ? only_own(object) : NULL;
	pthread_mutex_lock(&binder->lock);
	added = find_added(binder, fresh->name);
	if (!added && object) {
		added = fresh;
		added->next = binder->comeback.added;
		binder->comeback.added = added;
	}
	if (added)
		old_object = exchange_reference(&added->object, object);
	if (added && watchable && added->manager != manager) {
		old_manager = exchange_reference(&added->manager, manager);
		added->subscribed = false;
	}
	lost = added && is_lost(added);
	pthread_mutex_unlock(&binder->lock);

	if (added != fresh)
		free(fresh);
	if (lost)
		manager_died(NULL, manager);
	subscribe_to_all(binder);
	cbinder_put(old_manager);
	cbinder_put(old_object);
}

static int send_add(const struct cb_asker *asker, const char *name, struct cbinder_object *object)
{
	struct cbinder_parcel *request = cbinder_request_new(MANAGER_INTERFACE), *reply;
	int error;

	cbinder_write_string(request, name);
	cbinder_write_object(request, object);
	cbinder_write_bool(request, false);
	cbinder_write_i32(request, MANAGER_PRIORITY_DEFAULT);
	error = cb_manager_call(asker, MANAGER_ADD, 0, request, &reply);
	cbinder_parcel_free(request);
	cbinder_parcel_free(reply);
	return error;
}

/*
 * The manager is identified anew each time. One of another version may have taken
 * its place, and could take our request for another method and call it a success.
 * What the comeback needs is allocated first, so that no add succeeds without it.
 */
static int add(const struct cb_asker *asker, const char *name, struct cbinder_object *object)
{
	struct cb_added *fresh = calloc(1, sizeof(*fresh) + strlen(name) + 1);
	struct cbinder_failure outcome;
	struct cbinder_object *manager;
	int error;

	if (!fresh)
		return cb_fail(CBINDER_FROM_LIBRARY, -ENOMEM, NULL);
	memcpy(fresh->name, name, strlen(name));
	error = cb_manager_identify(asker, &manager) ?: cb_manager_watch(manager, manager_died) ?:
		send_add(asker, name, object);
	outcome = cbinder_last_failure();

	cb_cache_forget(asker->binder, name);
	if (error)
		free(fresh);
	else
		note_added(asker->binder, fresh, object, manager);
	cbinder_put(manager);
	return cb_conclude(outcome);
}

/* Only glibc can wait for a rwlock by the monotonic clock. */
static int read_lock_until(pthread_rwlock_t *lock, int64_t deadline)
{
	int error;

	if (deadline == CB_NEVER)
		return -pthread_rwlock_rdlock(lock);
	while ((error = pthread_rwlock_tryrdlock(lock)) == EBUSY) {
		if (cb_now() >= deadline)
			return -ETIMEDOUT;
		cb_sleep(CB_MS);
	}
	return -error;
}

int cb_comeback_add(const struct cb_asker *asker, const char *name, struct cbinder_object *object)
{
	pthread_rwlock_t *adding = &asker->binder->comeback.adding;
	int error = read_lock_until(adding, asker->limit.deadline);

	if (error)
		return cb_fail(CBINDER_FROM_DRIVER, error, NULL);
	error = add(asker, name, object);
	pthread_rwlock_unlock(adding);
	return error;
}

/* Gives a reference in @object. */
static struct cb_added *next_lost(struct cbinder *binder, struct cbinder_object **object)
{
	struct cb_added *added;

	pthread_mutex_lock(&binder->lock);
	added = binder->comeback.added;
	while (added && !is_lost(added))
		added = added->next;
	if (added) {
		*object = added->object;
		added->object->refs++;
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

static bool is_still_lost(struct cbinder *binder, const struct cb_added *added,
			  const struct cbinder_object *object)
{
	bool lost;

	pthread_mutex_lock(&binder->lock);
	lost = is_lost(added) && added->object == object;
	pthread_mutex_unlock(&binder->lock);
	return lost;
}

/* Whoever has added the name to the new manager meanwhile keeps it. */
static int add_if_vacant(struct cbinder *binder, const char *name, struct cbinder_object *object)
{
	struct cb_asker asker = { binder, CB_UNTIL_STOP };
	struct cbinder_object *holder;
	int error = cb_manager_look_up(&asker, MANAGER_CHECK, name, &holder);

	if (error == -ENOENT || holder == object)
		error = add(&asker, name, object);
	else if (!error)
		error = cb_fail(CBINDER_FROM_LIBRARY, -EEXIST, NULL);
	cbinder_put(holder);
	return error;
}

/* Returns false if it is too early: the program is adding, or the manager gave no verdict. */
static bool try_to_bring_back(struct cbinder *binder, struct cb_added *added,
			      struct cbinder_object *object)
{
	bool settled = true;

	if (pthread_rwlock_trywrlock(&binder->comeback.adding))
		return false;
	if (is_still_lost(binder, added, object) && add_if_vacant(binder, added->name, object)) {
		settled = !cb_manager_may_pass();
		if (settled)
			give_up(binder, added);
	}
	pthread_rwlock_unlock(&binder->comeback.adding);
	return settled;
}

static bool bring_all_back(struct cbinder *binder)
{
	struct cbinder_object *object;
	struct cb_added *added;
	bool settled = true;

	while (settled && (added = next_lost(binder, &object))) {
		settled = try_to_bring_back(binder, added, object);
		cbinder_put(object);
	}
	return settled;
}

void cb_comeback_init(struct cbinder *binder)
{
	cb_duty_init(&binder->comeback.duty, binder, bring_all_back);
}

void cb_comeback_catch_up(struct cbinder *binder)
{
	subscribe_to_all(binder);
	cb_duty_retry(&binder->comeback.duty);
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
