// SPDX-License-Identifier: MIT
#include <errno.h>
#include <search.h>
#include <stdlib.h>
#include <string.h>

#include "registry.h"

/* It exists while it has a record. */
struct user {
	uid_t uid;
	unsigned int records[ROLES];
};

struct visitor {
	void (*visit)(struct record *service, void *data);
	void *data;
};

static int compare_names(const void *a, const void *b)
{
	return strcmp(((const struct name *)a)->text, ((const struct name *)b)->text);
}

static int compare_users(const void *a, const void *b)
{
	uid_t left = ((const struct user *)a)->uid, right = ((const struct user *)b)->uid;

	return (left > right) - (left < right);
}

static struct name *find_name(struct registry *registry, const char *text)
{
	struct name key = { .text = text }, **node = tfind(&key, &registry->names, compare_names);

	return node ? *node : NULL;
}

static struct user *find_user(struct registry *registry, uid_t uid)
{
	struct user key = { .uid = uid }, **node = tfind(&key, &registry->users, compare_users);

	return node ? *node : NULL;
}

static struct name *new_name(struct registry *registry, const char *text)
{
	struct name *name = calloc(1, sizeof(*name) + strlen(text) + 1);

	if (!name)
		return NULL;
	name->text = memcpy(name + 1, text, strlen(text));
	if (tsearch(name, &registry->names, compare_names))
		return name;
	free(name);
	return NULL;
}

static struct user *new_user(struct registry *registry, uid_t uid)
{
	struct user *user = calloc(1, sizeof(*user));

	if (!user)
		return NULL;
	user->uid = uid;
	if (tsearch(user, &registry->users, compare_users))
		return user;
	free(user);
	return NULL;
}

/* Frees a record that is in no list, and its name and its user if they have no other. */
static void free_record(struct record *record)
{
	struct registry *registry = record->registry;
	struct name *name = record->name;
	struct user *user = record->user;

	if (name && !name->records[SERVICE] && !name->records[SUBSCRIBER] &&
	    !name->records[WATCHER]) {
		tdelete(name, &registry->names, compare_names);
		free(name);
	}
	if (user && !user->records[SERVICE] && !user->records[SUBSCRIBER] &&
	    !user->records[WATCHER]) {
		tdelete(user, &registry->users, compare_users);
		free(user);
	}
	free(record);
}

static void remove_unwatched(struct record *record)
{
	struct record **link = &record->name->records[record->role];

	while (*link != record)
		link = &(*link)->next;
	*link = record->next;
	record->user->records[record->role]--;
	record->registry->watchers -= record->role == WATCHER;
	if (record->object != record->registry->self)
		cbinder_put(record->object);
	free_record(record);
}

/* Only the serving thread removes records, and a death never interrupts one of its calls. */
static void object_died(void *record, struct cbinder_object *object)
{
	struct registry *registry = ((struct record *)record)->registry;

	pthread_mutex_lock(&registry->lock);
	remove_unwatched(record);
	pthread_mutex_unlock(&registry->lock);
}

void registry_remove(struct record *record)
{
	cbinder_unwatch(record->object, object_died, record);
	remove_unwatched(record);
}

static int hold_object(struct record *record)
{
	int error;

	if (record->object == record->registry->self)
		return 0;
	error = cbinder_watch(record->object, object_died, record);
	if (!error)
		cbinder_get(record->object);
	return error;
}

struct record *registry_add(struct registry *registry, const char *name, const struct record *model)
{
	struct record *record = malloc(sizeof(*record));
	int error;

	if (!record)
		return NULL;
	*record = *model;
	record->registry = registry;
	record->priority = MANAGER_PRIORITY_DEFAULT;
	record->name = find_name(registry, name) ?: new_name(registry, name);
	record->user = find_user(registry, record->uid) ?: new_user(registry, record->uid);
	error = record->name && record->user ? hold_object(record) : -ENOMEM;
	if (error) {
		free_record(record);
		errno = -error;
		return NULL;
	}

	record->next = record->name->records[record->role];
	record->name->records[record->role] = record;
	record->user->records[record->role]++;
	registry->watchers += record->role == WATCHER;
	return record;
}

void registry_clear(struct registry *registry)
{
	while (registry->names) {
		struct record **records = (*(struct name **)registry->names)->records;

		registry_remove(records[SERVICE] ?: records[SUBSCRIBER] ?: records[WATCHER]);
	}
}

struct record *registry_find(struct registry *registry, const char *name, enum role role)
{
	const struct name *found = find_name(registry, name);

	return found ? found->records[role] : NULL;
}

unsigned int registry_count(struct registry *registry, uid_t uid, enum role role)
{
	const struct user *user = find_user(registry, uid);

	return user ? user->records[role] : 0;
}

/* twalk() passes no data on, and only glibc has twalk_r(). */
static __thread struct visitor visitor;

/* twalk() calls it "postorder" when it is between a node's two subtrees. */
static void visit_node(const void *node, VISIT when, int depth)
{
	struct record *service = (*(struct name *const *)node)->records[SERVICE];

	if (service && (when == postorder || when == leaf))
		visitor.visit(service, visitor.data);
}

void registry_each_service(struct registry *registry,
			   void (*visit)(struct record *service, void *data), void *data)
{
	struct visitor outer = visitor;

	visitor = (struct visitor) { visit, data };
	twalk(registry->names, visit_node);
	visitor = outer;
}
