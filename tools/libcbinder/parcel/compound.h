/* SPDX-License-Identifier: MIT */
#ifndef CB_PARCEL_COMPOUND_H
#define CB_PARCEL_COMPOUND_H

#include "cbinder.h"

/* Reads an array of strings in which none may be null, so that NULL can end it. */
int cb_read_names(struct cbinder_parcel *parcel, char ***names);

#endif
