/* SPDX-License-Identifier: MIT */
/* For the fuzzers: parcels that a hostile sender could get past the driver. */
#ifndef FORGE_H
#define FORGE_H

#include "stand_in.h"

#define FORGED_HANDLES	4

struct input {
	const uint8_t *data;
	size_t size;
};

int fuzz_one(const uint8_t *data, size_t size) __asm__("LLVMFuzzerTestOneInput");

/* Gives 0 once the input is used up. */
uint8_t next_byte(struct input *input);

/* Appends what the input describes: bytes, strings, objects and fds. */
void forge(struct cbinder_parcel *parcel, struct input *input, struct cbinder_object *own);

/* Receives @source, less as many of its last bytes as the input says. */
void receive_cut(struct cbinder_parcel *parcel, const struct cbinder_parcel *source,
		 struct input *input);

#endif
