// SPDX-License-Identifier: MIT
/* Services by name, and a cache of the service manager's answers. */
#include <time.h>

#include "internal.h"

struct cb_cached {
	struct cb_cached *next;
	struct cbinder_object *object;
	char name[];
};

static void service_died(void *data, struct cbinder_object *object);

static void free_entries(struct cb_cached *entry)
{
	struct cb_cached *next;

	for (; entry; entry = next) {
		next = entry->next;
		cbinder_unwatch(entry->object, service_died, NULL);
		cbinder_put(entry->object);
		free(entry);
	}
}

/* Drops the dead, and @name if there is one. */
static void cache_forget(struct cbinder *binder, const char *name)
{
	struct cb_cached **link = &binder->cache, *entry, *dropped = NULL;

	pthread_mutex_lock(&binder->lock);
	while ((entry = *link)) {
		if (!entry->object->unreachable && (!name || strcmp(entry->name, name))) {
			link = &entry->next;
			continue;
		}
		*link = entry->next;
		entry->next = dropped;
		dropped = entry;
	}
	pthread_mutex_unlock(&binder->lock);
	free_entries(dropped);
}

static void service_died(void *data, struct cbinder_object *object)
{
	cache_forget(object->binder, NULL);
}

void cb_cache_clear(struct cbinder *binder)
{
	free_entries(binder->cache);
	binder->cache = NULL;
}

static struct cbinder_object *cache_find(struct cbinder *binder, const char *name)
{
	struct cbinder_object *object = NULL;
	struct cb_cached *entry;

	pthread_mutex_lock(&binder->lock);
	for (entry = binder->cache; entry && !object; entry = entry->next) {
		if (entry->object->unreachable || strcmp(entry->name, name))
			continue;
		object = entry->object;
		object->refs++;
	}
	pthread_mutex_unlock(&binder->lock);
	return object;
}

/* A process that does not listen would never learn that an entry is dead. */
static void cache_add(struct cbinder *binder, const char *name, struct cbinder_object *object)
{
	size_t size = strlen(name) + 1;
	struct cb_cached *entry;

	if (!binder->listening || binder->stopping)
		return;
	entry = malloc(sizeof(*entry) + size);
	if (!entry || cbinder_watch(object, service_died, NULL)) {
		free(entry);
		return;
	}
	entry->object = cbinder_get(object);
	memcpy(entry->name, name, size);

	cache_forget(binder, name);
	pthread_mutex_lock(&binder->lock);
	entry->next = binder->cache;
	binder->cache = entry;
	pthread_mutex_unlock(&binder->lock);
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

	cache_forget(binder, name);
	if (!error)
		cb_comeback_note(binder, name, object, manager);
	if (!cb_in_background)
		pthread_rwlock_unlock(&binder->comeback.adding);
	cbinder_put(manager);
	return cb_conclude(outcome);
}

int cbinder_service_check(struct cbinder *binder, const char *name,
			  struct cbinder_object **object)
{
	int error;

	*object = NULL;
	if (!name)
		return cb_fail(CBINDER_FROM_LIBRARY, -EINVAL, "The name is NULL");
	*object = cache_find(binder, name);
	if (*object)
		return cb_succeed();
	error = cb_manager_look_up(binder, name, object);
	if (!error)
		cache_add(binder, name, *object);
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

void cbinder_names_free(char **names)
{
	for (size_t i = 0; names && names[i]; i++)
		free(names[i]);
	free(names);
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
