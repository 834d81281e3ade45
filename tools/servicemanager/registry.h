/* SPDX-License-Identifier: MIT */
/* What the manager knows: the services, and the callbacks that it has been given. */
#ifndef REGISTRY_H
#define REGISTRY_H

#include <pthread.h>

#include "service/protocol.h"

enum role {
	SERVICE,
	SUBSCRIBER,	/* hears of registrations */
	WATCHER,	/* hears whether its service has clients */
	ROLES
};

/* A service, or a callback for a name. It goes when its object dies. */
struct record {
	struct record *next;	/* of the same name and role */
	struct registry *registry;
	struct name *name;
	struct user *user;
	enum role role;
	struct cbinder_object *object;
	uid_t uid;
	pid_t pid;

	/* A service. */
	int32_t priority;
	bool lazy;
	bool handed_out;	/* since its clients were last counted */

	/* A watcher. */
	bool told_of_clients;
};

/* It exists while it has a record. Of services, it has one at most. */
struct name {
	const char *text;
	struct record *records[ROLES];
};

/* Which release of Android the manager is to its clients. */
struct release {
	int android;
	bool bare_union;	/* the union Service holds the object itself */
};

struct registry {
	struct cbinder_object *self;	/* no reference, or it would never be released */
	struct release release;

	/* Covers the rest. One thread serves, and the other counts clients. */
	pthread_mutex_t lock;
	void *names, *users;		/* trees of tsearch(), which no choice of keys can slow */
	unsigned int watchers;
	uint32_t logged_misfits;	/* a bit for each method of another Android */

	pthread_t counter;
	pthread_cond_t counter_wanted;
	bool has_counter, ending;
};

/* Adds a copy of @model, which has a role, an object, a uid and a pid. Sets errno if it fails. */
struct record *registry_add(struct registry *registry, const char *name,
			    const struct record *model);
void registry_remove(struct record *record);
void registry_clear(struct registry *registry);

/* The first of the name's records in that role, or NULL. */
struct record *registry_find(struct registry *registry, const char *name, enum role role);

unsigned int registry_count(struct registry *registry, uid_t uid, enum role role);

/* In the order of their names. @visit must not add or remove a record. */
void registry_each_service(struct registry *registry,
			   void (*visit)(struct record *service, void *data), void *data);

#endif
