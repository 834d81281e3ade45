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
#include "exchange/chain.h"
#include "exchange/exchange.h"
#include "exchange/visit.h"

/* A return that runs the program's code. */
struct cb_event {
	uint32_t code;
	binder_uintptr_t subject;
};

/* The exchange in which this thread listens, if it does. */
static __thread struct cb_exchange *listener;

static void run_event(struct cbinder *binder, struct cb_event event)
{
	if (event.code == BR_DEAD_BINDER)
		binder->handlers->died(binder, event.subject);
	else
		binder->handlers->unlend(cb_pointer(event.subject));
}

/* An event can neither be dropped nor run early, so a lack of memory is waited out. */
static void postpone_event(struct cb_exchange *exchange, struct cb_event event)
{
	struct cb_event *events;

	while (!(events = reallocarray(exchange->events, exchange->event_count + 1, sizeof(event))))
		cb_sleep(CB_PAUSE);
	events[exchange->event_count++] = event;
	exchange->events = events;
}

/*
 * An event must not interrupt a callback, which may be changing what the event's own
 * callback uses. Nor may it overtake a call in the same read, which the driver
 * has already put on this thread's stack.
 */
static void post_event(struct cb_exchange *exchange, uint32_t code, binder_uintptr_t subject)
{
	struct cb_event event = { .code = code, .subject = subject };
	struct cbinder *binder = exchange->stream.binder;

	if (listener && listener != exchange && listener->stream.binder == binder)
		postpone_event(listener, event);
	else if (exchange->awaiting || cb_stream_has_input(&exchange->stream))
		postpone_event(exchange, event);
	else
		run_event(binder, event);
}

static void run_postponed_events(struct cb_exchange *exchange)
{
	for (size_t i = 0; i < exchange->event_count; i++)
		run_event(exchange->stream.binder, exchange->events[i]);
	free(exchange->events);
	exchange->events = NULL;
	exchange->event_count = 0;
}

bool cb_is_result(uint32_t code, bool wants_reply)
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

/* Whether the reply arrived is its caller's concern, and the driver tells it. */
static int await_acknowledgment(struct cb_exchange *exchange)
{
	struct cb_message message;
	int error;

	exchange->awaiting++;
	do {
		error = cb_stream_next(&exchange->stream, &message);
		if (error || cb_is_result(message.code, false))
			break;
		error = cb_exchange_handle(exchange, &message);
	} while (!error);
	exchange->awaiting--;
	return error;
}

/*
 * A pool thread with nothing else to do leaves its reply for the read that waits
 * for the next call, and so makes one system call for each. That read can last,
 * which rules out a reply that holds objects or fds, and one from a nested call.
 */
static bool may_defer(const struct cb_exchange *exchange, const struct cbinder_parcel *reply)
{
	return exchange->pooled && !exchange->awaiting && !exchange->event_count &&
	       !cb_stream_has_input(&exchange->stream) && !reply->objects;
}

static int send_reply(struct cb_exchange *exchange, struct cbinder_parcel *reply, int status,
		      uint32_t flags)
{
	struct binder_transaction_data txn = { .flags = flags };
	struct cb_stream *stream = &exchange->stream;

	if (may_defer(exchange, reply))
		txn.flags |= TF_DEFER_COMPLETE;
	if (status) {
		struct cb_status wire = cb_status_to_wire(status);

		exchange->unsent_status = wire.sent;
		txn.code = wire.stands_for;
		txn.flags |= TF_STATUS_CODE;
		txn.data_size = sizeof(exchange->unsent_status);
		txn.data.ptr.buffer = (uintptr_t)&exchange->unsent_status;
		cb_stream_queue(stream, BC_REPLY, &txn);
	} else {
		cb_stream_queue_parcel(stream, BC_REPLY, &txn, reply, stream->binder->dialect);
	}

	if (!(txn.flags & TF_DEFER_COMPLETE))
		return await_acknowledgment(exchange);
	exchange->unsent = *reply;
	memset(reply, 0, sizeof(*reply));
	return 0;
}

static int invoke(struct cb_exchange *exchange, struct cbinder_call *call)
{
	struct cbinder *binder = exchange->stream.binder;
	int status;

	if (exchange->forwarder)
		status = exchange->forwarder->invoke(exchange->forwarder, call);
	else
		status = binder->handlers->invoke(call);
	return call->reply->binder && call->reply->binder != binder ? -EXDEV : status;
}

static int serve(struct cb_exchange *exchange, const struct binder_transaction_data *txn)
{
	struct cbinder *binder = exchange->stream.binder;
	struct cb_link link = { .binder = binder, .incoming = true, .caller = txn->sender_pid };
	bool owes_reply = !(txn->flags & TF_ONE_WAY);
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

	cb_parcel_view(&request, binder, txn);
	if (owes_reply)
		cb_chain_push(&link);
	status = invoke(exchange, &call);
	if (owes_reply)
		cb_chain_pop(&link);

	/* Free first: the caller may want the space again as soon as it has the reply. */
	cb_parcel_close_fds(&request);
	cb_stream_queue(&exchange->stream, BC_FREE_BUFFER, &txn->data.ptr.buffer);
	if (owes_reply && !link.broken)
		error = send_reply(exchange, &reply, status, txn->flags & TF_CLEAR_BUF);
	cb_parcel_clear(&reply);
	return error;
}

int cb_exchange_handle(struct cb_exchange *exchange, const struct cb_message *message)
{
	struct cbinder *binder = exchange->stream.binder;

	switch (message->code) {
	case BR_TRANSACTION:
	case BR_TRANSACTION_SEC_CTX:
		return serve(exchange, &message->txn);
	case BR_INCREFS:
		binder->handlers->lend(cb_pointer(message->node.ptr));
		return cb_command(binder, BC_INCREFS_DONE, &message->node);
	case BR_ACQUIRE:
		binder->handlers->lend(cb_pointer(message->node.ptr));
		return cb_command(binder, BC_ACQUIRE_DONE, &message->node);
	case BR_RELEASE:
	case BR_DECREFS:
		post_event(exchange, message->code, message->node.ptr);
		return 0;
	case BR_DEAD_BINDER:
		post_event(exchange, message->code, message->cookie);
		return 0;
	case BR_SPAWN_LOOPER:
		binder->handlers->spawn(binder);
		return 0;
	default:
		/* Acknowledgments, and the result of a reply that nobody waited for. */
		return 0;
	}
}

static int handle_input(struct cb_exchange *exchange)
{
	struct cb_message message;
	int error = 0;

	while (!error && cb_stream_has_input(&exchange->stream))
		error = cb_stream_next(&exchange->stream, &message) ?:
			cb_exchange_handle(exchange, &message);
	return error;
}

int cb_exchange_finish(struct cb_exchange *exchange)
{
	int error = handle_input(exchange);

	error = cb_stream_flush(&exchange->stream) ?: error;
	if (exchange->unsent.data)
		cb_parcel_clear(&exchange->unsent);
	run_postponed_events(exchange);
	return error;
}

static void retry_if_due(struct cbinder *binder)
{
	if (!binder->retry_due)
		return;
	binder->retrying++;
	if (atomic_exchange(&binder->retry_due, false))
		binder->handlers->catch_up(binder);
	binder->retrying--;
}

/* While a retry is due, a thread of the pool wakes up for it even if no call comes. */
static int read_or_pause(struct cb_stream *stream)
{
	struct cb_limit pause = { cb_now() + CB_PAUSE, -1 };
	bool readable;

	if (stream->out_size)
		return cb_stream_flush(stream);
	if (cb_driver_poll(stream->binder, &pause, &readable) != -ETIMEDOUT && !readable)
		cb_sleep(CB_PAUSE);
	return cb_stream_read(stream, CB_READ_IF_ANY);
}

int cb_listen(struct cbinder *binder)
{
	struct cb_exchange exchange = { .stream.binder = binder, .pooled = true };
	struct cb_exchange *outer = listener;
	int error = 0;

	listener = &exchange;
	/* No ioctl may come between this test and the wait, or it would use up the stop's wake. */
	while (!error && !binder->stopping) {
		if (binder->retry_due)
			error = read_or_pause(&exchange.stream);
		else
			error = cb_stream_read(&exchange.stream, CB_READ_WAITING);
		if (exchange.unsent.data)
			cb_parcel_clear(&exchange.unsent);
		retry_if_due(binder);
		if (!error)
			error = handle_input(&exchange);
		run_postponed_events(&exchange);
	}
	error = cb_exchange_finish(&exchange) ?: error;
	listener = outer;
	return error;
}

int cb_listen_once(struct cbinder *binder)
{
	struct cb_exchange exchange = { .stream.binder = binder }, *outer = listener;
	int error = cb_thread_enter(binder);
	bool worked;

	if (error)
		return error;
	listener = &exchange;
	retry_if_due(binder);
	error = cb_stream_read(&exchange.stream, CB_READ_IF_ANY);
	/* Every read starts with a BR_NOOP. */
	worked = exchange.stream.in_size > sizeof(uint32_t);
	error = cb_exchange_finish(&exchange) ?: error;
	listener = outer;
	return error ?: worked;
}
