/* SPDX-License-Identifier: MIT */
/* From bytes to values. What these give is temporary, as the strings of base/text.h are. */
#ifndef AIDL_DECODE_H
#define AIDL_DECODE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "aidl/payload.h"
#include "aidl/token.h"

struct aidl_method;
struct aidl_value;

enum aidl_outcome {
	AIDL_COMPLETE,
	AIDL_UNKNOWN_LAYOUT,	/* no file says how the next value is written */
	AIDL_CUT_SHORT,		/* the rest was sent, but not captured */
	AIDL_DAMAGED,		/* the bytes do not fit the method */
};

struct aidl_exception {
	int32_t code;		/* 0 if none was thrown */
	int32_t detail;		/* a service's own error */
	const char *message;	/* not yet printable; may be NULL */
};

struct aidl_decoded {
	enum aidl_outcome outcome;
	const char *why;		/* printable; NULL if it is complete */
	const struct aidl_value *values;	/* as many as could be read */
	bool has_more;			/* others follow those, and were not reached */
	struct aidl_exception exception;
	size_t unread;			/* bytes after the last value of a complete one */
};

/* @token is the call's own. */
struct aidl_decoded aidl_decode_call(const struct aidl_method *method,
				     const struct aidl_token *token,
				     const struct aidl_payload *call);

/*
 * Not for a reply with TF_STATUS_CODE. If @method is NULL, nothing says that the reply has
 * an exception header. So it then gives an exception only if the reply is exactly one, with
 * a message and a code that has a name, and otherwise AIDL_UNKNOWN_LAYOUT.
 */
struct aidl_decoded aidl_decode_reply(const struct aidl_method *method, enum aidl_dialect dialect,
				      const struct aidl_payload *reply);

#endif
