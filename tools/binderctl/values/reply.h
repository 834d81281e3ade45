/* SPDX-License-Identifier: MIT */
/* A reply as values, by the list of types that --reply gives. */
#ifndef VALUES_REPLY_H
#define VALUES_REPLY_H

#include <stdbool.h>

#include <cbinder.h>

#include "base/records.h"

struct layout {
	bool raw;		/* the reply has no exception header */
	struct records types;
};

/* Exits with a usage error unless @list is one. */
struct layout parse_layout(const char *list);

/*
 * Prints the values that follow the header, a line each or into the JSON array that is
 * open. Returns NULL, or why the reply does not fit @layout.
 */
const char *decode_reply(struct cbinder_parcel *reply, const struct layout *layout);

#endif
