/* SPDX-License-Identifier: MIT */
/* What the manager knows: the services, and the callbacks that it has been given. */
#ifndef REGISTRY_H
#define REGISTRY_H

#include <pthread.h>

#include "service/protocol.h"

#define NAME_LENGTH	127

/* A service, or a callback for a name. It goes when its object dies. */
struct entry {
	struct entry *next;
	struct cbinder_object *object;
	uid_t uid;
	pid_t pid;
	char name[NAME_LENGTH + 1];

	/* A service. */
	int32_t priority;
	bool lazy;
	bool handed_out;	/* since its clients were last counted */

	/* A watcher. */
	bool told_of_clients;
};

struct registry {
	struct cbinder_object *self;	/* no reference, or it would never be released */
	int android;			/* whose method numbers it has */

	/* Covers the rest. One thread serves, and the other counts clients. */
	pthread_mutex_t lock;
	struct entry *services;		/* sorted by name */
	struct entry *subscribers;	/* they hear of registrations */
	struct entry *watchers;		/* they hear whether their service has clients */
	uint32_t logged_misfits;	/* a bit for each method of another Android */

	pthread_t counter;
	pthread_cond_t counter_wanted;
	bool has_counter, ending;
};

/* @name has been checked. -EPIPE if @object is dead. */
int registry_insert(struct registry *registry, struct entry **link, const char *name,
		    struct cbinder_object *object, uid_t uid, pid_t pid);
void registry_remove(struct registry *registry, struct entry **link);
void registry_clear(struct registry *registry);

/* Where @name is, or belongs. */
struct entry **registry_service_link(struct registry *registry, const char *name);
struct entry *registry_find(struct registry *registry, const char *name);

/* Where this callback is in @list, or else the list's end. */
struct entry **callback_link(struct entry **list, const char *name,
			     const struct cbinder_object *callback);

unsigned int count_entries(const struct entry *list, uid_t uid);

#endif
