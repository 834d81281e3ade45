// SPDX-License-Identifier: MIT
/* The driver does not say when a client lets go, so a thread asks it from time to time. */
#include <errno.h>
#include <time.h>

#include "clients.h"
#include "core/thread.h"
#include "object/proxy.h"

/* As on Android, where servers count on staying about that long after their last client. */
#define COUNT_SECONDS	5

/* A watcher outlasts its service, which may be added again, but follows only its own process's. */
static bool watches(const struct record *watcher, const struct record *service)
{
	return watcher->pid == service->pid && watcher->uid == service->uid;
}

/* Android's servers abort if they are told the same twice. */
static void tell_watchers(const struct record *service, bool clients)
{
	struct record *watcher;

	for (watcher = service->name->records[WATCHER]; watcher; watcher = watcher->next) {
		struct cbinder_parcel *parcel;

		if (!watches(watcher, service) || watcher->told_of_clients == clients)
			continue;
		parcel = cbinder_request_new(MANAGER_CLIENTS_INTERFACE);
		cbinder_write_object(parcel, service->object);
		cbinder_write_bool(parcel, clients);
		if (!cbinder_call(watcher->object, MANAGER_CLIENTS_CHANGED, CBINDER_ONEWAY, parcel,
				  NULL))
			watcher->told_of_clients = clients;
		cbinder_parcel_free(parcel);
	}
}

/* @known is how many of the holders are no clients. In doubt, there are some. */
static bool may_have_clients(const struct record *service, uint32_t known)
{
	uint32_t holders;

	return service->handed_out || cb_proxy_holders(service->object, &holders) ||
	       holders > known;
}

void clients_expect(struct record *service)
{
	service->handed_out = true;
	tell_watchers(service, true);
}

bool clients_are_gone(const struct record *service)
{
	const struct record *watcher;
	bool watched = false;

	for (watcher = service->name->records[WATCHER]; watcher; watcher = watcher->next) {
		if (!watches(watcher, service))
			continue;
		if (watcher->told_of_clients)
			return false;
		watched = true;
	}
	/* Two holders are no clients: the manager, and the notice that the server is handling. */
	return watched && !may_have_clients(service, 2);
}

static void count_clients(struct record *service, void *unused)
{
	if (service->name->records[WATCHER] && service->object != service->registry->self)
		tell_watchers(service, may_have_clients(service, 1));
	service->handed_out = false;
}

static void *run_counter(void *data)
{
	struct registry *registry = data;
	struct timespec next;

	pthread_mutex_lock(&registry->lock);
	while (!registry->ending) {
		clock_gettime(CLOCK_MONOTONIC, &next);
		next.tv_sec += COUNT_SECONDS;
		if (!registry->watchers)
			pthread_cond_wait(&registry->counter_wanted, &registry->lock);
		else if (pthread_cond_timedwait(&registry->counter_wanted, &registry->lock, &next))
			registry_each_service(registry, count_clients, NULL);
	}
	pthread_mutex_unlock(&registry->lock);
	return NULL;
}

int clients_start(struct registry *registry)
{
	pthread_condattr_t attributes;
	int error;

	if (registry->has_counter)
		return 0;
	pthread_condattr_init(&attributes);
	pthread_condattr_setclock(&attributes, CLOCK_MONOTONIC);
	pthread_cond_init(&registry->counter_wanted, &attributes);
	pthread_condattr_destroy(&attributes);
	error = cb_thread_start(&registry->counter, CB_FOR_LIBRARY, run_counter, registry);
	registry->has_counter = !error;
	return error;
}

void clients_watch(struct record *service)
{
	if (may_have_clients(service, 1))
		tell_watchers(service, true);
	/* Only for the first, or a stream of new watchers would put every count off. */
	if (service->registry->watchers == 1)
		pthread_cond_signal(&service->registry->counter_wanted);
}

void clients_stop(struct registry *registry)
{
	if (!registry->has_counter)
		return;
	pthread_mutex_lock(&registry->lock);
	registry->ending = true;
	pthread_cond_signal(&registry->counter_wanted);
	pthread_mutex_unlock(&registry->lock);
	pthread_join(registry->counter, NULL);
	pthread_cond_destroy(&registry->counter_wanted);
}
