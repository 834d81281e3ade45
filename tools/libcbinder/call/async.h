/* SPDX-License-Identifier: MIT */
#ifndef CB_CALL_ASYNC_H
#define CB_CALL_ASYNC_H

#include "cbinder.h"

/* Has every pending call complete with -ECANCELED, and refuses new ones. */
void cb_async_cancel_all(struct cbinder *binder);

#endif
