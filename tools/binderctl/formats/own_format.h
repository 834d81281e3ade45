/* SPDX-License-Identifier: MIT */
/* From a state file's text to records. */
#ifndef FORMATS_OWN_FORMAT_H
#define FORMATS_OWN_FORMAT_H

#include <stdbool.h>

#include "pasted/input.h"
#include "state/state.h"

/* "snapshot", "failures", "saved" or "names" */
const char *part_name(enum part part);

/* The first line of the part @name that is at or after @from, or NULL. */
const char *find_header(const char *from, const char *name);

/* Returns false if @input has no such part. Exits if it is in a version that we do not know. */
bool parse_part(struct state *state, struct input *input, enum part part);

#endif
