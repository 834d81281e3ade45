// SPDX-License-Identifier: MIT
/*
 * Calls that do not block. The driver gives a reply only to the thread that called, and a
 * thread has one call out at a time, so each call takes a background thread.
 */
#include <stdlib.h>
#include <sys/eventfd.h>
#include <unistd.h>

#include "call/async.h"
#include "call/call.h"
#include "call/relay.h"
#include "core/background.h"
#include "core/error.h"
#include "core/inbox.h"
#include "core/thread.h"
#include "object/object.h"
#include "object/proxy.h"

/* It is listed for as long as @done is to run, and is freed by complete(). */
struct cb_pending {
	struct cb_pending *next;
	uint64_t id;
	struct cb_task task;
	struct cb_forwarder forwarder;
	struct cb_transaction transaction;
	struct cbinder_failure outcome;
	sem_t *sent;			/* the caller waits for this; NULL once it is posted */
	cbinder_reply_fn *done;
	void *data;

	struct cbinder_object *object;
	/* The request may be freed before the driver says that it holds these objects. */
	size_t held_count;
	struct cbinder_object *held[];
};

/* The caller holds the lock. Returns NULL if no such call is listed. */
static struct cb_pending *unlist(struct cbinder *binder, uint64_t id)
{
	struct cb_pending **link = &binder->async.pending, *pending;

	while (*link && (*link)->id != id)
		link = &(*link)->next;
	pending = *link;
	if (pending)
		*link = pending->next;
	return pending;
}

static int list(struct cbinder *binder, struct cb_pending *pending)
{
	int error = -ESHUTDOWN;

	pthread_mutex_lock(&binder->lock);
	if (!binder->async.ending) {
		pending->id = ++binder->async.last_id;
		pending->next = binder->async.pending;
		binder->async.pending = pending;
		error = 0;
	}
	pthread_mutex_unlock(&binder->lock);
	return error;
}

static bool was_listed(const struct cb_pending *pending)
{
	struct cbinder *binder = pending->object->binder;
	bool listed;

	pthread_mutex_lock(&binder->lock);
	listed = unlist(binder, pending->id);
	pthread_mutex_unlock(&binder->lock);
	return listed;
}

static void free_pending(struct cb_pending *pending)
{
	close(pending->transaction.limit.cancel_fd);
	cbinder_parcel_free(pending->transaction.reply);
	for (size_t i = 0; i < pending->held_count; i++)
		cbinder_put(pending->held[i]);
	cbinder_put(pending->object);
	free(pending);
}

static void complete(struct cb_task *task)
{
	struct cb_pending *pending = container_of(task, struct cb_pending, task);

	if (was_listed(pending)) {
		cb_callback_begin();
		pending->done(pending->data, cb_conclude(pending->outcome),
			      pending->transaction.reply);
		cb_callback_end();
	}
	free_pending(pending);
}

static void release_caller(struct cb_transaction *transaction)
{
	struct cb_pending *pending = container_of(transaction, struct cb_pending, transaction);

	if (pending->sent)
		sem_post(pending->sent);
	pending->sent = NULL;
}

static void make_call(struct cb_task *task)
{
	struct cb_pending *pending = container_of(task, struct cb_pending, task);
	struct cbinder *binder = pending->object->binder;

	if (!pending->object->kind) {
		cb_transact(&pending->transaction);
		pending->outcome = cbinder_last_failure();
		cb_proxy_note_outcome(pending->object, pending->outcome);
	}
	release_caller(&pending->transaction);

	task->run = complete;
	if (binder->has_event_loop)
		cb_inbox_post(binder, task);
	else
		complete(task);
}

/* Returns NULL with errno set. */
static struct cb_pending *new_pending(struct cbinder_object *object, uint32_t code,
				      unsigned int flags, const struct cbinder_parcel *request,
				      int timeout_ms)
{
	size_t count = cb_parcel_held_count(request);
	struct cb_pending *pending = calloc(1, sizeof(*pending) + count * sizeof(*pending->held));

	if (!pending)
		return NULL;
	pending->transaction = cb_proxy_transaction(object, code, flags, request);
	pending->transaction.forwarder = &pending->forwarder;
	pending->transaction.sent = release_caller;
	pending->transaction.held = pending->held;
	pending->transaction.limit = cb_limit_from(object->binder, timeout_ms);
	pending->transaction.limit.cancel_fd = eventfd(0, EFD_CLOEXEC | EFD_NONBLOCK);
	if (pending->transaction.limit.cancel_fd < 0) {
		free(pending);
		return NULL;
	}

	pending->task.run = make_call;
	pending->forwarder.invoke = cb_forward_to_loop;
	pending->object = cbinder_get(object);
	pending->held_count = count;
	for (size_t i = 0; i < count; i++)
		pending->held[i] = cbinder_get(request->held[i]);
	return pending;
}

/*
 * Waits until the driver has copied the request, which takes no part of the callee. So
 * calls leave in the order that they were made. On success @pending may be gone already.
 */
static int hand_over(struct cb_pending *pending)
{
	sem_t sent;
	int error;

	sem_init(&sent, 0, 0);
	pending->sent = &sent;
	error = cb_background_run(pending->object->binder, &pending->task);
	if (!error)
		cb_await_post(&sent);
	sem_destroy(&sent);
	return error;
}

static int start(struct cb_pending *pending, uint64_t *id)
{
	struct cb_transaction *call = &pending->transaction;
	int error = list(call->binder, pending);

	if (error)
		return error;
	if (id)
		*id = pending->id;
	if (pending->object->kind) {
		cb_call_own(pending->object, call->code, call->flags, call->request, &call->reply);
		pending->outcome = cbinder_last_failure();
	}
	error = hand_over(pending);
	if (error)
		was_listed(pending);
	return error;
}

int cbinder_call_async(struct cbinder_object *object, uint32_t code, unsigned int flags,
		       const struct cbinder_parcel *request, int timeout_ms,
		       cbinder_reply_fn *done, void *data, uint64_t *id)
{
	int error = cb_check_call(object, flags, request);
	struct cb_pending *pending;

	if (id)
		*id = 0;
	if (error)
		return error;
	if (flags & CBINDER_ONEWAY || !done)
		return cb_fail(CBINDER_FROM_LIBRARY, -EINVAL,
			       "The call is oneway, or its callback is NULL");
	pending = new_pending(object, code, flags, request, timeout_ms);
	if (!pending)
		return cb_fail(CBINDER_FROM_LIBRARY, -errno, NULL);
	pending->done = done;
	pending->data = data;

	error = start(pending, id);
	if (error)
		free_pending(pending);
	if (error && id)
		*id = 0;
	return cb_fail(CBINDER_FROM_LIBRARY, error, NULL);
}

/* complete() takes the lock before it closes the fd, so the fd is open under it. */
int cbinder_cancel(struct cbinder *binder, uint64_t id)
{
	struct cb_pending *pending;

	pthread_mutex_lock(&binder->lock);
	pending = unlist(binder, id);
	if (pending)
		eventfd_write(pending->transaction.limit.cancel_fd, 1);
	pthread_mutex_unlock(&binder->lock);
	return pending ? 0 : -ENOENT;
}

void cb_async_cancel_all(struct cbinder *binder)
{
	pthread_mutex_lock(&binder->lock);
	binder->async.ending = true;
	for (struct cb_pending *pending = binder->async.pending; pending; pending = pending->next)
		eventfd_write(pending->transaction.limit.cancel_fd, 1);
	pthread_mutex_unlock(&binder->lock);
}
