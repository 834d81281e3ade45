/* SPDX-License-Identifier: MIT */
#ifndef CB_PARCEL_TEXT_H
#define CB_PARCEL_TEXT_H

#include "cbinder.h"

/* Reads a string and returns whether it is @text. This needs no memory. */
bool cb_read_same_string(struct cbinder_parcel *parcel, const char *text);

#endif
