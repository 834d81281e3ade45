/* SPDX-License-Identifier: MIT */
#ifndef CB_SERVICE_MANAGER_H
#define CB_SERVICE_MANAGER_H

#include "core/limit.h"
#include "service/protocol.h"

/* Who talks to the manager, and how long all of its calls together may take. */
struct cb_asker {
	struct cbinder *binder;
	struct cb_limit limit;
};

/*
 * Learns the manager's numbering and dialect. @self gets a reference to the manager, or
 * NULL if it does not list itself.
 */
int cb_manager_identify(const struct cb_asker *asker, struct cbinder_object **self);

/* Has @died run when the @manager that was identified dies, if it can be watched at all. */
int cb_manager_watch(struct cbinder_object *manager,
		     void (*died)(void *data, struct cbinder_object *object));

/* Calls the manager that was identified last. The caller frees @reply, even after an error. */
int cb_manager_call(const struct cb_asker *asker, enum manager_method method, unsigned int flags,
		    const struct cbinder_parcel *request, struct cbinder_parcel **reply);

/*
 * The same for a question, which changes nothing and so can be asked again if
 * another version's manager has taken the place of the one that we knew.
 */
int cb_manager_query(const struct cb_asker *asker, enum manager_method method,
		     const struct cbinder_parcel *request, struct cbinder_parcel **reply);

/* @method is MANAGER_CHECK, or MANAGER_GET, for which Android starts a lazy service. */
int cb_manager_look_up(const struct cb_asker *asker, enum manager_method method, const char *name,
		       struct cbinder_object **object);

/* @method is MANAGER_SUBSCRIBE or MANAGER_UNSUBSCRIBE. */
int cb_manager_subscribe(const struct cb_asker *asker, enum manager_method method,
			 unsigned int flags, const char *name, struct cbinder_object *callback);

/* Whether the thread's last failure may pass: no manager was reached, or memory was short. */
bool cb_manager_may_pass(void);

#endif
