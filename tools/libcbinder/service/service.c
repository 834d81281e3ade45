// SPDX-License-Identifier: MIT
/* Finding services by name, and becoming the service manager. */
#include <time.h>

#include "core/driver.h"
#include "core/error.h"
#include "exchange/visit.h"
#include "object/flatten.h"
#include "object/object.h"
#include "parcel/compound.h"
#include "service/cache.h"
#include "service/manager.h"

int cbinder_service_check(struct cbinder *binder, const char *name,
			  struct cbinder_object **object)
{
	int error;

	*object = NULL;
	if (!name)
		return cb_fail(CBINDER_FROM_LIBRARY, -EINVAL, "The name is NULL");
	*object = cb_cache_find(binder, name);
	if (*object)
		return cb_succeed();
	error = cb_manager_look_up(binder, name, object);
	if (!error)
		cb_cache_add(binder, name, *object);
	return error;
}

static int64_t now_ms(void)
{
	struct timespec now;

	clock_gettime(CLOCK_MONOTONIC, &now);
	return now.tv_sec * 1000LL + now.tv_nsec / 1000000;
}

/* Asking again, unlike a notification, needs no listener and outlasts the manager. */
int cbinder_service_get(struct cbinder *binder, const char *name, int timeout_ms,
			struct cbinder_object **object)
{
	int64_t deadline = timeout_ms < 0 ? INT64_MAX : now_ms() + timeout_ms;

	for (int64_t pause = 1;; pause *= 2) {
		int error = cbinder_service_check(binder, name, object);
		int64_t left = deadline - now_ms();

		if ((error != -ENOENT && error != -ECONNREFUSED) || left <= 0)
			return error;
		if (pause > CB_MANAGER_PAUSE_MS)
			pause = CB_MANAGER_PAUSE_MS;
		if (pause > left)
			pause = left;
		nanosleep(&(struct timespec) { .tv_nsec = pause * 1000000 }, NULL);
	}
}

int cbinder_service_list(struct cbinder *binder, char ***names)
{
	struct cbinder_parcel *request = cbinder_request_new(MANAGER_INTERFACE), *reply;
	int error;

	*names = NULL;
	cbinder_write_i32(request, MANAGER_PRIORITY_ALL);
	error = cb_manager_query(binder, MANAGER_LIST, request, &reply);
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
