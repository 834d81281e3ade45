/* SPDX-License-Identifier: MIT */
/* The values of a call, as the command line gives them. */
#ifndef VALUES_REQUEST_H
#define VALUES_REQUEST_H

#include <stdbool.h>

#include <cbinder.h>

#include "base/records.h"

/* Whether the word after @type is its value, whatever it looks like. */
bool takes_value(const char *type);

/* Parses @words and opens their files. Exits with a usage error if they are no values. */
struct records parse_values(char **words);

/* Opens @path for reading, or exits with a usage error. */
int open_to_send(const char *path);

/* Closes the files, and frees @values. */
void write_values(struct cbinder_parcel *request, struct records *values);

#endif
