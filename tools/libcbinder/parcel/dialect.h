/* SPDX-License-Identifier: MIT */
#ifndef CB_PARCEL_DIALECT_H
#define CB_PARCEL_DIALECT_H

#include "cbinder.h"

/* How a connection's parcels differ from those of Android 14's system. */
enum cb_dialect {
	CB_VENDOR	= 0x1,
	CB_ANDROID_12	= 0x2,
	CB_HOST_BUILD	= 0x4,	/* libbinder built for plain Linux, from late Android 14 on */
};

/* Which of Android's partitions may call an object. */
enum {
	CB_STABILITY_NONE	= 0x00,
	CB_STABILITY_VENDOR	= 0x03,
	CB_STABILITY_SYSTEM	= 0x0c,
	CB_STABILITY_VINTF	= 0x3f,
};

int32_t cb_own_stability(unsigned int dialect);

/* The dialect of a process that sent this stability with an object of its own, or a null. */
unsigned int cb_dialect_of(uint32_t stability);

/* Fills in the words that depend on the dialect, just before @parcel is sent. */
void cb_parcel_translate(const struct cbinder_parcel *parcel, unsigned int dialect);

/* A token that stays as it is, whatever the connection's dialect. */
int cb_write_token_in(struct cbinder_parcel *parcel, const char *interface, unsigned int dialect);

/* Says what is wrong with a request whose token was refused. */
void cb_describe_token(const struct cbinder_parcel *parcel, char *text, size_t size);

/* The word after each object. Both do nothing in a parcel of Android 10 or older. */
int cb_write_stability(struct cbinder_parcel *parcel, int32_t stability);
int cb_read_stability(struct cbinder_parcel *parcel, int32_t *stability);

#endif
