/* SPDX-License-Identifier: MIT */
#ifndef CB_OBJECT_INVOKE_H
#define CB_OBJECT_INVOKE_H

#include "cbinder.h"

/* Returns 0 if @call->reply is to be sent, or else the status to send in its place. */
int cb_object_invoke(struct cbinder_call *call);

#endif
