// SPDX-License-Identifier: MIT
/*
 * An outgoing call: sending it, waiting for its result, and giving it up.
 *
 * A call with a limit waits in poll(), so no signal is needed to end the wait. To give it
 * up, the thread has the driver forget it. The driver then refuses the late reply, and
 * with it the reply's objects and fds.
 */
#include "core/driver.h"
#include "core/error.h"
#include "core/inbox.h"
#include "exchange/chain.h"
#include "exchange/transact.h"
#include "exchange/visit.h"
#include "parcel/dialect.h"

#define WAKE_PATIENCE_MS	100

struct outgoing {
	struct cb_transaction *transaction;
	struct cb_exchange exchange;
	struct cb_link link;
	/* The request's objects; none if it is a parcel that the driver has delivered. */
	struct cbinder_object *const *held;
	size_t held_count;
	/* The driver may have news of the request's objects that this thread has not read. */
	bool news_due;
	bool overdue;
};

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
	if (failure.error == -EMFILE)
		failure.text = "The receiver has too many files open to take the fds";
	return failure;
}

static struct cbinder_failure read_status(struct cbinder_parcel *view, uint32_t code)
{
	int32_t status;
	int error = cbinder_read_i32(view, &status);

	if (error)
		return (struct cbinder_failure) { .error = error, .origin = CBINDER_FROM_LIBRARY };
	return cb_status_from_wire((struct cb_status) { status, .stands_for = code });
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
		failure = read_status(&view, txn->code);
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

static struct cbinder_failure accept_result(struct cbinder *binder,
					    const struct cb_message *result,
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

struct cb_transaction cb_transaction_to(struct cbinder *binder, uint32_t handle, uint32_t code,
					const struct cbinder_parcel *request)
{
	return (struct cb_transaction) {
		.binder = binder,
		.handle = handle,
		.code = code,
		.dialect = binder->dialect,
		.request = request,
		.limit = CB_NO_LIMIT,
	};
}

/* The driver also forgets that the thread listens, and mainline's detaches it from epoll. */
static int give_up(struct cbinder *binder, int error)
{
	enum cb_role role = cb_thread_role(binder);

	cb_thread_leave(binder);
	cb_chain_break(binder, error);
	if (role != CB_ONLY_CALLS)
		cb_command(binder, BC_ENTER_LOOPER, NULL);
	if (role == CB_IN_EVENT_LOOP) {
		pthread_mutex_lock(&binder->lock);
		binder->loop.deaf = true;
		cb_inbox_set_timer(binder);
		pthread_mutex_unlock(&binder->lock);
	}
	return error;
}

/*
 * Makes what the driver holds back readable. Mainline's C driver does so from a workqueue,
 * and without ending a poll. The Rust driver never does.
 */
static bool wake_to_read(struct cbinder *binder)
{
	bool readable = false;

	cb_driver_wake(binder);
	for (int i = 0; i < WAKE_PATIENCE_MS && !readable; i++) {
		const struct cb_limit step = { .deadline = cb_now() + CB_MS, .cancel_fd = -1 };

		cb_driver_poll(binder, &step, &readable);
	}
	return readable;
}

/*
 * The driver holds back its BR_ACQUIRE for an object in the request until there is more
 * to read. If the thread left without it, we would free an object that the callee holds.
 * Where it cannot be read, the objects stay until the connection closes.
 */
static int expire(struct outgoing *call, int error)
{
	struct cb_stream *stream = &call->exchange.stream;

	cb_stream_flush(stream);
	if (call->news_due) {
		if (wake_to_read(stream->binder))
			return cb_stream_read(stream, CB_READ_POLLED);
		for (size_t i = 0; i < call->held_count; i++)
			stream->binder->handlers->keep(call->held[i]);
	}
	return give_up(stream->binder, error);
}

static int read_within_limit(struct outgoing *call)
{
	const struct cb_limit *limit = &call->transaction->limit;
	struct cb_stream *stream = &call->exchange.stream;
	bool readable;
	int error;

	if (limit->ends_at_stop && stream->binder->stopping)
		return expire(call, -ESHUTDOWN);
	if (!cb_limit_needs_poll(limit))
		return cb_stream_read(stream, CB_READ_WAITING);

	error = cb_stream_flush(stream);
	if (error)
		return error;
	/* One read is allowed past the limit, as it may be the reply. */
	error = cb_driver_poll(stream->binder, limit, &readable);
	if (error && (!readable || call->overdue))
		return expire(call, error);
	call->overdue = error;
	return cb_stream_read(stream, CB_READ_POLLED);
}

/* Serves nested calls meanwhile. */
static int await_result(struct outgoing *call, struct cb_message *result)
{
	bool wants_reply = !(call->transaction->flags & TF_ONE_WAY);
	struct cb_stream *stream = &call->exchange.stream;
	int error = 0;

	while (!error) {
		if (wants_reply && !cb_stream_has_input(stream)) {
			error = read_within_limit(call);
			continue;
		}
		error = cb_stream_next(stream, result);
		if (error || cb_is_result(result->code, wants_reply))
			break;
		if (result->code == BR_TRANSACTION_COMPLETE)
			call->news_due = false;
		error = cb_exchange_handle(&call->exchange, result) ?: call->link.broken;
	}
	return error;
}

static int send_and_await(struct outgoing *call, struct cb_message *result)
{
	struct cb_transaction *transaction = call->transaction;
	struct binder_transaction_data txn = {
		.target.handle = transaction->handle,
		.code = transaction->code,
		.flags = transaction->flags | TF_ACCEPT_FDS,
	};
	int error = 0;

	cb_stream_queue_parcel(&call->exchange.stream, BC_TRANSACTION, &txn, transaction->request,
			       transaction->dialect);
	if (transaction->sent) {
		error = cb_stream_flush(&call->exchange.stream);
		transaction->sent(transaction);
	}
	if (error)
		return error;

	cb_chain_push(&call->link);
	call->exchange.awaiting++;
	error = await_result(call, result);
	call->exchange.awaiting--;
	cb_chain_pop(&call->link);
	return error;
}

int cb_transact(struct cb_transaction *transaction)
{
	struct cbinder *binder = transaction->binder;
	struct outgoing call = {
		.transaction = transaction,
		.exchange.stream.binder = binder,
		.exchange.forwarder = transaction->forwarder,
		.link = { .binder = binder, .handle = transaction->handle },
	};
	struct cbinder_failure failure;
	struct cb_message result;
	int error = cbinder_parcel_error(transaction->request) ?: cb_thread_enter(binder);

	if (error)
		return cb_fail(CBINDER_FROM_LIBRARY, error, NULL);
	call.held = transaction->held ?: transaction->request->held;
	call.held_count = cb_parcel_held_count(transaction->request);
	call.news_due = transaction->request->objects;
	error = send_and_await(&call, &result);
	failure = error ? from_driver(error) : accept_result(binder, &result, &transaction->reply);
	if (transaction->reply)
		transaction->reply->from_host_build = transaction->dialect & CB_HOST_BUILD;

	/* Callbacks run here, so the outcome is recorded after theirs. */
	cb_exchange_finish(&call.exchange);
	return cb_conclude(failure);
}
