/* SPDX-License-Identifier: MIT */
/* The bytes of a call or a reply, of which a capture may have only the first. */
#ifndef AIDL_PAYLOAD_H
#define AIDL_PAYLOAD_H

#include <stddef.h>

struct aidl_payload {
	const void *data;	/* need not be aligned */
	size_t captured;	/* how many bytes @data has; at most @size */
	size_t size;		/* how many were sent */
	const void *offsets;	/* 64 bits for each object; NULL unless all were captured */
	size_t objects;		/* how many were sent, whether @offsets has them or not */

	/* What an fd leads to. NULL unless the payload was sent to this process. */
	const char *(*describe_fd)(int fd);
};

/* How the sender lays a parcel out. A call's token tells, and it holds for the reply too. */
enum aidl_dialect {
	AIDL_DIALECT_UNKNOWN,	/* decoding stops after the first object */
	AIDL_ANDROID_9,		/* or older: 4 bytes come before the interface's name */
	AIDL_ANDROID_10,	/* 8 bytes */
	AIDL_ANDROID_11,	/* or newer: 12 bytes, and a word follows each object */
	AIDL_HIDL,		/* none: the name is a C string, and no .aidl file describes it */
};

#endif
