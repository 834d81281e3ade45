/* SPDX-License-Identifier: MIT */
#ifndef CB_SERVICE_DUTY_H
#define CB_SERVICE_DUTY_H

#include "core/connection.h"

void cb_duty_init(struct cb_duty *duty, struct cbinder *binder,
		  bool (*attempt)(struct cbinder *binder));

/*
 * Has a background thread call attempt(), and again after each pause until it returns true
 * or cbinder_stop() is called. An attempt that is under way already is followed by another.
 */
void cb_duty_start(struct cb_duty *duty);

/* Starts @duty if there was no thread for it before. */
void cb_duty_retry(struct cb_duty *duty);

#endif
