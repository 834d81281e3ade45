// SPDX-License-Identifier: MIT
/* The service manager's answers, kept until their services die. */
#include <stdlib.h>
#include <string.h>

#include "object/object.h"
#include "service/cache.h"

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

void cb_cache_forget(struct cbinder *binder, const char *name)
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
	cb_cache_forget(object->binder, NULL);
}

void cb_cache_clear(struct cbinder *binder)
{
	free_entries(binder->cache);
	binder->cache = NULL;
}

struct cbinder_object *cb_cache_find(struct cbinder *binder, const char *name)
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
void cb_cache_add(struct cbinder *binder, const char *name, struct cbinder_object *object)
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

	cb_cache_forget(binder, name);
	pthread_mutex_lock(&binder->lock);
	entry->next = binder->cache;
	binder->cache = entry;
	pthread_mutex_unlock(&binder->lock);
}
