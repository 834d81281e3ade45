/* SPDX-License-Identifier: MIT */
/* A driver that takes every command, and completes every oneway call. */
#ifndef STAND_IN_H
#define STAND_IN_H

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "core/driver.h"
#include "object/object.h"
#include "object/proxy.h"
#include "parcel/dialect.h"
#include "parcel/parcel.h"

/* BC_ACQUIRE less BC_RELEASE. */
extern int handles_held;

/* Has the next read give this return before its BR_TRANSACTION_COMPLETE. */
void inject(uint32_t code, const void *argument);

/*
 * Makes @parcel what a receiver would have if it were sent @size bytes with the
 * objects of @source. The copy has no slack, so a sanitizer sees any read past it.
 */
void receive(struct cbinder_parcel *parcel, const struct cbinder_parcel *source, size_t size);
void discard(struct cbinder_parcel *received);

#endif
