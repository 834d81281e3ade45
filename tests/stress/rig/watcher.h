/* SPDX-License-Identifier: MIT */
/* A process that starts and ends captures of all traffic, and checks each record. */
#ifndef WATCHER_H
#define WATCHER_H

#include "stress.h"

void watcher_start(__u64 seed);
/* Fails if a record was malformed, or if there was none. */
void watcher_stop(void);

#endif
