// SPDX-License-Identifier: MIT
/*
 * Calls and methods that one thread runs for another.
 *
 * The driver takes no reply from a thread whose own call is unanswered, and giving that call
 * up would fail the method's caller too. So a background thread makes a method's call that
 * has a limit, as it makes a call that does not block. What the callee calls back meanwhile
 * goes to the program's thread. If that callback calls the callee in turn, the call goes
 * back to the background thread, which is the one that the driver has in the chain.
 */
#include "call/relay.h"
#include "core/background.h"
#include "core/error.h"
#include "core/inbox.h"
#include "core/thread.h"
#include "exchange/chain.h"
#include "object/invoke.h"
#include "object/object.h"

/* Work for another thread. Its sender waits, and runs the errands that come back meanwhile. */
struct errand {
	struct cb_task task;
	sem_t senders_turn;
	struct errand *returned;	/* for the sender to run; NULL at the end */
};

/* For a background thread. */
struct relayed_call {
	struct errand errand;
	struct cb_forwarder forwarder;
	struct cb_transaction *transaction;
	struct cbinder_failure outcome;
};

/* For the program's thread. */
struct relayed_method {
	struct errand errand;
	struct cbinder_call *call;
	int status;
	struct cb_link *senders_chain, *runners_chain;
	struct relayed_method *outer;
};

static __thread struct relayed_method *innermost_method;

static void init_errand(struct errand *errand, void (*run)(struct cb_task *task))
{
	errand->task.run = run;
	sem_init(&errand->senders_turn, 0, 0);
}

/* Has the sender of @errand run @returned. NULL ends @errand, which may then be gone. */
static void hand_back(struct errand *errand, struct errand *returned)
{
	errand->returned = returned;
	sem_post(&errand->senders_turn);
}

static void await_errand(struct errand *errand)
{
	for (;;) {
		cb_await_post(&errand->senders_turn);
		if (!errand->returned)
			return;
		errand->returned->task.run(&errand->returned->task);
	}
}

static void run_method(struct cb_task *task)
{
	struct relayed_method *method = container_of(task, struct relayed_method, errand.task);

	method->runners_chain = cb_chain();
	method->outer = innermost_method;
	innermost_method = method;
	method->status = cb_object_invoke(method->call);
	innermost_method = method->outer;
	hand_back(&method->errand, NULL);
}

/* The method goes to the sender of @around, or to the event loop if that is NULL. */
static int relay_method(struct cbinder_call *call, struct errand *around)
{
	struct relayed_method method = { .call = call, .senders_chain = cb_chain() };

	init_errand(&method.errand, run_method);
	if (around)
		hand_back(around, &method.errand);
	else
		cb_inbox_post(call->object->binder, &method.errand.task);
	await_errand(&method.errand);
	sem_destroy(&method.errand.senders_turn);
	return method.status;
}

int cb_forward_to_loop(struct cb_forwarder *forwarder, struct cbinder_call *call)
{
	if (!call->object->binder->has_event_loop)
		return cb_object_invoke(call);
	return relay_method(call, NULL);
}

static int forward_to_sender(struct cb_forwarder *forwarder, struct cbinder_call *call)
{
	return relay_method(call, &container_of(forwarder, struct relayed_call, forwarder)->errand);
}

static void run_call(struct cb_task *task)
{
	struct relayed_call *call = container_of(task, struct relayed_call, errand.task);

	cb_transact(call->transaction);
	call->outcome = cbinder_last_failure();
	hand_back(&call->errand, NULL);
}

/* The call goes to the sender of @around, or to a free background thread if that is NULL. */
static int relay_call(struct cb_transaction *transaction, struct errand *around)
{
	struct relayed_call call = {
		.forwarder.invoke = forward_to_sender,
		.transaction = transaction,
	};
	int error = 0;

	init_errand(&call.errand, run_call);
	transaction->forwarder = &call.forwarder;
	if (around)
		hand_back(around, &call.errand);
	else
		error = cb_background_run(transaction->binder, &call.errand.task);
	if (!error)
		await_errand(&call.errand);
	transaction->forwarder = NULL;
	sem_destroy(&call.errand.senders_turn);
	return error ? cb_fail(CBINDER_FROM_LIBRARY, error, NULL) : cb_conclude(call.outcome);
}

/* The relayed method whose sender has the callee in its chain, or NULL. */
static struct relayed_method *find_chain_to(const struct cb_transaction *transaction, pid_t owner)
{
	struct relayed_method *method = innermost_method;

	while (method && !cb_chain_reaches(method->senders_chain, transaction->binder,
					   transaction->handle, owner))
		method = method->outer;
	return method;
}

/* The method that this thread is running, if it is a relayed one of @binder's. */
static struct relayed_method *current_method(const struct cbinder *binder)
{
	struct relayed_method *method = innermost_method;

	if (method && method->runners_chain == cb_chain() && method->call->object->binder == binder)
		return method;
	return NULL;
}

/*
 * A call back into a chain has to come from the thread that is in it. Only then does it
 * reach the thread that waits there, which may be the only one that its process has.
 * A call with no limit puts no chain at risk, so it always joins the innermost.
 */
int cb_transact_or_relay(struct cb_transaction *transaction, pid_t owner)
{
	bool has_limit = cb_limit_needs_poll(&transaction->limit);
	struct cbinder *binder = transaction->binder;
	struct relayed_method *method;

	if (transaction->flags & CBINDER_ONEWAY ||
	    cb_chain_reaches(cb_chain(), binder, transaction->handle, owner))
		return cb_transact(transaction);

	method = find_chain_to(transaction, owner);
	if (!method && !has_limit)
		method = current_method(binder);
	if (method)
		return relay_call(transaction, &method->errand);
	if (has_limit && !cb_chain_is_empty(binder))
		return relay_call(transaction, NULL);
	return cb_transact(transaction);
}
