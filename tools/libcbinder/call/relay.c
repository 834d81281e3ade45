// SPDX-License-Identifier: MIT
/*
 * A call with a limit, made from within a method. The driver takes no reply from a thread
 * whose own call is unanswered, and giving that call up would fail the method's caller too.
 * So a background thread makes the call, and the method waits for that thread.
 */
#include "call/relay.h"
#include "core/background.h"
#include "core/error.h"
#include "core/thread.h"
#include "exchange/chain.h"
#include "object/invoke.h"

struct relay {
	struct cb_task task;
	struct cb_forwarder forwarder;
	struct cb_transaction *transaction;
	struct cbinder_failure outcome;

	/* The two threads take turns. */
	sem_t methods_turn, backgrounds_turn;
	struct cbinder_call *nested;	/* for the method's thread to run; NULL at the end */
	int nested_status;
};

static int forward_nested(struct cb_forwarder *forwarder, struct cbinder_call *call)
{
	struct relay *relay = container_of(forwarder, struct relay, forwarder);

	relay->nested = call;
	sem_post(&relay->methods_turn);
	cb_await_post(&relay->backgrounds_turn);
	return relay->nested_status;
}

static void make_call(struct cb_task *task)
{
	struct relay *relay = container_of(task, struct relay, task);

	cb_transact(relay->transaction);
	relay->outcome = cbinder_last_failure();
	relay->nested = NULL;
	sem_post(&relay->methods_turn);
}

static void run_nested_calls(struct relay *relay)
{
	for (;;) {
		cb_await_post(&relay->methods_turn);
		if (!relay->nested)
			return;
		relay->nested_status = cb_object_invoke(relay->nested);
		sem_post(&relay->backgrounds_turn);
	}
}

static int relay_call(struct cb_transaction *transaction)
{
	struct relay relay = {
		.task.run = make_call,
		.forwarder.invoke = forward_nested,
		.transaction = transaction,
	};
	int error;

	sem_init(&relay.methods_turn, 0, 0);
	sem_init(&relay.backgrounds_turn, 0, 0);
	transaction->forwarder = &relay.forwarder;
	error = cb_background_run(transaction->binder, &relay.task);
	if (!error)
		run_nested_calls(&relay);
	transaction->forwarder = NULL;
	sem_destroy(&relay.methods_turn);
	sem_destroy(&relay.backgrounds_turn);
	return error ? cb_fail(CBINDER_FROM_LIBRARY, error, NULL) : cb_conclude(relay.outcome);
}

/*
 * A call back into the chain is not relayed. Only from this thread does it reach the
 * thread that waits there, which may be the only one that its process has.
 */
int cb_transact_or_relay(struct cb_transaction *transaction, pid_t owner)
{
	struct cbinder *binder = transaction->binder;

	if (transaction->flags & CBINDER_ONEWAY || !cb_limit_needs_poll(&transaction->limit) ||
	    cb_chain_is_empty(binder) || cb_chain_reaches(binder, transaction->handle, owner))
		return cb_transact(transaction);
	return relay_call(transaction);
}
