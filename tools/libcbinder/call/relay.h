/* SPDX-License-Identifier: MIT */
#ifndef CB_CALL_RELAY_H
#define CB_CALL_RELAY_H

#include "exchange/transact.h"

/*
 * cb_transact() that spares this thread's other calls if the limit is reached. @owner is
 * the callee's pid, or 0 if that is not known.
 */
int cb_transact_or_relay(struct cb_transaction *transaction, pid_t owner);

/* A forwarder that has the event loop's thread run the method, if there is a loop. */
int cb_forward_to_loop(struct cb_forwarder *forwarder, struct cbinder_call *call);

#endif
