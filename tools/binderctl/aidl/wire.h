/* SPDX-License-Identifier: MIT */
/*
 * The one checked way into a payload. A wire keeps the first reason to stop, and gives zeros
 * and NULL from then on. What contradicts the size that was sent is damage, and only what
 * lies within that size can be cut short.
 */
#ifndef AIDL_WIRE_H
#define AIDL_WIRE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "aidl/decode.h"
#include "aidl/payload.h"
#include "base/text.h"
#include "uapi/binder.h"

#define WIRE_WORD	sizeof(int32_t)

struct wire {
	const struct aidl_payload *payload;
	enum aidl_dialect dialect;
	size_t position;
	size_t end;			/* of the payload, or of the block being read */
	size_t next_object;
	enum aidl_outcome outcome;
	const char *why;
	const char *doubt;		/* if set, why nobody knows where the next value begins */
	const char *skipped;		/* why the rest of some block was passed over */
	int depth;			/* of the value being read */
	bool marked;			/* a value stands for the reason to stop */
};

struct wire wire_start(const struct aidl_payload *payload, enum aidl_dialect dialect);
void wire_stop(struct wire *wire, enum aidl_outcome outcome, const char *format, ...) FORMATS(3, 4);
size_t wire_left(const struct wire *wire);

/* Passes @size bytes and their padding, which may hold objects and need not be captured. */
void wire_skip(struct wire *wire, size_t size);

void wire_read(struct wire *wire, void *to, size_t size);
int32_t wire_int(struct wire *wire);
int32_t wire_int_within(struct wire *wire, int32_t least, int32_t most, const char *what);

/* -1 for null. Refuses a count of items of @item_size that what is left could not hold. */
int32_t wire_count(struct wire *wire, size_t item_size);

/* If the bytes are cut short, these give what there is of them. */
const uint8_t *wire_bytes(struct wire *wire, size_t *size);
const char *wire_string16(struct wire *wire);
const char *wire_string8(struct wire *wire);

/* A binder, a handle, an fd, or the null binder. */
struct flat_binder_object wire_object(struct wire *wire);

/*
 * Between these two, the payload ends after @size bytes. The second takes what the first
 * gave, unless that is 0 for a failure. It goes on after the block, even if the layout of
 * something in it was unknown.
 */
size_t wire_enter(struct wire *wire, size_t size);
void wire_leave(struct wire *wire, size_t outer_end);

#endif
