// SPDX-License-Identifier: MIT
/*
 * Proxies, one for each handle, and their death notices. What changes a handle is
 * written under the lock, so that the driver sees it in the order of our table.
 */
#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "core/driver.h"
#include "core/thread.h"
#include "object/object.h"
#include "object/proxy.h"

struct cb_watch {
	struct cb_watch *next;
	void (*died)(void *data, struct cbinder_object *object);
	void *data;
};

static int send_notice_command(struct cbinder_object *proxy, uint32_t command)
{
	struct binder_handle_cookie notice = {
		.handle = proxy->handle,
		.cookie = proxy->death_cookie,
	};

	return cb_command(proxy->binder, command, &notice);
}

/* The last reference has gone, and the caller holds the lock. */
static void detach_proxy(struct cbinder_object *proxy)
{
	struct cb_watch *watch;

	/* A parcel may keep the handle, whose next proxy will want its own notice. */
	if (proxy->death_cookie)
		send_notice_command(proxy, BC_CLEAR_DEATH_NOTIFICATION);
	cb_command(proxy->binder, BC_RELEASE, &proxy->handle);
	proxy->binder->proxies[proxy->handle] = NULL;

	while ((watch = proxy->watches)) {
		proxy->watches = watch->next;
		free(watch);
	}
}

static bool make_slot(struct cbinder *binder, uint32_t handle)
{
	size_t old = binder->proxy_slots, slots = (size_t)handle + handle / 2 + 16;
	struct cbinder_object **proxies;

	if (handle < old)
		return true;
	proxies = reallocarray(binder->proxies, slots, sizeof(*proxies));
	if (!proxies)
		return false;
	memset(proxies + old, 0, (slots - old) * sizeof(*proxies));
	binder->proxies = proxies;
	binder->proxy_slots = slots;
	return true;
}

static struct cbinder_object *new_proxy(struct cbinder *binder, uint32_t handle, int32_t stability,
					unsigned int dialect)
{
	struct cbinder_object *proxy = calloc(1, sizeof(*proxy));

	if (!proxy || cb_command(binder, BC_ACQUIRE, &handle)) {
		free(proxy);
		return NULL;
	}
	proxy->binder = cb_hold(binder);
	proxy->detach = detach_proxy;
	proxy->handle = handle;
	proxy->stability = stability;
	proxy->dialect = dialect;
	binder->proxies[handle] = proxy;
	return proxy;
}

struct cbinder_object *cb_proxy_get(struct cbinder *binder, uint32_t handle, int32_t stability,
				    unsigned int dialect)
{
	struct cbinder_object *proxy = NULL;

	pthread_mutex_lock(&binder->lock);
	if (make_slot(binder, handle))
		proxy = binder->proxies[handle] ?: new_proxy(binder, handle, stability, dialect);
	if (proxy)
		proxy->refs++;
	pthread_mutex_unlock(&binder->lock);
	return proxy;
}

int cbinder_object_handle(const struct cbinder_object *object, uint32_t *handle)
{
	if (!object || object->kind)
		return -EINVAL;
	*handle = object->handle;
	return 0;
}

struct cb_transaction cb_proxy_transaction(const struct cbinder_object *proxy, uint32_t code,
					   unsigned int flags, const struct cbinder_parcel *request)
{
	struct cb_transaction transaction = cb_transaction_to(proxy->binder, proxy->handle, code,
							      request);

	transaction.flags = flags;
	transaction.dialect |= proxy->dialect;
	return transaction;
}

void cb_proxy_note_outcome(struct cbinder_object *proxy, struct cbinder_failure outcome)
{
	if (outcome.error == -EPIPE && outcome.origin == CBINDER_FROM_DRIVER)
		proxy->unreachable = true;
}

int cb_proxy_holders(const struct cbinder_object *proxy, uint32_t *holders)
{
	struct binder_node_info_for_ref info = { .handle = proxy->handle };
	int error = cb_driver_ioctl(proxy->binder, BINDER_GET_NODE_INFO_FOR_REF, &info);

	*holders = info.strong_count;
	return error;
}

/* A cookie is the handle and a serial number, as a notice can outlive its proxy. */
static int request_notice(struct cbinder_object *proxy)
{
	struct cbinder *binder = proxy->binder;
	int error;

	if (proxy->dead)
		return -EPIPE;
	if (proxy->death_cookie)
		return 0;
	binder->death_serial = binder->death_serial + 1 ?: 1;
	proxy->death_cookie = (uint64_t)binder->death_serial << 32 | proxy->handle;
	error = send_notice_command(proxy, BC_REQUEST_DEATH_NOTIFICATION);
	if (error)
		proxy->death_cookie = 0;
	return error;
}

int cbinder_watch(struct cbinder_object *object,
		  void (*died)(void *data, struct cbinder_object *object), void *data)
{
	struct cb_watch *watch;
	int error;

	if (!object || object->kind || !died)
		return -EINVAL;
	watch = malloc(sizeof(*watch));
	if (!watch)
		return -ENOMEM;

	pthread_mutex_lock(&object->binder->lock);
	error = request_notice(object);
	if (!error) {
		*watch = (struct cb_watch) { .next = object->watches, .died = died, .data = data };
		object->watches = watch;
	}
	pthread_mutex_unlock(&object->binder->lock);
	if (error)
		free(watch);
	return error;
}

int cb_watch_unless_watched(struct cbinder_object *proxy,
			    void (*died)(void *data, struct cbinder_object *object))
{
	struct cb_watch *watch;

	pthread_mutex_lock(&proxy->binder->lock);
	watch = proxy->watches;
	while (watch && watch->died != died)
		watch = watch->next;
	pthread_mutex_unlock(&proxy->binder->lock);
	return watch ? 0 : cbinder_watch(proxy, died, NULL);
}

int cbinder_unwatch(struct cbinder_object *object,
		    void (*died)(void *data, struct cbinder_object *object), void *data)
{
	struct cb_watch **link, *watch;
	int error = -ENOENT;

	if (!object)
		return -EINVAL;
	pthread_mutex_lock(&object->binder->lock);
	for (link = &object->watches; (watch = *link); link = &watch->next) {
		if (watch->died == died && watch->data == data) {
			*link = watch->next;
			free(watch);
			error = 0;
			break;
		}
	}
	pthread_mutex_unlock(&object->binder->lock);
	return error;
}

static struct cbinder_object *mark_dead(struct cbinder *binder, uint64_t cookie)
{
	struct cbinder_object *proxy = NULL;
	uint32_t handle = cookie;

	pthread_mutex_lock(&binder->lock);
	if (handle < binder->proxy_slots && binder->proxies[handle] &&
	    binder->proxies[handle]->death_cookie == cookie) {
		proxy = binder->proxies[handle];
		proxy->refs++;
		proxy->dead = true;
		proxy->unreachable = true;
	}
	pthread_mutex_unlock(&binder->lock);
	return proxy;
}

/* One at a time, because a recipient may take another off the list. */
static struct cb_watch *pop_watch(struct cbinder_object *proxy)
{
	struct cb_watch *watch;

	pthread_mutex_lock(&proxy->binder->lock);
	watch = proxy->watches;
	if (watch)
		proxy->watches = watch->next;
	pthread_mutex_unlock(&proxy->binder->lock);
	return watch;
}

void cb_proxy_died(struct cbinder *binder, uint64_t cookie)
{
	struct cbinder_object *proxy = mark_dead(binder, cookie);
	struct cb_watch *watch;

	cb_command(binder, BC_DEAD_BINDER_DONE, &cookie);
	if (!proxy)
		return;
	while ((watch = pop_watch(proxy))) {
		cb_callback_begin();
		watch->died(watch->data, proxy);
		cb_callback_end();
		free(watch);
	}
	cbinder_put(proxy);
}
