/* SPDX-License-Identifier: MIT */
#ifndef CB_PARCEL_COMPOUND_H
#define CB_PARCEL_COMPOUND_H

#include "cbinder.h"

/* Writes an array's count, or that of a null array if @values is NULL. */
int cb_write_count(struct cbinder_parcel *parcel, const void *values, size_t count);

/* Reads an array's count, and returns zeroed room for that many and one more; or else NULL. */
void *cb_start_array(struct cbinder_parcel *parcel, size_t *count, size_t size);

/* Reads an array of strings in which none may be null, so that NULL can end it. */
int cb_read_names(struct cbinder_parcel *parcel, char ***names);

#endif
