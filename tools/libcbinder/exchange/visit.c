// SPDX-License-Identifier: MIT
/* Which connections each thread has used. */
#include <errno.h>
#include <stdlib.h>

#include "core/driver.h"
#include "exchange/visit.h"

/*
 * The driver keeps a record of each thread until it is told that the thread has
 * ended. So each thread lists its connections, for a destructor to go through.
 */
struct visit {
	struct visit *next;
	struct cbinder *binder;
	enum cb_role role;
};

static pthread_once_t visits_once = PTHREAD_ONCE_INIT;
static pthread_key_t visits_key;
static int visits_error;

void cb_thread_leave(struct cbinder *binder)
{
	int32_t unused = 0;

	pthread_mutex_lock(&binder->close_lock);
	cb_driver_ioctl(binder, BINDER_THREAD_EXIT, &unused);
	pthread_mutex_unlock(&binder->close_lock);
}

static void end_visits(void *first)
{
	struct visit *visit, *next;

	for (visit = first; visit; visit = next) {
		next = visit->next;
		cb_thread_leave(visit->binder);
		cb_drop(visit->binder);
		free(visit);
	}
}

static void create_visits_key(void)
{
	visits_error = -pthread_key_create(&visits_key, end_visits);
}

int cb_visits_init(void)
{
	pthread_once(&visits_once, create_visits_key);
	return visits_error;
}

void cb_visits_forget_closed(void)
{
	struct visit *first = pthread_getspecific(visits_key), **link = &first, *visit;

	while ((visit = *link)) {
		if (!visit->binder->closed) {
			link = &visit->next;
			continue;
		}
		*link = visit->next;
		cb_drop(visit->binder);
		free(visit);
	}
	pthread_setspecific(visits_key, first);
}

static struct visit *find_visit(const struct cbinder *binder)
{
	struct visit *visit = pthread_getspecific(visits_key);

	while (visit && visit->binder != binder)
		visit = visit->next;
	return visit;
}

int cb_thread_enter(struct cbinder *binder)
{
	struct visit *visit;

	if (binder->closed)
		return -ESHUTDOWN;
	if (find_visit(binder))
		return 0;

	cb_visits_forget_closed();
	visit = calloc(1, sizeof(*visit));
	if (!visit)
		return -ENOMEM;
	visit->next = pthread_getspecific(visits_key);
	if (pthread_setspecific(visits_key, visit)) {
		free(visit);
		return -ENOMEM;
	}
	visit->binder = cb_hold(binder);
	return 0;
}

enum cb_role cb_thread_role(const struct cbinder *binder)
{
	return find_visit(binder)->role;
}

void cb_thread_set_role(const struct cbinder *binder, enum cb_role role)
{
	find_visit(binder)->role = role;
}
