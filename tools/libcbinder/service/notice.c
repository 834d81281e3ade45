// SPDX-License-Identifier: MIT
/*
 * Tells the program when a service appears. Each notice is a callback object that is
 * subscribed to one name. A duty does all the talking to the manager, so that the program
 * never waits for one, and subscribes again to each new manager.
 */
#include <stdlib.h>
#include <string.h>

#include "core/error.h"
#include "core/log.h"
#include "object/object.h"
#include "service/cache.h"
#include "service/duty.h"
#include "service/manager.h"
#include "service/notice.h"

/* It is the data of @callback. The list holds a reference, and only the duty unlists. */
struct cb_notice {
	struct cb_notice *next;
	struct cbinder_object *callback;
	cbinder_appeared_fn *appeared;
	void *data;

	bool withdrawn;
	bool subscribed;			/* or refused, which is as final */
	bool missed;				/* a call could not be read */
	struct cbinder_object *manager;		/* the one that was asked, if it lists itself */
	bool running;				/* @appeared, on @runner */
	pthread_t runner;
	char name[];
};

static bool begin_run(struct cbinder *binder, struct cb_notice *notice)
{
	bool runs;

	pthread_mutex_lock(&binder->lock);
	runs = !notice->withdrawn;
	notice->running = runs;
	notice->runner = pthread_self();
	pthread_mutex_unlock(&binder->lock);
	return runs;
}

static void end_run(struct cbinder *binder, struct cb_notice *notice)
{
	pthread_mutex_lock(&binder->lock);
	notice->running = false;
	pthread_cond_broadcast(&binder->changed);
	pthread_mutex_unlock(&binder->lock);
}

/* A manager tells a new subscriber who has the name, so this makes up for a lost notice. */
static void subscribe_again(struct cbinder *binder, struct cb_notice *notice)
{
	pthread_mutex_lock(&binder->lock);
	notice->missed = true;
	pthread_mutex_unlock(&binder->lock);
	cb_duty_start(&binder->notices.duty);
}

/* These calls are oneway, so they come one at a time and in order. */
static int service_was_added(void *data, const struct cbinder_call *call)
{
	struct cbinder *binder = call->object->binder;
	struct cb_notice *notice = data;
	struct cbinder_object *service;
	char *name;

	if (call->code != MANAGER_CALLBACK_REGISTERED)
		return -EBADMSG;
	cbinder_read_string(call->request, &name);
	free(name);
	if (cbinder_read_object(call->request, &service) == -ENOMEM)
		subscribe_again(binder, notice);
	if (service && begin_run(binder, notice)) {
		cb_cache_forget(binder, notice->name);
		notice->appeared(notice->data, notice->name, service);
		end_run(binder, notice);
	}
	cbinder_put(service);
	return 0;
}

static void free_notice(void *data)
{
	struct cb_notice *notice = data;

	cbinder_put(notice->manager);
	free(notice);
}

static void manager_died(void *data, struct cbinder_object *manager)
{
	cb_duty_start(&manager->binder->notices.duty);
}

/* The caller holds the lock. */
static bool has_live_subscription(const struct cb_notice *notice)
{
	return notice->subscribed && !(notice->manager && notice->manager->dead);
}

/* Returns false if it has to be tried again. */
static bool subscribe(struct cbinder *binder, struct cb_notice *notice)
{
	struct cb_asker asker = { binder, CB_UNTIL_STOP };
	struct cbinder_object *manager, *old_manager;
	int error = cb_manager_identify(&asker, &manager) ?:
		    cb_manager_watch(manager, manager_died) ?:
		    cb_manager_subscribe(&asker, MANAGER_SUBSCRIBE, 0, notice->name,
					 notice->callback);
	bool settled = !error || !cb_manager_may_pass();

	if (error && settled)
		cb_log(binder, "cannot watch for the service %s: %s", notice->name,
		       cbinder_strerror(error));
	pthread_mutex_lock(&binder->lock);
	old_manager = notice->manager;
	notice->manager = manager;
	notice->subscribed = settled;
	pthread_mutex_unlock(&binder->lock);
	cbinder_put(old_manager);
	return settled;
}

static void unlist(struct cbinder *binder, struct cb_notice *notice)
{
	struct cb_notice **link = &binder->notices.list;

	pthread_mutex_lock(&binder->lock);
	while (*link != notice)
		link = &(*link)->next;
	*link = notice->next;
	pthread_mutex_unlock(&binder->lock);
	cbinder_put(notice->callback);
}

/* Brings the manager in line with one notice. Returns false if that has to be tried again. */
static bool attend_to(struct cbinder *binder, struct cb_notice *notice)
{
	struct cb_asker asker = { binder, CB_UNTIL_STOP };
	bool withdrawn, live, missed;

	pthread_mutex_lock(&binder->lock);
	withdrawn = notice->withdrawn;
	live = has_live_subscription(notice);
	missed = notice->missed;
	notice->missed = false;
	pthread_mutex_unlock(&binder->lock);

	if (!withdrawn)
		return (live && !missed) || subscribe(binder, notice);
	if (live && cb_manager_subscribe(&asker, MANAGER_UNSUBSCRIBE, 0, notice->name,
					 notice->callback) == -ENOMEM)
		return false;
	unlist(binder, notice);
	return true;
}

/* The program only adds at the list's head, so the rest of it needs no lock here. */
static bool attend_to_all(struct cbinder *binder)
{
	struct cb_notice *notice, *next;
	bool settled = true;

	pthread_mutex_lock(&binder->lock);
	notice = binder->notices.list;
	pthread_mutex_unlock(&binder->lock);
	for (; notice; notice = next) {
		next = notice->next;
		settled &= attend_to(binder, notice);
	}
	return settled;
}

int cbinder_service_watch(struct cbinder *binder, const char *name, cbinder_appeared_fn *appeared,
			  void *data)
{
	static const struct cbinder_class kind = {
		.interface = MANAGER_CALLBACK_INTERFACE,
		.transact = service_was_added,
		.release = free_notice,
		.flags = CBINDER_NO_FDS,
	};
	struct cb_notice *notice;

	if (!name || !appeared || !cb_is_service_name(name))
		return cb_fail(CBINDER_FROM_LIBRARY, -EINVAL,
			       "No service can have that name, or the callback is NULL");
	notice = calloc(1, sizeof(*notice) + strlen(name) + 1);
	if (notice)
		notice->callback = cbinder_object_new(binder, &kind, notice);
	if (!notice || !notice->callback) {
		free(notice);
		return cb_fail(CBINDER_FROM_LIBRARY, -ENOMEM, NULL);
	}
	notice->appeared = appeared;
	notice->data = data;
	memcpy(notice->name, name, strlen(name));

	pthread_mutex_lock(&binder->lock);
	notice->next = binder->notices.list;
	binder->notices.list = notice;
	pthread_mutex_unlock(&binder->lock);
	cb_duty_start(&binder->notices.duty);
	return cb_succeed();
}

int cbinder_service_unwatch(struct cbinder *binder, const char *name,
			    cbinder_appeared_fn *appeared, void *data)
{
	struct cb_notice *notice;

	pthread_mutex_lock(&binder->lock);
	notice = name ? binder->notices.list : NULL;
	while (notice && (notice->withdrawn || notice->appeared != appeared ||
			  notice->data != data || strcmp(notice->name, name)))
		notice = notice->next;
	if (notice) {
		notice->withdrawn = true;
		notice->callback->refs++;
		while (notice->running && !pthread_equal(notice->runner, pthread_self()))
			pthread_cond_wait(&binder->changed, &binder->lock);
	}
	pthread_mutex_unlock(&binder->lock);
	if (!notice)
		return -ENOENT;
	cbinder_put(notice->callback);
	cb_duty_start(&binder->notices.duty);
	return 0;
}

void cb_notices_init(struct cbinder *binder)
{
	cb_duty_init(&binder->notices.duty, binder, attend_to_all);
}

void cb_notices_clear(struct cbinder *binder)
{
	while (binder->notices.list)
		unlist(binder, binder->notices.list);
}
