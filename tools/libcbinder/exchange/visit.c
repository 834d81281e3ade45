// SPDX-License-Identifier: MIT
/* An open device, and the threads that have used it. */
#include "internal.h"

/*
 * The driver keeps a record of each thread until it is told that the thread has
 * ended. So each thread lists its connections, for a destructor to go through.
 */
struct visit {
	struct visit *next;
	struct cbinder *binder;
};

static pthread_once_t visits_once = PTHREAD_ONCE_INIT;
static pthread_key_t visits_key;
static int visits_error;

struct cbinder *cb_hold(struct cbinder *binder)
{
	binder->users++;
	return binder;
}

void cb_drop(struct cbinder *binder)
{
	if (--binder->users)
		return;
	pthread_rwlock_destroy(&binder->comeback.adding);
	pthread_mutex_destroy(&binder->lock);
	free(binder->proxies);
	free(binder);
}

/* The lock keeps cbinder_close() from giving the fd's number away meanwhile. */
void cb_thread_leave(struct cbinder *binder)
{
	int32_t unused = 0;

	pthread_mutex_lock(&binder->lock);
	cb_driver_ioctl(binder, BINDER_THREAD_EXIT, &unused);
	pthread_mutex_unlock(&binder->lock);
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

static void forget_closed_visits(void)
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

/* Comes before anything that a thread writes to the driver or reads from it. */
int cb_thread_enter(struct cbinder *binder)
{
	struct visit *visit;

	if (binder->closed)
		return -ESHUTDOWN;
	for (visit = pthread_getspecific(visits_key); visit; visit = visit->next) {
		if (visit->binder == binder)
			return 0;
	}

	forget_closed_visits();
	visit = malloc(sizeof(*visit));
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

const char *cbinder_default_device(void)
{
	const char *device = secure_getenv("BINDER_DEVICE");

	return device && *device ? device : "/dev/binder";
}

static const char *open_failure_text(int error)
{
	switch (error) {
	case -ENOENT:
		return "There is no such binder device";
	case -ENODEV:
	case -ENXIO:
		return "No binder driver is behind that device";
	case -EACCES:
		return "Permission denied for the binder device";
	default:
		return NULL;
	}
}

int cbinder_open(const char *device, struct cbinder **result)
{
	struct cbinder *binder;
	int error;

	*result = NULL;
	pthread_once(&visits_once, create_visits_key);
	if (visits_error)
		return cb_fail(CBINDER_FROM_LIBRARY, visits_error, NULL);

	binder = calloc(1, sizeof(*binder));
	if (!binder)
		return cb_fail(CBINDER_FROM_LIBRARY, -ENOMEM, NULL);
	error = cb_driver_open(binder, device ?: cbinder_default_device());
	if (error) {
		free(binder);
		return cb_fail(CBINDER_FROM_DRIVER, error, open_failure_text(error));
	}
	pthread_mutex_init(&binder->lock, NULL);
	pthread_rwlock_init(&binder->comeback.adding, NULL);
	*result = cb_hold(binder);
	return cb_succeed();
}

void cbinder_close(struct cbinder *binder)
{
	if (!binder)
		return;
	cbinder_stop(binder);
	cb_pool_join(binder);
	cb_comeback_join(binder);

	pthread_mutex_lock(&binder->lock);
	binder->closed = true;
	pthread_mutex_unlock(&binder->lock);
	cb_driver_close(binder);

	cb_cache_clear(binder);
	cb_comeback_clear(binder);
	cb_objects_unlend_all(binder);
	cb_objects_release_deferred(binder);
	forget_closed_visits();
	cb_drop(binder);
}
