// SPDX-License-Identifier: MIT
/*
 * A thread's conversation with the driver. Each outgoing call, and each listening
 * thread, has an exchange on its stack. It keeps what was read and not yet
 * handled, so a callback that makes a call of its own cannot take the results
 * that were meant for the code it interrupted.
 */
#include <stdlib.h>
#include <string.h>

#include "core/driver.h"
#include "core/error.h"
#include "core/thread.h"
#include "exchange/exchange.h"
#include "exchange/visit.h"
#include "parcel/dialect.h"
#include "parcel/parcel.h"

/* A return that runs the user's code. */
struct event {
	uint32_t code;
	binder_uintptr_t subject;
};

struct exchange {
	struct cbinder *binder;
	uint8_t out[128];
	size_t out_size;
	uint8_t in[256];
	size_t in_size, in_position;

	/* Events wait while a result is due, as the thread may make no call then. */
	unsigned int awaiting;
	struct event *events;
	size_t event_count;

	/* The thread goes back to a blocking read after each call that it serves. */
	bool pooled;
	/* A reply, or a status in its place, that @out still points to. */
	struct cbinder_parcel unsent;
	int32_t unsent_status;
};

struct message {
	uint32_t code;
	union {
		struct binder_transaction_data txn;
		struct binder_transaction_data_secctx labelled;
		struct binder_ptr_cookie node;
		binder_uintptr_t cookie;
	};
};

/* The exchange in which this thread listens, if it does. */
static __thread struct exchange *listener;

static int handle(struct exchange *exchange, const struct message *message);

/* At most a free and one call or reply are queued between two writes. */
static void queue(struct exchange *exchange, uint32_t command, const void *argument)
{
	uint8_t *to = exchange->out + exchange->out_size;

	memcpy(to, &command, sizeof(command));
	if (argument)
		memcpy(to + sizeof(command), argument, _IOC_SIZE(command));
	exchange->out_size += sizeof(command) + _IOC_SIZE(command);
}

static void queue_parcel(struct exchange *exchange, uint32_t command,
			 struct binder_transaction_data *txn, const struct cbinder_parcel *parcel)
{
	cb_parcel_translate(parcel, exchange->binder->dialect);
	txn->data_size = parcel->size;
	txn->offsets_size = parcel->objects * sizeof(*parcel->offsets);
	txn->data.ptr.buffer = (uintptr_t)parcel->data;
	txn->data.ptr.offsets = (uintptr_t)parcel->offsets;
	queue(exchange, command, txn);
}

/* Writes what is queued. With @read, which needs @in used up, it also waits for more. */
static int talk(struct exchange *exchange, bool read)
{
	struct binder_write_read io = {
		.write_size = exchange->out_size,
		.write_buffer = (uintptr_t)exchange->out,
		.read_size = read ? sizeof(exchange->in) : 0,
		.read_buffer = (uintptr_t)exchange->in,
	};
	int error = cb_driver_ioctl(exchange->binder, BINDER_WRITE_READ, &io);

	if (read) {
		exchange->in_size = error ? 0 : io.read_consumed;
		exchange->in_position = 0;
	}
	exchange->out_size = 0;
	if (exchange->unsent.data)
		cb_parcel_clear(&exchange->unsent);
	return error;
}

int cb_command(struct cbinder *binder, uint32_t command, const void *argument)
{
	struct exchange exchange = { .binder = binder };

	queue(&exchange, command, argument);
	return cb_thread_enter(binder) ?: talk(&exchange, false);
}

static bool has_input(const struct exchange *exchange)
{
	return exchange->in_position < exchange->in_size;
}

static int next_message(struct exchange *exchange, struct message *message)
{
	const uint8_t *from;
	size_t size;
	int error;

	while (exchange->out_size || !has_input(exchange)) {
		error = talk(exchange, !has_input(exchange));
		if (error)
			return error;
	}
	from = exchange->in + exchange->in_position;
	memcpy(&message->code, from, sizeof(message->code));
	size = _IOC_SIZE(message->code);
	exchange->in_position += sizeof(message->code) + size;
	if (size > sizeof(message->labelled) || exchange->in_position > exchange->in_size)
		return -EPROTONOSUPPORT;
	memcpy(&message->labelled, from + sizeof(message->code), size);
	return 0;
}

static void run_event(struct cbinder *binder, struct event event)
{
	if (event.code == BR_DEAD_BINDER)
		binder->handlers->died(binder, event.subject);
	else
		binder->handlers->unlend(cb_pointer(event.subject));
}

/* What comes during a callback's own call waits for that callback, which may be in mid-change. */
static void post_event(struct exchange *exchange, uint32_t code, binder_uintptr_t subject)
{
	struct event event = { .code = code, .subject = subject }, *events = NULL;
	bool in_callback = listener && listener != exchange && listener->binder == exchange->binder;

	if (in_callback)
		exchange = listener;
	if (in_callback || exchange->awaiting)
		events = reallocarray(exchange->events, exchange->event_count + 1, sizeof(event));
	if (!events) {
		run_event(exchange->binder, event);
		return;
	}
	exchange->events = events;
	events[exchange->event_count++] = event;
}

static void run_postponed_events(struct exchange *exchange)
{
	for (size_t i = 0; i < exchange->event_count; i++)
		run_event(exchange->binder, exchange->events[i]);
	free(exchange->events);
	exchange->events = NULL;
	exchange->event_count = 0;
}

static bool is_result(uint32_t code, bool wants_reply)
{
	switch (code) {
	case BR_REPLY:
	case BR_DEAD_REPLY:
	case BR_FAILED_REPLY:
	case BR_FROZEN_REPLY:
		return true;
	case BR_TRANSACTION_COMPLETE:
	case BR_TRANSACTION_PENDING_FROZEN:
	case BR_ONEWAY_SPAM_SUSPECT:
		return !wants_reply;
	default:
		return false;
	}
}

/* Sends the call or reply that is queued, and serves nested calls until its result. */
static int await_result(struct exchange *exchange, bool wants_reply, struct message *result)
{
	int error;

	exchange->awaiting++;
	do {
		error = next_message(exchange, result);
		if (error || is_result(result->code, wants_reply))
			break;
		error = handle(exchange, result);
		if (cb_in_background && exchange->binder->stopping && !has_input(exchange))
			error = -ESHUTDOWN;
	} while (!error);
	exchange->awaiting--;
	return error;
}

/*
 * A pool thread with nothing else to do leaves its reply for the read that waits
 * for the next call, and so makes one system call for each. That read can last,
 * which rules out a reply that holds objects or fds, and one from a nested call.
 */
static bool may_defer(const struct exchange *exchange, const struct cbinder_parcel *reply)
{
	return exchange->pooled && !exchange->awaiting && !exchange->event_count &&
	       !has_input(exchange) && !reply->objects;
}

static int send_reply(struct exchange *exchange, struct cbinder_parcel *reply, int status,
		      uint32_t flags)
{
	struct binder_transaction_data txn = { .flags = flags };
	struct message result;

	if (may_defer(exchange, reply))
		txn.flags |= TF_DEFER_COMPLETE;
	if (status) {
		exchange->unsent_status = cb_status_to_wire(status);
		txn.flags |= TF_STATUS_CODE;
		txn.data_size = sizeof(exchange->unsent_status);
		txn.data.ptr.buffer = (uintptr_t)&exchange->unsent_status;
		queue(exchange, BC_REPLY, &txn);
	} else {
		queue_parcel(exchange, BC_REPLY, &txn, reply);
	}

	/* Whether the reply arrived is its caller's concern, and the driver tells it. */
	if (!(txn.flags & TF_DEFER_COMPLETE))
		return await_result(exchange, false, &result);
	exchange->unsent = *reply;
	memset(reply, 0, sizeof(*reply));
	return 0;
}

static int serve(struct exchange *exchange, const struct binder_transaction_data *txn)
{
	struct cbinder_parcel request, reply = { 0 };
	struct cbinder_call call = {
		.object = cb_pointer(txn->target.ptr),
		.request = &request,
		.reply = &reply,
		.code = txn->code,
		.flags = txn->flags & (CBINDER_ONEWAY | CBINDER_CLEAR),
		.pid = txn->sender_pid,
		.uid = txn->sender_euid,
	};
	int status, error = 0;

	cb_parcel_view(&request, exchange->binder, txn);
	status = exchange->binder->handlers->invoke(&call);
	if (reply.binder && reply.binder != exchange->binder)
		status = -EXDEV;

	/* Free first: the caller may want the space again as soon as it has the reply. */
	cb_parcel_close_fds(&request);
	queue(exchange, BC_FREE_BUFFER, &txn->data.ptr.buffer);
	if (!(txn->flags & TF_ONE_WAY))
		error = send_reply(exchange, &reply, status, txn->flags & TF_CLEAR_BUF);
	cb_parcel_clear(&reply);
	return error;
}

static int handle(struct exchange *exchange, const struct message *message)
{
	switch (message->code) {
	case BR_TRANSACTION:
	case BR_TRANSACTION_SEC_CTX:
		return serve(exchange, &message->txn);
	case BR_INCREFS:
		exchange->binder->handlers->lend(cb_pointer(message->node.ptr));
		return cb_command(exchange->binder, BC_INCREFS_DONE, &message->node);
	case BR_ACQUIRE:
		exchange->binder->handlers->lend(cb_pointer(message->node.ptr));
		return cb_command(exchange->binder, BC_ACQUIRE_DONE, &message->node);
	case BR_RELEASE:
	case BR_DECREFS:
		post_event(exchange, message->code, message->node.ptr);
		return 0;
	case BR_DEAD_BINDER:
		post_event(exchange, message->code, message->cookie);
		return 0;
	case BR_SPAWN_LOOPER:
		exchange->binder->handlers->spawn(exchange->binder);
		return 0;
	default:
		/* Acknowledgements, and the result of a reply that nobody waited for. */
		return 0;
	}
}

static int handle_input(struct exchange *exchange)
{
	struct message message;
	int error = 0;

	while (!error && has_input(exchange))
		error = next_message(exchange, &message) ?: handle(exchange, &message);
	return error;
}

/* Leaves nothing unhandled and nothing unwritten. */
static int finish(struct exchange *exchange)
{
	int error = handle_input(exchange);

	if (exchange->out_size)
		error = talk(exchange, false) ?: error;
	run_postponed_events(exchange);
	return error;
}

static struct cbinder_failure from_driver(int error)
{
	return (struct cbinder_failure) { .error = error, .origin = CBINDER_FROM_DRIVER };
}

static struct cbinder_failure explain_failure(struct cbinder *binder)
{
	struct binder_extended_error extended;
	struct cbinder_failure failure;

	if (cb_driver_ioctl(binder, BINDER_GET_EXTENDED_ERROR, &extended) || extended.param >= 0)
		return from_driver(-ECOMM);
	failure = from_driver(extended.param);
	if (failure.error == -EPERM)
		failure.text = "The object takes no fds, or a security policy forbids the call";
	return failure;
}

static struct cbinder_failure read_status(struct cbinder_parcel *view)
{
	int32_t status;
	int error = cbinder_read_i32(view, &status);

	if (error)
		return (struct cbinder_failure) { .error = error, .origin = CBINDER_FROM_LIBRARY };
	return cb_status_from_wire(status);
}

static void return_to_driver(struct cbinder_parcel *parcel)
{
	binder_uintptr_t buffer = (uintptr_t)parcel->data;

	if (!parcel->binder->closed) {
		cb_parcel_close_fds(parcel);
		cb_command(parcel->binder, BC_FREE_BUFFER, &buffer);
	}
	cb_drop(parcel->binder);
}

static struct cbinder_failure accept_reply(struct cbinder *binder,
					   const struct binder_transaction_data *txn,
					   struct cbinder_parcel **reply)
{
	struct cbinder_failure failure = { 0 };
	struct cbinder_parcel view;

	cb_parcel_view(&view, binder, txn);
	if (txn->flags & TF_STATUS_CODE)
		failure = read_status(&view);
	if (!failure.error) {
		*reply = cbinder_parcel_new();
		if (!*reply)
			failure = (struct cbinder_failure) { -ENOMEM, CBINDER_FROM_LIBRARY };
	}
	if (failure.error) {
		cb_parcel_close_fds(&view);
		cb_command(binder, BC_FREE_BUFFER, &txn->data.ptr.buffer);
		return failure;
	}
	view.give_back = return_to_driver;
	**reply = view;
	cb_hold(binder);
	return failure;
}

static struct cbinder_failure accept_result(struct cbinder *binder, const struct message *result,
					    struct cbinder_parcel **reply)
{
	switch (result->code) {
	case BR_REPLY:
		return accept_reply(binder, &result->txn, reply);
	case BR_DEAD_REPLY:
		return from_driver(-EPIPE);
	case BR_FROZEN_REPLY:
		return from_driver(-EHOSTDOWN);
	case BR_FAILED_REPLY:
		return explain_failure(binder);
	default:
		return (struct cbinder_failure) { 0 };
	}
}

int cb_transact(struct cbinder *binder, uint32_t handle, uint32_t code, unsigned int flags,
		const struct cbinder_parcel *request, struct cbinder_parcel **reply)
{
	struct exchange exchange = { .binder = binder };
	struct binder_transaction_data txn = {
		.target.handle = handle,
		.code = code,
		.flags = flags | TF_ACCEPT_FDS,
	};
	struct cbinder_failure failure;
	struct message result;
	int error = cbinder_parcel_error(request) ?: cb_thread_enter(binder);

	if (error)
		return cb_fail(CBINDER_FROM_LIBRARY, error, NULL);
	queue_parcel(&exchange, BC_TRANSACTION, &txn, request);
	error = await_result(&exchange, !(flags & TF_ONE_WAY), &result);
	failure = error ? from_driver(error) : accept_result(binder, &result, reply);
	finish(&exchange);
	return cb_conclude(failure);
}

int cb_listen(struct cbinder *binder)
{
	struct exchange exchange = { .binder = binder, .pooled = true }, *outer = listener;
	int error = 0;

	listener = &exchange;
	while (!error && !binder->stopping) {
		error = talk(&exchange, true) ?: handle_input(&exchange);
		run_postponed_events(&exchange);
	}
	error = finish(&exchange) ?: error;
	listener = outer;
	return error;
}

int cb_listen_once(struct cbinder *binder)
{
	struct exchange exchange = { .binder = binder }, *outer = listener;
	int error;

	listener = &exchange;
	error = cb_thread_enter(binder) ?: talk(&exchange, true) ?: finish(&exchange);
	listener = outer;
	return error;
}
