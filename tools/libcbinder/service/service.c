// SPDX-License-Identifier: MIT
/* Adding and finding services by name, and becoming the service manager. */
#include "core/driver.h"
#include "core/error.h"
#include "exchange/visit.h"
#include "object/flatten.h"
#include "object/object.h"
#include "parcel/compound.h"
#include "service/cache.h"
#include "service/comeback.h"

/* Android logs each request to start a service, and its own clients send one a second. */
#define START_INTERVAL		(1000 * CB_MS)

/* A lookup with a tiny timeout should still find a service that is there. */
#define LEAST_ANSWER_TIME	(250 * CB_MS)

static struct cb_asker with_default_limit(struct cbinder *binder)
{
	return (struct cb_asker) { binder, cb_limit_from(binder, CBINDER_DEFAULT_TIMEOUT) };
}

static int look_up(const struct cb_asker *asker, enum manager_method method, const char *name,
		   struct cbinder_object **object)
{
	int error;

	*object = NULL;
	if (!name)
		return cb_fail(CBINDER_FROM_LIBRARY, -EINVAL, "The name is NULL");
	*object = cb_cache_find(asker->binder, name);
	if (*object)
		return cb_succeed();
	error = cb_manager_look_up(asker, method, name, object);
	if (!error)
		cb_cache_add(asker->binder, name, *object);
	return error;
}

int cbinder_service_add(struct cbinder *binder, const char *name, struct cbinder_object *object)
{
	struct cb_asker asker = with_default_limit(binder);

	if (!name || !object)
		return cb_fail(CBINDER_FROM_LIBRARY, -EINVAL, "The name or the object is NULL");
	if (object->binder != binder)
		return cb_fail(CBINDER_FROM_LIBRARY, -EXDEV, NULL);
	return cb_comeback_add(&asker, name, object);
}

int cbinder_service_check(struct cbinder *binder, const char *name,
			  struct cbinder_object **object)
{
	struct cb_asker asker = with_default_limit(binder);

	return look_up(&asker, MANAGER_CHECK, name, object);
}

static int64_t least(int64_t a, int64_t b)
{
	return a < b ? a : b;
}

/*
 * Has Android's manager start a lazy service. A program's own manager may answer nothing
 * but MANAGER_CHECK, so unless the service is found, the thread's last failure stands.
 */
static int start_service(const struct cb_asker *asker, const char *name,
			 struct cbinder_object **object)
{
	struct cbinder_failure missing = cbinder_last_failure();

	return look_up(asker, MANAGER_GET, name, object) ? cb_conclude(missing) : 0;
}

/* Asking again, unlike a notification, needs no listener and outlasts the manager. */
int cbinder_service_get(struct cbinder *binder, const char *name, int timeout_ms,
			struct cbinder_object **object)
{
	int64_t deadline = timeout_ms < 0 ? CB_NEVER : cb_now() + timeout_ms * CB_MS;
	struct cb_asker asker = { binder, { deadline, -1 } };
	struct cbinder_failure earlier = { 0 };
	int64_t next_start = 0;

	for (int64_t pause = CB_MS;; pause = least(2 * pause, CB_PAUSE)) {
		int64_t now = cb_now(), left;
		bool late = deadline - now < LEAST_ANSWER_TIME;
		int error;

		if (late)
			asker.limit.deadline = now + LEAST_ANSWER_TIME;
		error = look_up(&asker, MANAGER_CHECK, name, object);
		if (error == -ENOENT && now >= next_start) {
			next_start = now + START_INTERVAL;
			error = start_service(&asker, name, object);
		}
		/* A manager that was asked so late is not to blame. */
		if (error == -ETIMEDOUT && late && earlier.error)
			return cb_conclude(earlier);
		left = deadline - cb_now();
		if ((error != -ENOENT && error != -ECONNREFUSED) || left <= 0)
			return error;

		earlier = cbinder_last_failure();
		cb_sleep(least(pause, left));
	}
}

int cbinder_service_list(struct cbinder *binder, char ***names)
{
	struct cbinder_parcel *request = cbinder_request_new(MANAGER_INTERFACE), *reply;
	struct cb_asker asker = with_default_limit(binder);
	int error;

	*names = NULL;
	cbinder_write_i32(request, MANAGER_PRIORITY_ALL);
	error = cb_manager_query(&asker, MANAGER_LIST, request, &reply);
	if (!error && cb_read_names(reply, names))
		error = cb_fail(CBINDER_FROM_LIBRARY, cbinder_parcel_error(reply), NULL);
	cbinder_parcel_free(request);
	cbinder_parcel_free(reply);
	return error;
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
