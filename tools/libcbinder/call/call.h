/* SPDX-License-Identifier: MIT */
#ifndef CB_CALL_CALL_H
#define CB_CALL_CALL_H

#include "cbinder.h"

/* Refuses the arguments of a call that cannot be made. */
int cb_check_call(const struct cbinder_object *object, unsigned int flags,
		  const struct cbinder_parcel *request);

/* Runs a call on one of our own objects, on this thread. @reply is set only if there is one. */
int cb_call_own(struct cbinder_object *object, uint32_t code, unsigned int flags,
		const struct cbinder_parcel *request, struct cbinder_parcel **reply);

#endif
