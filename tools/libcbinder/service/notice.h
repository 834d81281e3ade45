/* SPDX-License-Identifier: MIT */
#ifndef CB_SERVICE_NOTICE_H
#define CB_SERVICE_NOTICE_H

#include "cbinder.h"

void cb_notices_init(struct cbinder *binder);

/* Once the device is closed. */
void cb_notices_clear(struct cbinder *binder);

#endif
